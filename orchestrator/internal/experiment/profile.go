package experiment

import (
	"context"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/await"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/sizing"
	"ndnlab/router-image/nodelog"
)

// A replayer carries out a run on some engine.
type replayer func(context.Context, *plan.Run) ([]*nodelog.Log, error)

// profileCase carries out the case's profiling run, if it has one, and gives run the cache
// sizes that follow from it.
func profileCase(ctx context.Context, replay replayer, c plan.Case, run *plan.Run) (*results.Profile, []*nodelog.Log, error) {
	profiling, err := c.Profiling()
	if profiling == nil {
		return nil, nil, err
	}
	logs, err := replay(ctx, profiling.Run)
	if err != nil {
		return nil, nil, err
	}
	fit, err := await.Result(ctx, func() (results.Fit, error) { return sizing.Fit(profiling.Nodes.Network, profiling.Hosts, logs) })
	if err != nil {
		return nil, nil, err
	}
	sizes := make([]int, len(fit.Routers))
	for i, router := range fit.Routers {
		sizes[i] = router.Size
	}
	if err := c.Resize(run, sizes); err != nil {
		return nil, nil, err
	}
	for i, router := range run.Nodes.Network.Routers {
		fit.Routers[i].Size = router.CacheSize // explicit sizes prevail
	}
	return &results.Profile{
		Requests: profiling.Requests, Warmup: profiling.Workload.Warmup, Measured: profiling.Workload.Measured,
		Interval: profiling.Nodes.Profiling.Every, Fit: fit,
	}, logs, nil
}
