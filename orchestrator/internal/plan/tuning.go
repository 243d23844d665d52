package plan

import (
	"context"
	"fmt"
	"slices"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/scenario"
)

// leastTuningWarmup is the shortest warm-up of a trace on which entries are tuned.
const leastTuningWarmup = 2000

// Trials are the runs that tune one entry at one point.
type Trials struct {
	// Tuning describes them. It has no scores yet.
	results.Tuning
	// Runs has a row for each candidate, with a run for each seed.
	Runs [][]Trial
}

// Trial is one candidate with one seed.
type Trial struct{ Case }

// Run builds a run that the simulator can carry out.
func (t Trial) Run() (*Run, error) { return t.simulated() }

// trialPoint returns the point at which the candidates of p's entries are tried, or nil if it
// has none. It has other seeds. As a trace is the same with every seed, it then has only the
// part that p uses as a warm-up.
func (p *point) trialPoint(ctx context.Context, settings scenario.Point, from *sources) (*point, error) {
	settings.Schemes = nil
	for _, entry := range p.Schemes {
		for _, candidate := range entry.Candidates {
			settings.Schemes = append(settings.Schemes, candidate.Scheme)
		}
	}
	if settings.Schemes == nil {
		return nil, nil
	}
	settings.Seeds = p.tuningSeeds()
	w := &settings.Workload
	w.AutoWarmup, w.Warmup = false, p.requests.Warmup
	if w.Trace != "" {
		if w.Warmup < leastTuningWarmup {
			return nil, p.At("workload.warmup", "workload.trace").Errorf(
				"with a trace, tune tries its candidates on the warm-up, which has %s; set workload.warmup to %d or more",
				input.Counted(w.Warmup, "request"), leastTuningWarmup)
		}
		w.Requests = w.Warmup / 2
		w.Warmup -= w.Requests
	}
	return newPoint(ctx, &settings, p.ndnd, from)
}

// tuningSeeds are none that the comparison has, and stay the same when its seeds are added to.
func (p *point) tuningSeeds() (seeds []uint64) {
	for seed := uint64(pilotSeed + 1); len(seeds) < p.TuningSeeds; seed++ {
		if !slices.Contains(p.Seeds, seed) {
			seeds = append(seeds, seed)
		}
	}
	return seeds
}

// Trials has an element for each entry that is still to be tuned, by point and then by entry.
func (e *Experiment) Trials() (all []Trials) {
	for _, p := range e.points {
		next := 0 // among the trial point's entries
		for _, entry := range p.Schemes {
			if entry.Candidates != nil {
				trials := p.trialsOf(entry, next)
				trials.Objective = e.scenario.Objective()
				all = append(all, trials)
				next += len(entry.Candidates)
			}
		}
	}
	return all
}

func (p *point) trialsOf(entry scenario.Scheme, first int) Trials {
	trial := p.trial
	t := Trials{Tuning: results.Tuning{
		Sweep: p.Sweep, Scheme: entry.Label, Seeds: trial.Seeds,
		OnWarmup: p.trace != nil, Warmup: trial.requests.Warmup, Measured: trial.requests.Measured,
	}}
	for i, candidate := range entry.Candidates {
		t.Candidates = append(t.Candidates, results.Candidate{
			Settings: candidate.Settings, Scheme: candidate.String(), Policy: policyOf(candidate.Scheme),
			Unsettled: metrics.Unsettled(trial.needs[first+i], t.Warmup, t.Measured),
		})
		var runs []Trial
		for _, seed := range trial.Seeds {
			runs = append(runs, Trial{Case{Seed: seed, point: trial, scheme: candidate.Scheme}})
		}
		t.Runs = append(t.Runs, runs)
	}
	return t
}

// WithTunings plans the experiment again, with a choice for each element of Trials.
func (e *Experiment) WithTunings(ctx context.Context, tunings []results.Tuning) (*Experiment, error) {
	return build(ctx, e.scenario, e.sources, e.Warmups, tunings)
}

// takeTunings gives a point's entries the candidates that were chosen, and returns the tunings of later points.
func takeTunings(settings *scenario.Point, tunings []results.Tuning) ([]results.Tuning, error) {
	settings.Schemes = slices.Clone(settings.Schemes)
	for i, entry := range settings.Schemes {
		if entry.Candidates == nil || len(tunings) == 0 {
			continue
		}
		chosen := tunings[0].Chosen
		k := slices.IndexFunc(entry.Candidates, func(c scenario.Candidate) bool { return c.Settings == chosen })
		if k < 0 {
			return nil, entry.At.Errorf("the stored results chose %s for %s, which is none of its candidates; name another folder with --out",
				input.Quote(chosen), entry.Label)
		}
		settings.Schemes[i], tunings = entry.Candidates[k].Scheme, tunings[1:]
	}
	return tunings, nil
}

// untunedNotes is for the commands that use a plan as it is, as they make no trial runs.
func (e *Experiment) untunedNotes() []string {
	trials := e.Trials()
	if trials == nil {
		return nil
	}
	runs := 0
	for _, t := range trials {
		runs += len(t.Candidates) * len(t.Seeds)
	}
	return []string{fmt.Sprintf("This command does not tune, so each tuned entry has its first candidate. "+
		"run, compare and replay first choose one, by %d more runs in the simulator.", runs)}
}
