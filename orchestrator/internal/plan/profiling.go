package plan

import (
	"iter"
	"math"
	"time"

	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/sizing"
	"ndnlab/orchestrator/internal/workload"
	"ndnlab/router-image/param"
	"ndnlab/router-image/seeded"
)

// Profiling is a run that a sizing method watches before the measured one.
type Profiling struct {
	*Run
	Requests string // which ones it uses, such as sizing.FreshRequests
	// Hosts has, for each router, the consumers and producers that the sizing counts there.
	Hosts []float64
}

// Profiling builds the case's profiling run, or returns nil if its sizing needs none.
// The sizes of Run are then provisional, until Resize.
func (c Case) Profiling() (*Profiling, error) {
	p, err := c.point.place(c.Seed)
	if err != nil {
		return nil, err
	}
	profile, needed := p.profile(c.scheme, p.consumerRate())
	if !needed {
		return nil, nil
	}
	run, err := c.Run()
	if err != nil {
		return nil, err
	}
	run.Nodes.Profiling, run.Nodes.LogRequests = profile.Sampling, false
	run.Nodes.Events = nil // no sizing can foresee faults
	w := &run.Workload
	switch {
	case profile.Requests == sizing.SameRequests:
	case profile.Requests == sizing.WarmupRequests:
		spec := p.spec
		spec.Warmup, spec.Measured = 0, spec.Warmup
		*w = newWorkload(spec, c.Seed)
	case p.objects != nil || p.spec.VariesInTime(): // a sequel would be another time, and a download has one consumer
		spec := p.spec
		spec.Sequence = workload.ProfilingSequence
		*w = newWorkload(spec, c.Seed)
	case p.Workload.Trace != "":
		w.Requests = dealtAnew(p.spec, c.Seed)
	default:
		w.Requests = sequel(p.spec, c.Seed)
	}
	hosts := make([]float64, len(p.graph.Routers))
	if profile.CountsHosts {
		hosts = p.hosts()
	}
	return &Profiling{Run: run, Requests: profile.Requests, Hosts: hosts}, nil
}

// hosts counts the consumers and producers at each router. A router has at most one of
// each, so one of weight 3 stands for three. A consumer in several groups is still one
// consumer, and counts with its largest weight.
func (p *placement) hosts() []float64 {
	standsFor := func(weight float64) float64 { return max(1, math.Round(weight)) }
	hosts := make([]float64, len(p.graph.Routers))
	for _, group := range p.spec.Groups {
		for i, router := range group.Routers {
			hosts[router] = max(hosts[router], standsFor(group.Weights[i]))
		}
	}
	for i, router := range p.producers {
		hosts[router] += standsFor(p.spec.Producers[i])
	}
	return hosts
}

// Resize gives the case's run the sizes that profiling led to. Routers whose size the
// scenario sets keep it.
func (c Case) Resize(run *Run, sizes []int) error {
	for i, size := range sizes {
		run.Nodes.Network.Routers[i].CacheSize = size
	}
	return c.point.applyExceptions(c.scheme, &run.Nodes)
}

// profile describes the profiling run of an entry of schemes, if it needs one.
func (p *point) profile(chosen scenario.Scheme, consumerRate float64) (profile sizing.Profile, needed bool) {
	method, params, err := sizing.Registry.Resolve(chosen.Sizing)
	if err != nil || method.Profile == nil { // reading the scenario has reported the error
		return profile, false
	}
	if profile = method.Profile(params, consumerRate); profile.Requests == param.Auto {
		profile.Requests = sizing.FreshRequests
		if p.Workload.Trace != "" && p.Workload.Warmup > 0 {
			profile.Requests = sizing.WarmupRequests
		}
	}
	return profile, true
}

// profilingRequests returns the number of requests in an entry's profiling run.
func (p *point) profilingRequests(chosen scenario.Scheme) int {
	switch profile, needed := p.profile(chosen, p.Workload.Rate); {
	case !needed:
		return 0
	case profile.Requests == sizing.WarmupRequests:
		return p.requests.Warmup
	}
	return p.requests.Warmup + p.requests.Measured
}

func (p *placement) checkProfiling(chosen scenario.Scheme) error {
	switch profile, _ := p.profile(chosen, p.Workload.Rate); {
	case profile.Requests == sizing.WarmupRequests && p.Workload.Warmup == 0:
		return chosen.At.Errorf("%s is to profile the warm-up, but there is none; set workload.warmup", chosen.Sizing.Name)
	case profile.Requests == sizing.FreshRequests && p.Workload.Trace != "":
		p.warn("%s profiles the same contents of the trace that are then measured, at other consumers and times. To keep them apart, profile a workload.warmup.", chosen.Sizing.Name)
	}
	return nil
}

// sequel yields as many requests as a run has, from those that would follow it. Another
// seed would not do: it would also change the contents' producers and sizes.
func sequel(spec workload.Spec, seed uint64) iter.Seq[Request] {
	spec.Warmup += spec.Warmup + spec.Measured
	skipped := (spec.Warmup + spec.Measured) / 2
	return func(yield func(Request) bool) {
		var origin time.Duration
		seen := 0
		for r := range spec.Requests(seed) {
			if seen++; seen <= skipped {
				origin = r.At
			} else if r.At -= origin; !yield(Request(r)) {
				return
			}
		}
	}
}

// dealtAnew yields a run's contents in their order, with other consumers and times.
func dealtAnew(spec workload.Spec, seed uint64) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		next, stop := iter.Pull(spec.Requests(seeded.Key(seed, "profiling")))
		defer stop()
		for r := range spec.Requests(seed) {
			other, _ := next()
			if r.Router, r.Group, r.At = other.Router, other.Group, other.At; !yield(Request(r)) {
				return
			}
		}
	}
}
