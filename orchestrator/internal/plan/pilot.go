package plan

import (
	"context"
	"time"

	"ndnlab/analysis/results"
	"ndnlab/analysis/stats"
	"ndnlab/orchestrator/internal/scenario"
)

const (
	// The bounds of warmup: auto, in requests. A trace can lower both.
	leastAutoWarmup, mostAutoWarmup = 8000, 2_000_000

	// pilotSeed is none that a count of seeds reaches. So the warm-up is not chosen on the
	// measured requests, and stays the same when seeds are added.
	pilotSeed = 1 << 40
)

// Pilots are the runs that find the warm-up of one point.
type Pilots struct {
	Sweep   []string
	Entries []Pilot
	// Least and Most bound the warm-up, and Longest a pilot run, in requests.
	Least, Most, Longest int
}

// Pilot is one entry of a point, or one candidate of an entry.
type Pilot struct {
	Label string
	Needs int // the requests that the scheme says it needs to settle

	of Case
}

// Pilots has an element for each point with warmup: auto, in the order of the sweep.
func (e *Experiment) Pilots() (all []Pilots) {
	for _, p := range e.points {
		if !p.Workload.AutoWarmup {
			continue
		}
		pilots := Pilots{Sweep: p.Sweep, Least: p.leastWarmup, Most: p.mostWarmup, Longest: p.longestPilot}
		add := func(s scenario.Scheme, needs int) {
			pilots.Entries = append(pilots.Entries, Pilot{Label: s.Label, Needs: needs, of: Case{Seed: pilotSeed, point: p, scheme: s}})
		}
		for i, s := range p.Schemes {
			if s.Candidates == nil {
				add(s, p.needs[i])
			}
		}
		if p.trial != nil { // too short a warm-up would choose the candidate that is quickest to settle
			for i, s := range p.trial.Schemes {
				add(s, p.trial.needs[i])
			}
		}
		all = append(all, pilots)
	}
	return all
}

// WithWarmups plans the experiment again, with a warm-up for each element of Pilots.
func (e *Experiment) WithWarmups(ctx context.Context, warmups []results.Warmup) (*Experiment, error) {
	return build(ctx, e.scenario, e.sources, warmups, nil)
}

// Run builds a pilot run of so many requests, which the simulator can carry out.
func (p Pilot) Run(requests int) (*Run, error) {
	run, err := p.of.simulated()
	if err != nil {
		return nil, err
	}
	placed, err := p.of.point.place(pilotSeed)
	if err != nil {
		return nil, err
	}
	spec := placed.spec
	spec.Warmup, spec.Measured = 0, requests
	run.Workload = newWorkload(spec, pilotSeed)
	run.Nodes.SampleEvery = max(run.Workload.Duration/stats.SettlingSteps, time.Nanosecond)
	run.Nodes.Events = nil
	return run, nil
}

// boundWarmup sets the limits of warmup: auto for a source of so many requests. Until pilot
// runs have chosen, the warm-up is the least.
func (p *point) boundWarmup(available int) {
	w := &p.Workload
	if !w.AutoWarmup {
		return
	}
	room := available - w.Requests
	if w.Requests == 0 { // the rest is measured
		room = available / 2
	}
	p.mostWarmup = max(0, min(mostAutoWarmup, room))
	p.longestPilot = min(2*mostAutoWarmup, available)
	p.leastWarmup = min(max(leastAutoWarmup, p.firstLife()), p.mostWarmup)
	if w.Warmup == 0 {
		w.Warmup = p.leastWarmup
	}
}
