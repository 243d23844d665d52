package experiment

import (
	"context"
	"fmt"
	"slices"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
	"ndnlab/analysis/stats"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/plan"
)

// Tune returns the plan with a candidate for each entry that has tune: the one in the folder
// that is continued, or else the one that does best in trial runs. The warm-ups come first.
func Tune(ctx context.Context, planned *plan.Experiment, options Options) (*plan.Experiment, error) {
	trials := planned.Trials()
	if len(trials) == 0 {
		return planned, nil
	}
	earlier, err := continuedManifest(planned, options)
	if err != nil {
		return nil, err
	}
	if stored := earlier.Tunings; len(stored) == len(trials) {
		if was, is := stored[0].Objective, trials[0].Objective; was != is {
			return nil, input.Errorf("%s already holds results that were tuned for %s, and this command tunes for %s; %s", options.Dir, was, is, cure)
		}
		return planned.WithTunings(ctx, stored)
	}
	tunings, err := tryAll(ctx, trials, options)
	if err != nil {
		return nil, err
	}
	return planned.WithTunings(ctx, tunings)
}

// A score is what one trial run gave.
type score struct {
	value   float64
	problem string // why there is no value
	filling bool   // the caches were not warm
}

func tryAll(ctx context.Context, entries []plan.Trials, options Options) ([]results.Tuning, error) {
	scores := make([][][]score, len(entries)) // by entry, candidate and seed
	runs := 0
	for i, entry := range entries {
		for _, row := range entry.Runs {
			scores[i] = append(scores[i], make([]score, len(row)))
			runs += len(row)
		}
	}
	if options.News != nil {
		options.News(fmt.Sprintf("Tuning by %d runs in the simulator, on requests that the comparison does not measure", runs))
	}
	group, ctx := simulations(ctx, options.Jobs)
	for seed := range entries[0].Seeds { // one seed at a time, whose requests the runs share
		for i, entry := range entries {
			for k, row := range entry.Runs {
				group.Go(func() (err error) {
					if scores[i][k][seed], err = try(ctx, row[seed], entry.Objective); err != nil {
						return fmt.Errorf("trial run of %s with %s: %w", entry.Scheme, entry.Candidates[k].Settings, err)
					}
					return nil
				})
			}
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	tunings := make([]results.Tuning, len(entries))
	for i, entry := range entries {
		var err error
		if tunings[i], err = choose(entry.Tuning, scores[i]); err != nil {
			return nil, err
		}
	}
	return tunings, nil
}

func try(ctx context.Context, trial plan.Trial, objective string) (score, error) {
	if err := ctx.Err(); err != nil {
		return score{}, err
	}
	run, err := trial.Run()
	if err != nil {
		return score{}, err
	}
	if _, _, err := profileCase(ctx, simulate, trial.Case, run); err != nil {
		return score{}, fmt.Errorf("profiling: %w", err)
	}
	logs, err := simulate(ctx, run)
	if err != nil {
		return score{}, err
	}
	measured := metrics.NewRun(logs)
	if problems := measured.Audit(run.Workload.Warmup, run.Workload.Measured); len(problems) > 0 {
		return score{problem: "a run is invalid: " + problems[0]}, nil
	}
	value := measured.Values()[objective]
	if !value.Exists {
		return score{problem: "a run has no " + objective}, nil
	}
	filling := measured.Filling(run.Workload.Warmup)
	return score{value: value.Number, filling: filling.Cold || filling.Growing}, nil
}

// choose takes the candidate with the best mean. Of equals it takes the first.
func choose(t results.Tuning, scores [][]score) (results.Tuning, error) {
	objective, err := metrics.FindObjective(t.Objective)
	if err != nil {
		return t, err
	}
	var best *results.Candidate
	for k, row := range scores {
		c := &t.Candidates[k]
		if failed := slices.IndexFunc(row, func(s score) bool { return s.problem != "" }); failed >= 0 {
			c.Problem = row[failed].problem
			continue
		}
		values := make([]float64, len(row))
		for seed, s := range row {
			values[seed] = s.value
			c.Unsettled = c.Unsettled || s.filling
		}
		c.Score = stats.Mean(values)
		if best == nil || objective.Gain(c.Score.Mean) > objective.Gain(best.Score.Mean) {
			best = c
		}
	}
	if best == nil {
		first := t.Candidates[0]
		remedy := "Change the candidates or the objective"
		if t.OnWarmup {
			remedy += ", or lengthen the warm-up, which is all of the trace that trial runs have"
		}
		return t, input.Errorf("no candidate of %s can be chosen. With %s, %s. %s", t.Scheme, first.Settings, first.Problem, remedy)
	}
	t.Chosen = best.Settings
	return t, nil
}
