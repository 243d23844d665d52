package conformance

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"ndnlab/orchestrator/engine/sim"
	"ndnlab/orchestrator/plan"
	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/app"
)

// boundedMemory fails if a lab's memory keeps growing with the number of names. A large
// table may still be filling, or be read at different heights as it rises and falls, so
// growth in a short run is only a reason for a longer one.
func boundedMemory(ctx context.Context, lab *simtest.Lab) error {
	const short, long = 100_000, 2_400_000
	if memoryLevelsOff(ctx, lab, short) == nil {
		return nil
	}
	return memoryLevelsOff(ctx, lab, long)
}

// memoryLevelsOff asks for names that never repeat. The second half of them must add less
// than one hash each.
func memoryLevelsOff(ctx context.Context, lab *simtest.Lab, names int) error {
	const readings, bytesPerName = 20, 6
	lab.Config.LogRequests, lab.Config.ConsumerRate = false, 1000
	routers := len(lab.Network.Routers)
	var peak [2]int
	stream := func(yield func(plan.Request) bool) {
		for i := range names {
			if (i+1)%(names/readings) == 0 {
				peak[2*i/names] = max(peak[2*i/names], liveHeap())
			}
			at := time.Duration(i) * time.Millisecond / time.Duration(routers)
			if !yield(plan.Request{Router: i % routers, Request: app.Request{At: at, Item: uint32(i + 1), Download: uint32(i), Measured: true}}) {
				return
			}
		}
	}
	run := &plan.Run{Network: lab.Network, Nodes: lab.Config, Workload: plan.Workload{Requests: stream, Measured: names}}
	if _, err := (sim.Engine{}).Run(ctx, run, nil); err != nil {
		return err
	}
	if peak[1] > peak[0]+bytesPerName*names/2 {
		return fmt.Errorf("memory grew from %d to %d bytes over the last %d new names", peak[0], peak[1], names/2)
	}
	return nil
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}
