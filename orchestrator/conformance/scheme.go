// Package conformance checks, from a Go test, that a registered scheme behaves as every
// scheme must, whatever it does to the hit ratio.
package conformance

import (
	"reflect"
	"testing"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/nodelog"
)

const (
	labs     = 4
	requests = 3000
	// consumerRate is what the scheme is told. Schemes scale their timers by it, so a
	// high one brings many periods into a short run.
	consumerRate = 1000
)

// Scheme runs a scheme on seeded random topologies with cycles. Parameters are written as
// "key=value". Every run is also audited: the nodes' counts agree, no content is wrong and
// no store exceeds its size.
func Scheme(t *testing.T, name string, params ...string) {
	t.Helper()
	eachLab := func(title string, check func(*testing.T, *simtest.Lab)) {
		t.Run(title, func(t *testing.T) {
			for seed := range uint64(labs) {
				t.Log("seed", seed)
				check(t, randomLab(seed, name, params))
			}
		})
	}
	for _, strategy := range forwarder.Strategies() {
		eachLab("answers at the first try with "+string(strategy), func(t *testing.T, lab *simtest.Lab) {
			lab.Config.Forwarding = strategy
			checkLossless(t, lab.Run(t))
		})
	}
	eachLab("one seed gives one result, on the wire too", checkReproducible)
	eachLab("survives loss", checkLossy)
	t.Run("memory is bounded", func(t *testing.T) {
		if err := boundedMemory(t.Context(), simtest.Line(2).Scheme(name, params...)); err != nil {
			t.Error(err)
		}
	})
}

func randomLab(seed uint64, name string, params []string) *simtest.Lab {
	lab := simtest.Random(seed, requests).Scheme(name, params...)
	lab.Config.ConsumerRate = consumerRate
	if seed%2 == 1 {
		withFilesAndUpdates(lab)
	}
	return lab
}

func checkLossless(t *testing.T, result *simtest.Result) {
	for _, r := range result.Requests() {
		if r.Outcome == nodelog.Failed || r.Tries > 1 {
			t.Fatalf("no packet was lost, yet: %+v", r)
		}
	}
	for _, log := range result.Logs {
		if r := log.End.Router; r.Expired > 0 || r.PendingAtEnd > 0 {
			t.Fatalf("%s: %d pending Interests expired and %d remain", log.Start.Node, r.Expired, r.PendingAtEnd)
		}
	}
}

func checkReproducible(t *testing.T, lab *simtest.Lab) {
	first := lab.Run(t)
	if !reflect.DeepEqual(first.Logs, lab.Run(t).Logs) {
		t.Fatal("two runs differ: look for map order, globals and random numbers other than Router.Rand")
	}
	lab.Encode = true
	if !reflect.DeepEqual(first.Logs, lab.Run(t).Logs) {
		t.Fatal("encoding the packets changes the result: look for Data that is changed after it was sent")
	}
}

func checkLossy(t *testing.T, lab *simtest.Lab) {
	for i := range lab.Network.Links {
		link := &lab.Network.Links[i]
		link.AB.Loss, link.BA.Loss = 0.02, 0.02
	}
	result := lab.Run(t)
	if failed, retries := result.Metric("failed"), result.Metric("retransmissions"); failed > 0 || retries == 0 {
		t.Fatalf("with 2%% loss, %v requests failed after %v retries", failed, retries)
	}
}
