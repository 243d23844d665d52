package conformance

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/app"
)

// The memory check is first made after fewestNames, and then at each doubling.
const (
	fewestNames = 75_000
	mostNames   = fewestNames << 5
)

// memoryLevelsOff asks for names that never repeat, until doubling their number adds less
// than one hash for each. A large table may still be filling, or be read at different
// heights as it rises and falls, so growth is a failure only at the limit.
func memoryLevelsOff(ctx context.Context, lab *simtest.Lab, limit int) error {
	const readings, bytesPerName = 10, 6
	lab.Config.LogRequests, lab.Config.ConsumerRate = false, 1000
	routers := len(lab.Network.Routers)
	var growth error
	stream := func(yield func(plan.Request) bool) {
		asked, peak := 0, 0
		for names := fewestNames / 2; names <= limit; names *= 2 {
			before := peak
			for ; asked < names; asked++ {
				if (asked+1)%(names/2/readings) == 0 {
					peak = max(peak, liveHeap())
				}
				at := time.Duration(asked) * time.Millisecond / time.Duration(routers)
				if !yield(plan.Request{Router: asked % routers, Request: app.Request{At: at, Item: uint32(asked + 1), Download: uint32(asked), Measured: true}}) {
					return
				}
			}
			if names >= fewestNames && peak <= before+bytesPerName*names/2 {
				growth = nil
				return
			}
			growth = fmt.Errorf("memory grew from %d to %d bytes over the last %d new names", before, peak, names/2)
		}
	}
	run := &plan.Run{Network: lab.Network, Nodes: lab.Config, Workload: plan.Workload{Requests: stream, Measured: limit}}
	if _, err := (sim.Engine{}).Run(ctx, run, nil); err != nil {
		return err
	}
	return growth
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}
