package conformance

import (
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/nodelog"
)

// checkFaults cuts a link, stops a router for a while and then restarts all the others, so
// that any role a scheme hands out is hit. Only the last third of the run is measured.
func checkFaults(t *testing.T, lab *simtest.Lab) {
	strategies := forwarder.Strategies()
	lab.Config.Forwarding = strategies[lab.Config.Seed%uint64(len(strategies))]
	lab.Config.Patience.Timeout = 250 * time.Millisecond
	end := lab.Requests[len(lab.Requests)-1].At
	for i := range lab.Requests {
		lab.Requests[i].Measured = lab.Requests[i].At > end*2/3
	}
	undisturbed := lab.Run(t).Metric("cache_hits")

	link, routers := lab.Network.Links[0], len(lab.Network.Routers)
	lab.Convergence = end / 100
	lab.LinkDown(end*15/100, link.A, link.B).LinkUp(end*25/100, link.A, link.B)
	lab.Stop(end*20/100, routers-1).Start(end*30/100, routers-1)
	for router := range routers - 1 {
		lab.Restart(end*32/100+time.Duration(router)*end/200, router)
	}
	result := lab.Run(t)
	retried := false
	for _, r := range result.Requests() {
		retried = retried || r.Tries > 1
		if r.Outcome == nodelog.Failed || r.Measured && r.Tries > 1 {
			t.Fatalf("the network was mended, yet: %+v", r)
		}
	}
	if !retried {
		t.Fatal("the faults disturbed no request")
	}
	// Stores that started late hold other chunks, so the figures need not be close.
	if hits := result.Metric("cache_hits"); hits < undisturbed/2 {
		t.Fatalf("caching did not resume: %v hits after the faults, and %v without them", hits, undisturbed)
	}
}
