package publish

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ndnlab/analysis/drawing"
	"ndnlab/analysis/internal/figure"
	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
	"ndnlab/analysis/stats"
)

// network is what happened where in a run. If it is too large to draw, it has only ranks.
type network struct {
	routers []string
	places  []results.Place
	hits    []float64
	loads   map[[2]int]float64 // Mbit/s in the busier direction, by the link's ends in order
	ranks   []figure.Point     // hits by the routers' rank
}

func column[T any](columns []metrics.Column[T], name string) func(T) metrics.Value {
	return columns[slices.IndexFunc(columns, func(c metrics.Column[T]) bool { return c.Name == name })].Of
}

func newNetwork(record results.Run, run *metrics.Run) *network {
	n := &network{routers: record.Routers, places: record.Places, loads: map[[2]int]float64{}}
	hits, load := column(metrics.NodeColumns, "hits"), column(metrics.LinkColumns, "load_bps")
	index := map[string]int{}
	for i, node := range run.Nodes() {
		n.hits, index[node.Start.Node] = append(n.hits, hits(node).Number), i
	}
	for _, l := range run.Links() {
		ends := [2]int{min(index[l.From], index[l.To]), max(index[l.From], index[l.To])}
		n.loads[ends] = max(n.loads[ends], load(l).Number/1e6)
	}
	var sum float64
	total := floats.Sum(n.hits)
	for rank, h := range slices.SortedFunc(slices.Values(n.hits), func(a, b float64) int { return cmp.Compare(b, a) }) {
		sum += h
		if last := len(n.ranks) - 1; last < 0 || float64(rank+1) >= 1.2*n.ranks[last].X || rank+1 == len(n.hits) {
			n.ranks = append(n.ranks, figure.Point{X: float64(rank + 1), Y: sum / max(total, 1)})
		}
	}
	if len(n.routers) > maxRouters || len(n.loads) > maxLinks {
		return &network{ranks: n.ranks}
	}
	return n
}

// sameGraph is false for the seeds of a generator that draws a graph for each.
func (n *network) sameGraph(other *network) bool {
	return slices.Equal(n.routers, other.routers) && maps.EqualFunc(n.loads, other.loads, func(_, _ float64) bool { return true })
}

// network draws the first point that has networks, for each scheme, the best first.
func (p *publisher) network() []*picture {
	at := slices.IndexFunc(p.Points, func(point Point) bool {
		entries := p.drawn(traced(point))
		return len(entries) > 0 && entries[0].Runs[0].network != nil
	})
	if at < 0 {
		return nil
	}
	point, note := traced(p.Points[at]), p.omission("hits per router", p.Points[at])
	entries := p.drawn(point)
	hitRatio := func(e Entry) float64 { return cmp.Or(e.Means[metrics.HitRatio], &stats.Estimate{}).Mean }
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Compare(hitRatio(b), hitRatio(a)) })
	first := entries[0].Runs[0].network
	if first.routers == nil {
		return p.ranks(point, note)
	}
	entries = slices.DeleteFunc(entries, func(e Entry) bool { return len(first.alike(e.Runs)) == 0 })
	if room := maxMapShapes / (len(first.routers) + len(first.loads)); len(entries) > room {
		entries, note = entries[:room], note+fmt.Sprintf(" Drawn for the %d schemes with the highest hit ratio.", room)
	}
	if point.Where != "" {
		note += " At " + point.Where + "."
	}
	graphs := make([]drawing.Graph, len(entries))
	for i, e := range entries {
		graphs[i] = meanGraph(e.Name, first.alike(e.Runs))
	}
	var pictures []*picture
	for i, canvas := range drawing.Pictures(graphs...) {
		e := entries[i]
		pictures = append(pictures, &picture{
			Name: "topology-" + fileWord(e.Name, slices.Index(p.schemes, e.Name)), Choice: e.Name, canvas: canvas,
			Caption: fmt.Sprintf("Hits per router and load per link under %s, on one scale for all schemes. Seeds averaged: %d.%s", e.Name, len(first.alike(e.Runs)), note),
		})
	}
	return pictures
}

func (n *network) alike(runs []*Series) (networks []*network) {
	for _, run := range runs {
		if run.network != nil && n.sameGraph(run.network) {
			networks = append(networks, run.network)
		}
	}
	return networks
}

func meanGraph(scheme string, runs []*network) drawing.Graph {
	mean := func(of func(*network) float64) *float64 {
		var sum float64
		for _, run := range runs {
			sum += of(run)
		}
		return new(sum / float64(len(runs)))
	}
	n := runs[0]
	g := drawing.Graph{Title: "The network under " + scheme, NodeLegend: "hits of a router", LinkLegend: "Mbit/s in a link's busier direction"}
	for i, name := range n.routers {
		node := drawing.Node{Label: name, Mark: drawing.Mark{Value: mean(func(n *network) float64 { return n.hits[i] })}}
		if i < len(n.places) {
			node.Label, node.Place = cmp.Or(n.places[i].Label, name), (*drawing.Place)(n.places[i].At)
		}
		if node.Tooltip = fmt.Sprintf("%s: %.0f hits", name, *node.Value); len(n.routers) > maxLabelled {
			node.Label = ""
		}
		g.Nodes = append(g.Nodes, node)
	}
	for _, ends := range slices.SortedFunc(maps.Keys(n.loads), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		load := mean(func(n *network) float64 { return n.loads[ends] })
		tooltip := fmt.Sprintf("%s – %s: %.3g Mbit/s", n.routers[ends[0]], n.routers[ends[1]], *load)
		g.Links = append(g.Links, drawing.Link{A: ends[0], B: ends[1], Mark: drawing.Mark{Value: load, Tooltip: tooltip}})
	}
	return g
}

func (p *publisher) ranks(point Point, note string) []*picture {
	chart := figure.Lines{X: figure.Axis{Label: "routers, busiest first", Log: true}, Y: figure.Axis{Label: "their share of the hits", Cover: []float64{0, 1}}}
	chart = p.curves(chart, point, func(runs []*Series) []figure.Point { return runs[0].network.ranks })
	return sharingY("routers", "Where the hits are", "The network is too large to draw. These are the hits of one seed; nodes.csv and links.csv have them all."+note, []figure.Lines{chart})
}
