package pcsbcc_test

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/node"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/store"
)

const ms = time.Millisecond

// seeded gives router 0 the only cache and a copy of the only content. As its popularity
// is 1, Eq. 7 leaves nothing to chance. T_d is 100 ms.
func seeded(l *simtest.Lab, params ...string) *simtest.Lab {
	l.Config.Zipf, l.Config.ConsumerRate, l.Encode = &scheme.Zipf{Alpha: 0.7, Contents: 1}, 50, true
	return l.Scheme("pcsbcc", append(params, "popularity=rank")...).CacheSize(0).CacheSize(1, 0).Ask(0, 0, 1).Ask(490*ms, 0, 1)
}

func pushes(links ...string) []string {
	for i := range links {
		links[i] += " push /p0/1/seg=0"
	}
	return links
}

// On a line of five, an unknown distance is 5. So before the push Eq. 4 gives
//
//	1, e^-2 = 0.135, 0.135, 0.135, e^-1 = 0.368
//
// and where the push has arrived it gives e^(-2·hops/5) = 0.670, 0.449, 0.301. The drops
// ahead of it are 0.865, 0.535, 0.314 and -0.067.
func TestAPushRunsDownTheGradientWhileTheDropExceedsTheThreshold(t *testing.T) {
	for param, want := range map[string][]string{
		"threshold=0.02": pushes("0>1", "1>2", "2>3"),
		"threshold=0.31": pushes("0>1", "1>2", "2>3"),
		"threshold=0.32": pushes("0>1", "1>2"),
		"threshold=0.86": pushes("0>1"),
		"threshold=0.87": nil,
		"max_hops=2":     pushes("0>1", "1>2"),
		// 0.905, 0.819, 0.741 along the way, and e^-0.25 = 0.779 at the end.
		"degree=normalised": pushes("0>1", "1>2", "2>3"),
		// Router 0 is now a requester, where Eq. 4 is 0, and the server, which caches nothing.
		"hosts=merged": nil,
	} {
		t.Run(param, func(t *testing.T) {
			r := seeded(simtest.Line(5), param).Run(t)
			r.Expect(t, 0, 100*ms, "")
			r.Expect(t, 100*ms, 200*ms, "push", want...)
		})
	}
}

func TestConcentrationsTravelAsCountedPackets(t *testing.T) {
	r := seeded(simtest.Line(2)).Run(t)
	r.Expect(t, 0, 200*ms, "", "0>1 message /ctl/pcsbcc/ask", "1>0 message /ctl/pcsbcc/cc", "0>1 push /p0/1/seg=0")
	bytes := 0
	for _, p := range r.Packets {
		bytes += p.Size()
	}
	if got := r.Metric("control_bytes"); got != float64(bytes) {
		t.Errorf("control_bytes is %v, want %d", got, bytes)
	}
}

// With a new copy at router 2, router 3 is at 0.670 and not 0.301, so above router 4.
func TestANewCopyStartsANewPath(t *testing.T) {
	for param, ownDrawAt := range map[string]time.Duration{"relay_resets=true": 208 * ms, "relay_resets=false": 200 * ms} {
		// With this threshold router 0 pushes only once: its next drop is 0.330.
		r := seeded(simtest.Line(5), param, "threshold=0.4").CacheSize(1, 2).Run(t)
		r.Expect(t, 200*ms, ownDrawAt, "2>3")
		r.Expect(t, ownDrawAt, ownDrawAt+ms, "2>3", "2>3 message /ctl/pcsbcc/ask")
	}
	r := seeded(simtest.Line(5)).CacheSize(1, 2).Ask(150*ms, 2, 1).Run(t)
	r.Expect(t, 0, 200*ms, "push", pushes("0>1", "1>2", "2>3", "3>4")...)
	r.Expect(t, 0, 200*ms, "interest")
}

func TestAPushThatMeetsAPendingInterestAnswersItAndEnds(t *testing.T) {
	l := seeded(simtest.Line(5)).Ask(90*ms, 3, 1)
	l.Drop = func(p simtest.Packet) bool { return p.Kind == ndn.KindInterest && p.From == 2 }
	r := l.Run(t)
	r.Expect(t, 0, 200*ms, "/p0/1",
		"3>2 interest /p0/1/seg=0", "2>1 interest /p0/1/seg=0", "0>1 push /p0/1/seg=0", "1>2 push /p0/1/seg=0", "2>3 data /p0/1/seg=0")
	if hits := r.Metric("cache_hits"); hits != 2 {
		t.Errorf("%v hits, want router 3's request and router 0's second", hits)
	}
}

// Router 1 has one link and is at e^-1; router 2 has two and is at e^-2.
func TestTheSteepestNeighbourThatAnswersGetsThePush(t *testing.T) {
	fork := func() *simtest.Lab {
		return seeded(simtest.New(4, [2]int{0, 1}, [2]int{0, 2}, [2]int{2, 3}), "wait=30ms", "max_hops=1")
	}
	fork().Run(t).Expect(t, 0, 200*ms, "push", pushes("0>2")...)

	l := fork()
	l.Drop = func(p simtest.Packet) bool { return p.From == 2 }
	r := l.Run(t)
	r.Expect(t, 0, 130*ms, "push")
	r.Expect(t, 130*ms, 131*ms, "push", pushes("0>1")...)
	if got := r.Logs[0].End.Router.Scheme["pcsbcc_polls_incomplete"]; got != 4 {
		t.Errorf("%d incomplete polls, want 4", got)
	}
}

// The first push lifts router 1 from 0.135 to 0.670, which stops further ones.
func TestDistancesToCopiesLapse(t *testing.T) {
	r := seeded(simtest.Line(5), "threshold=0.6", "copy_memory=250ms").Run(t)
	r.Expect(t, 0, 400*ms, "push", pushes("0>1")...)
	r.Expect(t, 400*ms, 500*ms, "push", pushes("0>1")...)
	seeded(simtest.Line(5), "threshold=0.6", "copy_memory=0s").Run(t).Expect(t, 0, 500*ms, "push", pushes("0>1")...)
}

func TestThePeriodFollowsTheRequestRateDownToAFloor(t *testing.T) {
	for rate, period := range map[float64]time.Duration{25: 200 * ms, 500: 10 * ms, 1e6: ms} {
		l := seeded(simtest.Line(2))
		l.Config.ConsumerRate = rate
		if at := l.Run(t).Packets[0].At; at != period {
			t.Errorf("at %v requests/s the first draw is at %v, want %v", rate, at, period)
		}
	}
}

func TestRanksNeedAZipfWorkload(t *testing.T) {
	_, err := node.Prepare(&simtest.Line(2).Scheme("pcsbcc", "popularity=rank").Config)
	if err == nil || !strings.Contains(err.Error(), "use popularity: measured") {
		t.Fatalf("got %v", err)
	}
}

func TestRandomLabs(t *testing.T) {
	variants := [][]string{
		{}, {"popularity=rank"}, {"hosts=merged", "stagger=true"}, {"degree=normalised", "threshold=0"},
		{"table=1", "half_life=3", "far=1", "requester_memory=20ms", "wait=3ms"},
	}
	policies, strategies := store.Policies.Names(), forwarder.Strategies()
	for seed := range 45 {
		lab := func(encode bool) *simtest.Lab {
			l := simtest.Random(uint64(seed), 400).Scheme("pcsbcc", append(variants[seed%len(variants)], "period=20ms")...)
			l.Policy(policies[seed%len(policies)])
			l.Config.Zipf, l.Config.Forwarding, l.Encode = &scheme.Zipf{Alpha: 1, Contents: 60}, strategies[seed%len(strategies)], encode
			l.Config.Patience.Timeout = 200 * ms
			for i := range l.Network.Links {
				l.Network.Links[i].AB.Loss, l.Network.Links[i].BA.Loss = 0.02*float64(seed%2), 0.02*float64(seed%2)
			}
			return l
		}
		r := lab(false).Run(t)
		if r.Metric("failed") != 0 || r.Metric("cache_hits") == 0 {
			t.Errorf("seed %d: %v failed, %v hits", seed, r.Metric("failed"), r.Metric("cache_hits"))
		}
		for _, p := range r.Packets {
			if p.Header.Flags.Has(ndn.Pushed) && int(p.Header.Hops) >= len(r.Logs)-1 {
				t.Fatalf("seed %d: %v has already crossed %d links", seed, p, p.Header.Hops)
			}
		}
		if !reflect.DeepEqual(r.Logs, lab(true).Run(t).Logs) {
			t.Errorf("seed %d: the logs differ when packets are encoded", seed)
		}
	}
}
