package sim_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/timeline"
)

func milli(n int) time.Duration { return time.Duration(n) * time.Millisecond }

// ringOfFour gives router 1 a route of one link to the producer, and a spare one of three.
func ringOfFour() *simtest.Lab {
	return simtest.New(4, [2]int{0, 1}, [2]int{1, 2}, [2]int{2, 3}, [2]int{3, 0})
}

func expectFates(t *testing.T, r *simtest.Result, want ...string) {
	t.Helper()
	var got []string
	for _, q := range r.Requests() {
		got = append(got, fmt.Sprintf("%s hops=%d tries=%d %s", q.Outcome, q.Hops, q.Tries, q.Latency))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the requests ended as\n%q, want\n%q", got, want)
	}
}

func TestRoutesFollowALinkAfterTheConvergenceDelay(t *testing.T) {
	for name, cut := range map[string]func(*simtest.Lab){
		"both ways":       func(l *simtest.Lab) { l.LinkDown(milli(100), 0, 1) },
		"the Data's only": func(l *simtest.Lab) { l.SetLink(milli(100), 0, 1, impair.Profile{Down: true}) },
	} {
		t.Run(name, func(t *testing.T) {
			lab := ringOfFour().Scheme("none").LinkUp(milli(2000), 0, 1)
			lab.Convergence = milli(200)
			cut(lab)
			for i, at := range []int{0, 299, 300, 2190, 2200} {
				lab.Ask(milli(at), 1, uint32(i))
			}
			r := lab.Run(t)
			expectFates(t, r, "origin hops=3 tries=1 2ms", "origin hops=5 tries=2 1.006s", "origin hops=5 tries=1 6ms",
				"origin hops=5 tries=1 6ms", "origin hops=3 tries=1 2ms")
			if got := r.Logs[1].End.Consumer.ProducerHops; got != 5*3 {
				t.Errorf("the base of the path stretch is %d hops, want those of the original route", got)
			}
		})
	}
}

func TestWithoutConvergenceRequestsFail(t *testing.T) {
	lab := ringOfFour().LinkDown(0, 0, 1).Ask(0, 1, 1)
	lab.Convergence, lab.Config.Patience.Retries = timeline.Never, 2
	r := lab.Run(t)
	expectFates(t, r, "failed hops=0 tries=3 3s")
	if lost := r.Logs[1].End.Faces[0].Lost; lost != 3 {
		t.Errorf("the link lost %d packets, want 3", lost)
	}
}

func TestAChangedDelayAppliesToOneDirection(t *testing.T) {
	lab := simtest.Line(2).SetLink(milli(50), 1, 0, impair.Profile{Delay: milli(30)})
	expectFates(t, lab.Ask(0, 1, 1).Ask(milli(50), 1, 2).Run(t), "origin hops=3 tries=1 2ms", "origin hops=3 tries=1 31ms")
}

func TestARestartLosesTheStoreButNotTheAccounts(t *testing.T) {
	r := simtest.Line(2).Restart(milli(150), 1).Ask(0, 1, 7).Ask(milli(100), 1, 7).Ask(milli(200), 1, 7).Ask(milli(300), 1, 7).Run(t)
	expectFates(t, r, "origin hops=3 tries=1 2ms", "cache hops=1 tries=1 0s", "cache hops=2 tries=1 2ms", "cache hops=1 tries=1 0s")
	if got := r.Logs[1].End.Router; got.Insertions != 2 || got.Lookups != 4 || got.Served != 2 {
		t.Errorf("the accounts are %+v", got)
	}
	if !slices.ContainsFunc(r.Logs[1].Events, func(e nodelog.Event) bool { return e.What == "stop-router" && e.At == milli(150) }) {
		t.Errorf("the log lacks the stop: %+v", r.Logs[1].Events)
	}
}

func TestAStoppedRouterCutsOffItsConsumerAndProducer(t *testing.T) {
	r := simtest.Line(2).Stop(0, 0).Start(milli(1500), 0).Ask(milli(1), 0, 1).Ask(milli(2), 1, 2).Run(t)
	expectFates(t, r, "origin hops=2 tries=3 2s", "origin hops=3 tries=3 2.002s")
	if dropped := r.Logs[0].End.Router.WhileStopped; dropped != 2 {
		t.Errorf("the router dropped %d packets, want its consumer's 2", dropped)
	}
}

func TestEventsEndWithTheRun(t *testing.T) {
	r := simtest.Line(2).Stop(time.Hour, 1).LinkDown(time.Hour, 0, 1).Ask(0, 1, 1).Run(t)
	if log := r.Logs[1]; log.End.At != milli(2) || len(log.Events) != 2 {
		t.Errorf("the run ended at %s with the events %+v", log.End.At, log.Events)
	}
}

func TestFastestForgetsAPathThatFailed(t *testing.T) {
	lab := ringOfFour().Scheme("none").SetLink(0, 2, 3, impair.Profile{Delay: milli(5)}).LinkDown(milli(100), 1, 2)
	lab.Config.Forwarding = forwarder.Fastest
	expectFates(t, lab.Ask(0, 2, 1).Ask(milli(200), 2, 1).Run(t), "origin hops=4 tries=1 4ms", "origin hops=4 tries=1 8ms")
}

func TestEveryRequestOutlastsFaultsThatAreMended(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lab := simtest.Random(rapid.Uint64Range(0, 1000).Draw(t, "seed"), 300)
		lab.Scheme(rapid.SampledFrom(scheme.Registry.Names()).Draw(t, "scheme"))
		lab.Config.Forwarding = rapid.SampledFrom(forwarder.Strategies()).Draw(t, "forwarding")
		lab.Config.ConsumerRate, lab.Config.Patience.Timeout = 2000, milli(200)
		lab.Convergence = rapid.SampledFrom([]time.Duration{timeline.Never, 0, milli(30)}).Draw(t, "convergence")
		for range rapid.IntRange(1, 6).Draw(t, "faults") {
			from := milli(rapid.IntRange(0, 500).Draw(t, "from"))
			until := from + milli(rapid.IntRange(0, 300).Draw(t, "for"))
			if link := rapid.SampledFrom(lab.Network.Links).Draw(t, "link"); rapid.Bool().Draw(t, "cut") {
				lab.LinkDown(from, link.A, link.B).LinkUp(until, link.A, link.B)
			} else {
				lab.Stop(from, link.A).Start(until, link.A)
			}
		}
		for _, r := range lab.Run(t).Requests() {
			if r.Outcome == nodelog.Failed {
				t.Fatalf("%+v", r)
			}
		}
	})
}
