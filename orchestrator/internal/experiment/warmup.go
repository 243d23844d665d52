package experiment

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
	"ndnlab/analysis/stats"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/router-image/nodelog"
)

const (
	// firstPilot is long enough to show a change of about 0.006 in a hit ratio. A pilot that
	// has not settled is followed by one that is pilotGrowth times as long.
	firstPilot, pilotGrowth = 256_000, 4
	// headroom multiplies the point from which a pilot looked settled, as noise hides the last of the rise.
	headroom = 2
)

// ChooseWarmups returns the plan with a warm-up for each point that has warmup: auto: the
// one in the folder that is continued, or else the longest that an entry's pilot runs need.
func ChooseWarmups(ctx context.Context, planned *plan.Experiment, options Options) (*plan.Experiment, error) {
	pilots := planned.Pilots()
	if len(pilots) == 0 {
		return planned, nil
	}
	earlier, err := continuedManifest(planned, options)
	if err != nil {
		return nil, err
	}
	if len(earlier.Warmups) == len(pilots) {
		return planned.WithWarmups(ctx, earlier.Warmups)
	}
	if options.News != nil {
		options.News("Finding the warm-up by pilot runs in the simulator")
	}
	warmups, err := findWarmups(ctx, pilots, options.Jobs)
	if err != nil {
		return nil, err
	}
	return planned.WithWarmups(ctx, warmups)
}

// need is the warm-up of one entry.
type need struct {
	requests int
	settled  bool
}

func simulate(ctx context.Context, run *plan.Run) ([]*nodelog.Log, error) {
	return sim.Engine{}.Run(ctx, run, nil)
}

// simulations is a group for runs in this process, whichever engine the experiment has.
func simulations(ctx context.Context, jobs int) (*errgroup.Group, context.Context) {
	group, ctx := errgroup.WithContext(ctx)
	if jobs < 1 || jobs > runtime.GOMAXPROCS(0) { // it may count a cluster's cores
		jobs = runtime.GOMAXPROCS(0)
	}
	group.SetLimit(jobs)
	return group, ctx
}

func findWarmups(ctx context.Context, points []plan.Pilots, jobs int) ([]results.Warmup, error) {
	group, ctx := simulations(ctx, jobs)
	needs := make([][]need, len(points))
	for i, point := range points {
		needs[i] = make([]need, len(point.Entries))
		for k, pilot := range point.Entries {
			group.Go(func() (err error) {
				needs[i][k], err = findNeed(ctx, pilot, point)
				return err
			})
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	warmups := make([]results.Warmup, len(points))
	for i, point := range points {
		warmups[i] = results.Warmup{Sweep: point.Sweep, Requests: point.Least}
		for k, n := range needs[i] {
			warmups[i].Requests = max(warmups[i].Requests, min(n.requests, point.Most))
			if label := point.Entries[k].Label; !n.settled && !slices.Contains(warmups[i].Unsettled, label) {
				warmups[i].Unsettled = append(warmups[i].Unsettled, label)
			}
		}
	}
	return warmups, nil
}

// findNeed lengthens an entry's pilot run until the hit ratio is level in most of it.
func findNeed(ctx context.Context, pilot plan.Pilot, bounds plan.Pilots) (need, error) {
	length := firstPilot
	for length < 4*pilot.Needs { // a scheme that has not begun looks level too
		length *= pilotGrowth
	}
	for ; ; length *= pilotGrowth {
		length = min(length, bounds.Longest)
		share, settled, err := fly(ctx, pilot, length)
		if err != nil {
			return need{}, fmt.Errorf("pilot run of %s: %w", pilot.Label, err)
		}
		if !settled && length < bounds.Longest {
			continue
		}
		if !settled {
			return need{requests: bounds.Most}, nil
		}
		seen := max(int(share*float64(length)), pilot.Needs)
		return need{requests: headroom * seen, settled: seen <= bounds.Most}, nil
	}
}

// fly carries out a pilot run, and returns the share of it after which it had settled.
func fly(ctx context.Context, pilot plan.Pilot, requests int) (share float64, settled bool, err error) {
	if err := ctx.Err(); err != nil {
		return 0, false, err
	}
	run, err := pilot.Run(requests)
	if err != nil {
		return 0, false, err
	}
	logs, err := simulate(ctx, run)
	if err != nil {
		return 0, false, err
	}
	measured := metrics.NewRun(logs)
	ofAll, allSettled := stats.Settling(measured.HitSeries())
	ofFresh, freshSettled := stats.Settling(measured.FreshHitSeries())
	return max(ofAll, ofFresh), allSettled && freshSettled, nil
}
