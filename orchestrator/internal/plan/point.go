package plan

import (
	"context"
	"fmt"
	"slices"
	"time"

	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/topology"
	"ndnlab/orchestrator/internal/workload"
	"ndnlab/orchestrator/internal/workload/trace"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/timeline"
)

const (
	maxProducers = 1000
	maxDuration  = 365 * 24 * time.Hour

	// Concurrent downloads: by default, and at most in the whole network.
	downloadsPerConsumer = 4
	maxDownloads         = 1_000_000
	// longestDownload is the part of a run that a trace's largest object may take by default.
	longestDownload = 0.1
)

// point is a point of the sweep, joined with its topology and trace. It does not change
// once made, and its cases share it.
type point struct {
	*scenario.Point
	graph          *topology.Graph
	trace          *trace.Trace      // nil for Zipf
	objects        *workload.Objects // nil unless the trace's sizes apply
	index          map[string]int    // of the routers, by name, id and label
	requests       workload.Spec     // with no producers or consumers yet
	first          *placement        // that of the first seed
	fixed          *placement        // nil if each seed has its own
	timeout        time.Duration     // 0 if it differs between seeds
	changes        []timeline.Event  // without those of routes
	measuredEvents []time.Duration   // the times of the events that have no note yet
	ndnd           Program           // the same at every point
	notes          []string
	shared         *sharedRequests // of all points
	trial          *point          // where the candidates are tried; nil if no entry is still to be tuned

	needs                                 []int   // by entry: the requests that its scheme says it needs to settle
	leastWarmup, mostWarmup, longestPilot int     // with warmup: auto
	catalogueChunks                       float64 // what a cache's share is of
}

func newPoint(ctx context.Context, settings *scenario.Point, ndnd Program, from *sources) (*point, error) {
	p := &point{Point: settings, ndnd: ndnd, shared: &from.requests, needs: make([]int, len(settings.Schemes))}
	var err error
	if p.graph, err = from.graph(ctx, p.TopologySpec()); err != nil {
		return nil, p.At("topology").Locate(err)
	}
	p.index = from.indexes[p.TopologySpec()]
	if err := p.checkTopology(); err != nil {
		return nil, err
	}
	p.takeRoles()
	if err := p.chooseSource(ctx, from); err != nil {
		return nil, err
	}
	w := settings.Workload
	switch total := w.Warmup + p.requests.Measured; {
	case total > workload.MaxRequests:
		return nil, p.At("workload.requests", "workload.warmup").Errorf("warmup and requests come to %d, and the limit is %d; lower them", total, workload.MaxRequests)
	case float64(total)/p.requests.Rate > maxDuration.Seconds():
		return nil, p.At("workload.rate").Errorf("%d requests at %g a second take more than a year; raise the rate", total, w.Rate)
	}
	if err := p.sizeCaches(); err != nil {
		return nil, err
	}
	if err := p.planEvents(); err != nil {
		return nil, err
	}
	return p, p.checkPlacements(ctx, from.checked)
}

// checkPlacements makes sure that every seed's runs can start.
func (p *point) checkPlacements(ctx context.Context, checked map[uint64]time.Duration) error {
	for i, seed := range p.Seeds {
		if err := ctx.Err(); err != nil {
			return err
		}
		placed, err := p.place(seed)
		if err != nil {
			return err
		}
		if err := placed.checkSchemes(ctx, seed, checked); err != nil {
			return err
		}
		if p.notes = append(p.notes, placed.warnings...); i == 0 {
			p.first, p.timeout = placed, placed.timeout
		} else if p.timeout != placed.timeout {
			p.timeout = 0
		}
		if !p.PlacesAtRandom() {
			p.fixed = placed
			break
		}
	}
	return nil
}

func (p *point) chooseSource(ctx context.Context, from *sources) error {
	w := p.Workload
	p.requests = workload.Spec{Source: w.Zipf, Measured: w.Requests, Rate: w.Rate, Arrivals: w.Arrivals, OwnCatalogues: w.OwnCatalogues}
	if w.Trace != "" {
		var err error
		if p.trace, err = from.trace(ctx, w.Trace, w.Reading); err != nil {
			return p.At("workload.trace").Locate(err)
		}
		return p.takeTrace(p.trace, from)
	}
	p.boundWarmup(workload.MaxRequests)
	p.requests.Warmup = p.Workload.Warmup
	if w.ShotNoise != nil {
		return p.takeShotNoise()
	}
	p.requests.Shuffled, p.requests.Shift = w.Names == scenario.ShuffledNames, w.Shift
	return p.checkShifts()
}

func (p *point) note(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

// netmap returns the routers' map of the network, with no cache sizes yet.
func (p *placement) netmap() (*netmap.Map, error) {
	spec := netmap.Spec{
		Routers:   make([]netmap.Router, len(p.graph.Routers)),
		Links:     make([]netmap.Link, len(p.graph.Links)),
		Producers: slices.Clone(p.producers),
	}
	for i, r := range p.graph.Routers {
		spec.Routers[i].Name = r.Name
	}
	for _, i := range p.consumers {
		spec.Routers[i].Consumer = true
	}
	for i, l := range p.graph.Links {
		spec.Links[i] = netmap.Link{A: l.A, B: l.B, WeightAB: or(l.AB.Weight, 1), WeightBA: or(l.BA.Weight, 1)}
	}
	return netmap.New(spec)
}
