package comon_test

import (
	"fmt"
	"testing"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/nodelog"
)

func expectLastHit(t *testing.T, r *simtest.Result, holder int) {
	t.Helper()
	requests := r.Requests()
	if last := requests[len(requests)-1]; last.Outcome != nodelog.FromCache || last.Source != holder || last.Tries != 1 {
		t.Errorf("the last request is %+v, want a hit at router %d", last, holder)
	}
}

// Router 0 holds the content, and only monitor 1 can steer router 2's request there.
func TestARestartedCacheOrMonitorIsToldAgain(t *testing.T) {
	for _, router := range []int{0, 1} {
		t.Run(fmt.Sprint(router), func(t *testing.T) {
			// The first hello finds no route.
			lab := line().CacheSize(1, 0).Ask(0, 2, 7).Stop(1200*ms, router).Start(1400*ms, router).Ask(2900*ms, 2, 7)
			lab.Convergence = 50 * ms
			r := lab.Run(t)
			expectLastHit(t, r, 0)
			expectCounts(t, r, map[string]uint64{"resynchronisations": 1, "changes": 1, "bad_messages": 0})
		})
	}
}

func TestARestartedControllerReplacesThePlacementThatItForgot(t *testing.T) {
	lab := line().CacheSize(1, 0).Ask(0, 2, 7).Restart(5500*ms, 3).Ask(5600*ms, 2, 8).Ask(6900*ms, 2, 8)
	expectLastHit(t, lab.Run(t), 0)
}

func TestNoInterestIsSteeredToARouterThatIsCutOff(t *testing.T) {
	for _, router := range []int{0, 1} { // the holder, and the closest monitor
		r := line().CacheSize(1, 0).Ask(0, 2, 7).Stop(1200*ms, router).Ask(1500*ms, 2, 7).Run(t)
		if r.Metric("origin_hits") != 2 || r.Metric("retransmissions") != 0 {
			t.Errorf("without router %d the requests are %+v", router, r.Requests())
		}
	}
}
