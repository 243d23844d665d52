package plan

import (
	"context"
	"fmt"
	"slices"
	"time"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/scenario"
	"ndnlab/orchestrator/topology"
	"ndnlab/orchestrator/workload"
	"ndnlab/router-image/netmap"
)

const (
	maxProducers = 1000
	maxDuration  = 365 * 24 * time.Hour
)

// point is a point of the sweep, joined with its topology and trace. It does not change
// once made, and its cases share it.
type point struct {
	*scenario.Point
	graph     *topology.Graph
	producers []int
	requests  workload.Spec
	timeout   time.Duration
	notes     []string
}

func newPoint(ctx context.Context, settings *scenario.Point, from *sources) (*point, error) {
	p := &point{Point: settings}
	var err error
	if p.graph, err = from.graph(p.Topology); err != nil {
		return nil, p.At("topology").Locate(err)
	}
	if p.producers, err = p.pick(p.Producers); err != nil {
		return nil, err
	}
	if len(p.producers) > maxProducers {
		return nil, p.At("producers").Errorf("there are more than the limit of %d producers; use fewer", maxProducers)
	}
	consumers, err := p.pick(p.Consumers)
	if err != nil {
		return nil, err
	}
	w := p.Workload
	p.requests = workload.Spec{
		Warmup: w.Warmup, Measured: w.Requests, Rate: w.Rate, Arrivals: w.Arrivals,
		Consumers: consumers, Producers: len(p.producers),
	}
	if err := p.chooseSource(ctx, from); err != nil {
		return nil, err
	}
	switch total := w.Warmup + p.requests.Measured; {
	case total > workload.MaxRequests:
		return nil, p.At("workload.requests", "workload.warmup").Errorf("warmup and requests come to %d, and the limit is %d; lower them", total, workload.MaxRequests)
	case float64(total)/w.Rate > maxDuration.Seconds():
		return nil, p.At("workload.rate").Errorf("%d requests at %g a second take more than a year; raise the rate", total, w.Rate)
	}
	return p, p.checkRoutes()
}

// pick returns the chosen routers in the topology's order, so that the order of a list
// does not change the results.
func (p *point) pick(choice scenario.Routers) ([]int, error) {
	var routers []int
	switch choice.Rule {
	case scenario.FirstRouter:
		return []int{0}, nil
	case scenario.AllRouters, scenario.LeafRouters:
		for i, degree := range p.graph.Degrees() {
			if choice.Rule == scenario.AllRouters || degree <= 1 {
				routers = append(routers, i)
			}
		}
		if routers == nil {
			return nil, p.At("consumers").Errorf("%s has no leaves (routers with one link); choose all, or list routers", p.Topology)
		}
		return routers, nil
	}
	index := p.graph.Index()
	for _, r := range choice.Names {
		i, ok := index[r.Name]
		if !ok {
			return nil, r.At.Errorf("%s has no router %s; choose among %s (consumers may also be all or leaves)", p.Topology, input.Quote(r.Name), input.Choices(p.graph.Names()))
		}
		routers = append(routers, i)
	}
	slices.Sort(routers)
	return routers, nil
}

func (p *point) chooseSource(ctx context.Context, from *sources) error {
	w := p.Workload
	p.requests.Source = w.Zipf
	contents := int(w.Zipf.Contents)
	if w.Trace != "" {
		trace, err := from.trace(ctx, w.Trace)
		if err != nil {
			return p.At("workload.trace").Locate(err)
		}
		rest := trace.Requests - w.Warmup
		switch {
		case rest <= 0:
			return p.At("workload.warmup").Errorf("a warm-up of %d leaves none of the %d requests of %s to measure; lower it", w.Warmup, trace.Requests, w.Trace)
		case w.Requests > rest:
			return p.At("workload.requests").Errorf("%s has %d requests, too few to measure %d after a warm-up of %d; ask for at most %d", w.Trace, trace.Requests, w.Requests, w.Warmup, rest)
		case w.Requests == 0:
			p.requests.Measured = rest
		}
		p.requests.Source, contents = trace, trace.Distinct
	}
	if p.Cache.Size >= contents {
		p.note("A cache of %d chunks holds all %d contents, so nothing is ever evicted.", p.Cache.Size, contents)
	}
	return nil
}

func (p *point) note(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

func (p *point) network() Network {
	n := Network{Routers: p.graph.Names(), Links: make([]Link, len(p.graph.Links))}
	for i, l := range p.graph.Links {
		n.Links[i] = Link{A: l.A, B: l.B, AB: p.Links, BA: p.Links}
	}
	return n
}

// netmap returns the routers' map of the network, with no cache sizes yet.
func (p *point) netmap() (*netmap.Map, error) {
	spec := netmap.Spec{
		Routers:   make([]netmap.Router, len(p.graph.Routers)),
		Links:     make([]netmap.Link, len(p.graph.Links)),
		Producers: slices.Clone(p.producers),
	}
	for i, r := range p.graph.Routers {
		spec.Routers[i].Name = r.Name
	}
	for _, i := range p.requests.Consumers {
		spec.Routers[i].Consumer = true
	}
	for i, l := range p.graph.Links {
		spec.Links[i] = netmap.Link{A: l.A, B: l.B, WeightAB: 1, WeightBA: 1}
	}
	return netmap.New(spec)
}
