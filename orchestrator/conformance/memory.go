package conformance

import (
	"runtime"
	"testing"
	"time"

	"ndnlab/orchestrator/engine/sim"
	"ndnlab/orchestrator/plan"
	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/app"
)

// checkMemory asks three routers for names that never repeat. Tables may fill during the
// first half; the second must then add less than one hash for each of its names.
func checkMemory(t *testing.T, name string, params []string) {
	const (
		names        = 600_000
		readings     = 20
		bytesPerName = 8
	)
	lab := simtest.Line(3).Scheme(name, params...)
	lab.Config.LogRequests, lab.Config.ConsumerRate = false, 1000
	// Bounded tables rise and fall, so the peaks of the halves are compared.
	var peak [2]uint64
	stream := func(yield func(plan.Request) bool) {
		for i := range names {
			if i%(names/readings) == names/readings-1 {
				peak[2*i/names] = max(peak[2*i/names], liveHeap())
			}
			at := time.Duration(i) * time.Millisecond / 3
			if !yield(plan.Request{Router: i % 3, Request: app.Request{At: at, Item: uint32(i + 1), Download: uint32(i), Measured: true}}) {
				return
			}
		}
	}
	run := &plan.Run{Network: lab.Network, Nodes: lab.Config, Workload: plan.Workload{Requests: stream, Measured: names}}
	if _, err := (sim.Engine{}).Run(t.Context(), run, nil); err != nil {
		t.Fatal(err)
	}
	if peak[1] > peak[0]+bytesPerName*names/2 {
		t.Fatalf("memory grew from %d to %d bytes over the last %d new names", peak[0], peak[1], names/2)
	}
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
