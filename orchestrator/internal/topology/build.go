package topology

import (
	"cmp"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/topology/formats"
)

const (
	earthRadiusKm = 6371
	// fibreDelayPerKm is that of light at 200,000 km/s.
	fibreDelayPerKm = 5 * time.Microsecond
)

// build makes a simple graph of a file's records. A file in ndnlab's own terms (native) has
// chosen its names, and states every delay that it means.
func build(file string, raw *formats.Raw, native bool) (*Graph, error) {
	switch at := (input.Position{File: file}); {
	case len(raw.Nodes) == 0:
		return nil, at.Errorf("there are no routers in this file; check that it is a topology")
	case len(raw.Nodes) > MaxRouters:
		return nil, at.Errorf("there are more than the limit of %d routers; use a part of the network", MaxRouters)
	}
	g := &Graph{Routers: nameRouters(raw.Nodes, !native), Format: raw.Format, Ignored: raw.Ignored}
	for i, n := range raw.Nodes {
		if n.Producer {
			g.Producers = append(g.Producers, i)
		}
		if n.Consumer {
			g.Consumers = append(g.Consumers, i)
		}
	}
	for _, note := range raw.Notes {
		first, size := utf8.DecodeRuneInString(note)
		g.note("%c%s.", unicode.ToUpper(first), strings.TrimSuffix(note[size:], "."))
	}
	g.noteCaseTwins(raw.Nodes)
	g.merge(raw.Links, native)
	if len(g.Links) > MaxLinks {
		return nil, input.Position{File: file}.Errorf("there are more than the limit of %d links; use a part of the network", MaxLinks)
	}
	if !native {
		g.deriveDelays()
	}
	if weighted := g.Stating()["weight"]; weighted > 0 && weighted < len(g.Links) {
		g.note("Only %d of %d links have a routing weight; the others count 1.", weighted, len(g.Links))
	}
	return g, nil
}

func (g *Graph) merge(records []formats.Link, native bool) {
	index := map[[2]int]int{}
	var uses [][2]int // records for each link's AB and BA
	var loops, parallel, paired, unpaired int
	for _, r := range records {
		if r.From == r.To {
			loops++
			continue
		}
		ends := [2]int{min(r.From, r.To), max(r.From, r.To)}
		i, known := index[ends]
		if !known {
			i, index[ends] = len(g.Links), len(g.Links)
			g.Links, uses = append(g.Links, Link{A: r.From, B: r.To}), append(uses, [2]int{})
		}
		l := &g.Links[i]
		for side, kept := range []*formats.Properties{&l.AB, &l.BA} {
			if r.OneWay && (side == 0) != (r.From == l.A) {
				continue
			}
			if uses[i][side]++; uses[i][side] == 1 || better(r.Properties, *kept) {
				*kept = r.Properties
			}
		}
		if r.OneWay && known && uses[i] == [2]int{1, 1} {
			paired++
		}
	}
	for i, n := range uses {
		parallel += max(n[0], n[1]) - 1
		if n[1] == 0 {
			g.Links[i].BA = g.Links[i].AB
			unpaired++
		}
	}
	if parallel > 0 {
		g.note("Merged %s: between two routers, the one with the lowest weight, then the lowest delay, then the highest rate is kept.", input.Counted(parallel, "parallel link"))
	}
	if loops > 0 {
		g.note("Dropped %s.", input.Counted(loops, "self-loop"))
	}
	if paired > 0 && !native { // ndnlab's own files mean just that
		g.note("Read %s of reverse records as the two directions of a link.", input.Counted(paired, "pair"))
	}
	if unpaired > 0 {
		g.note("Gave %s the same properties in the other direction.", input.Counted(unpaired, "one-way link"))
	}
}

// better reports whether routing would prefer a to b. What is not stated ranks last.
func better(a, b formats.Properties) bool {
	slowness := func(p formats.Properties) float64 {
		if p.Rate != nil && *p.Rate == 0 {
			return 0
		}
		return 1 / or(p.Rate, 0)
	}
	last := math.Inf(1)
	return cmp.Or(
		cmp.Compare(or(a.Weight, last), or(b.Weight, last)),
		cmp.Compare(or(a.Delay, last), or(b.Delay, last)),
		cmp.Compare(slowness(a), slowness(b)),
	) < 0
}

func or[N ~int64 | uint64 | float64](stated *N, otherwise float64) float64 {
	if stated == nil {
		return otherwise
	}
	return float64(*stated)
}

func (g *Graph) deriveDelays() {
	var derived, left int
	for i := range g.Links {
		l := &g.Links[i]
		if l.AB.Delay != nil && l.BA.Delay != nil {
			continue
		}
		a, b := g.Routers[l.A].Place, g.Routers[l.B].Place
		if a == nil || b == nil || !a.OnEarth || !b.OnEarth {
			left++
			continue
		}
		delay := time.Duration(greatCircleKm(*a, *b) * float64(fibreDelayPerKm)).Round(time.Microsecond)
		l.AB.Delay, l.BA.Delay = cmp.Or(l.AB.Delay, &delay), cmp.Or(l.BA.Delay, &delay)
		derived++
	}
	if derived > 0 {
		g.note("Worked out the delay of %s from coordinates: the great circle at 200,000 km/s.", input.Counted(derived, "link"))
	}
	if left > 0 && left < len(g.Links) {
		g.note("The scenario's links.delay applies to %s with neither a delay nor coordinates at both ends.", input.Counted(left, "link"))
	}
}

// greatCircleKm is the haversine formula.
func greatCircleKm(a, b formats.Place) float64 {
	const radians = math.Pi / 180
	north, east := math.Sin((b.Y-a.Y)*radians/2), math.Sin((b.X-a.X)*radians/2)
	h := north*north + math.Cos(a.Y*radians)*math.Cos(b.Y*radians)*east*east
	return 2 * earthRadiusKm * math.Asin(math.Sqrt(min(max(h, 0), 1)))
}
