package comon_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/ndn"
)

const ms, sec = time.Millisecond, time.Second

// line is routers 0 to 6 without caches, with the producer at 6. The monitors are 3,
// which is also the controller, and 1.
func line(params ...string) *simtest.Lab {
	return simtest.Line(7).Scheme("comon", append([]string{"share=0.25", "period=1s", "prefetch_rate=1000"}, params...)...).
		CacheSize(0).Producers(6)
}

// ask adds requests for one content that do not overlap.
func ask(l *simtest.Lab, from time.Duration, router int, item uint32, times int) {
	for i := range times {
		l.Ask(from+time.Duration(i)*20*ms, router, item)
	}
}

func count(r *simtest.Result, counter string) (sum uint64) {
	for _, log := range r.Logs {
		sum += log.End.Router.Scheme[counter]
	}
	return sum
}

func expectCounts(t *testing.T, r *simtest.Result, want map[string]uint64) {
	t.Helper()
	for counter, n := range want {
		if got := count(r, counter); got != n {
			t.Errorf("%s is %d, want %d", counter, got, n)
		}
	}
}

// finish keeps the measured window open up to a time, with one more request at a monitor.
func finish(l *simtest.Lab, at time.Duration) *simtest.Lab { return l.Ask(at, 3, 999_999) }

func TestMonitorAwareRouting(t *testing.T) {
	const name = " interest /p0/7/seg=0"
	onward := []string{"3>4" + name, "4>5" + name, "5>6" + name}
	for mar, first := range map[string][]string{
		// The first of two equally close monitors, and back through the ingress router.
		"v1": {"2>1" + name + " for 1", "1>2" + name, "2>3" + name},
		// Algorithm 1: 1 + 3 by monitor 3 against 1 + 5 by monitor 1.
		"v2":   {"2>3" + name + " for 3"},
		"none": {"2>3" + name + " for 6"},
	} {
		r := line("mar="+mar).Ask(0, 2, 7).Run(t)
		r.Expect(t, 0, sec, "interest", append(first, onward...)...)
		if r.Metric("origin_hits") != 1 || r.Metric("mean_hops") != 6 {
			t.Errorf("%s: the Data took %v hops, want the 6 of the direct way", mar, r.Metric("mean_hops"))
		}
	}
	// Both monitors are on the route, and Algorithm 1 returns the closer.
	line("mar=v2").Producers(0).Ask(0, 4, 7).Run(t).Expect(t, 0, sec, " for ", "4>3"+name+" for 3")
	// No monitor is on the route, so only MAR gets the request counted.
	expectCounts(t, finish(line("mar=none").Ask(0, 5, 7), 500*ms).Ask(600*ms, 5, 8).Run(t), map[string]uint64{"monitored": 1})
}

func TestRetracingDataTakesTheInterestsHops(t *testing.T) {
	// V1 goes 2>1>2 before the direct way, and V2 has no detour.
	for mar, want := range map[string]float64{"v1": 8, "v2": 6} {
		if got := line("mar="+mar, "retrace=true").Ask(0, 2, 7).Run(t).Metric("mean_hops"); got != want {
			t.Errorf("%s: the Data took %v hops, want %v", mar, got, want)
		}
	}
}

func TestPrefetchAndReroute(t *testing.T) {
	r := finish(line().CacheSize(1, 0).Ask(0, 3, 7).Ask(1500*ms, 4, 7), 1900*ms).Run(t)
	r.Expect(t, sec, 1500*ms, "command",
		"3>2 message /ctl/comon/command for 0", "2>1 message /ctl/comon/command for 0", "1>0 message /ctl/comon/command for 0",
		"0>1 message /ctl/comon/command-ack for 3", "1>2 message /ctl/comon/command-ack for 3", "2>3 message /ctl/comon/command-ack for 3")
	if fetches := r.Trace(sec, 1500*ms, "fetch /p0/7/seg=0"); len(fetches) != 6 {
		t.Errorf("the prefetch went %q, want once from 0 to 6", fetches)
	}
	r.Expect(t, 1500*ms, 1900*ms, "interest",
		"4>3 interest /p0/7/seg=0 for 3", "3>2 interest /p0/7/seg=0 for 0", "2>1 interest /p0/7/seg=0 for 0", "1>0 interest /p0/7/seg=0 for 0")
	// Monitor 1 counts neither the checked Interest nor the prefetch.
	if n := r.Logs[1].End.Router.Scheme["monitored"]; n != 0 || r.Metric("cache_hits") != 1 {
		t.Errorf("the second monitor counted %d, and there were %v hits; want 0 and 1", n, r.Metric("cache_hits"))
	}
	expectCounts(t, r, map[string]uint64{"rerouted": 1, "prefetches": 1, "served_notices": 0})
}

func TestMissAtTheAssignedRouterGoesOnToTheProducer(t *testing.T) {
	l := line().CacheSize(1, 2).Ask(0, 3, 7).Ask(1500*ms, 4, 7).Ask(1700*ms, 4, 7)
	l.Config.Patience.Timeout = 200 * ms // so that the lost prefetch is too old to join
	l.Drop = func(p simtest.Packet) bool { return strings.Contains(p.String(), "fetch") }
	r := l.Run(t)
	const name = " interest /p0/7/seg=0"
	r.Expect(t, 1500*ms, 1700*ms, "interest", "4>3"+name+" for 3", "3>2"+name+" for 2", "2>3"+name, "3>4"+name, "4>5"+name, "5>6"+name)
	expectCounts(t, r, map[string]uint64{"assigned_misses": 1})
	if r.Metric("cache_hits") != 1 {
		t.Error("the Data of the miss should have filled the assigned router")
	}
}

func TestForwardTillBeMonitored(t *testing.T) {
	notice := []string{"5>4 message /ctl/comon/served for 3", "4>3 message /ctl/comon/served for 3"}
	hit := func(params ...string) *simtest.Result {
		return line(params...).CacheSize(1, 5).Ask(0, 3, 7).Ask(1500*ms, 6, 7).Ask(1900*ms, 5, 8).Run(t)
	}
	r := hit()
	r.Expect(t, 1500*ms, 1900*ms, "message", notice...)
	expectCounts(t, r, map[string]uint64{"monitored": 2, "served_notices": 1})
	expectCounts(t, hit("ftbm=false"), map[string]uint64{"monitored": 1, "served_notices": 0})

	r = line().Ask(0, 5, 7).Ask(0, 6, 7).Ask(500*ms, 5, 8).Run(t)
	r.Expect(t, 0, 500*ms, "message", notice...)
	expectCounts(t, r, map[string]uint64{"monitored": 2, "served_notices": 1})
}

func TestRetriesAreNotCounted(t *testing.T) {
	l := line().Ask(0, 4, 7).Ask(5*sec, 5, 8)
	l.Drop = func(p simtest.Packet) bool { return p.From == 5 && p.To == 6 && p.At < 1500*ms }
	r := l.Run(t)
	if tries := r.Trace(0, 5*sec, "4>3 interest /p0/7/seg=0 for 3"); len(tries) < 2 {
		t.Fatal("no retry reached the monitor")
	}
	expectCounts(t, r, map[string]uint64{"monitored": 1})
}

// Contents 1 and 2 are cached with 7 and 2 requests. Then 3 gets 3, so Eq. 1 gives
// 1 - 7/(7+3) = 0.3.
func TestFeasibilityOfChange(t *testing.T) {
	for threshold, want := range map[string][]string{"0.29": {"5>6 fetch /p0/3/seg=0"}, "0.3": nil, "0.31": nil} {
		l := line("threshold="+threshold, "scores=all").CacheSize(2, 5)
		ask(l, 0, 3, 1, 7)
		ask(l, 0, 3, 2, 2)
		ask(l, 1500*ms, 3, 3, 3)
		r := finish(l, 2900*ms).Run(t)
		r.Expect(t, 2*sec, 3*sec, "fetch", want...)
		expectCounts(t, r, map[string]uint64{"decisions": 2, "changes": uint64(1 + len(want))})
		if got := r.Logs[5].End.Router.Replacements; got != uint64(len(want)) {
			t.Errorf("threshold %s: %d replacements, want %d", threshold, got, len(want))
		}
	}
}

// Content 1 has 9 requests in the first period, and content 2 has 2 in each later one.
func TestOldRequestsStopCounting(t *testing.T) {
	for param, replacedAt := range map[string]time.Duration{"window=1": 2 * sec, "window=3": 4 * sec, "scores=all": 6 * sec} {
		l := line(param).CacheSize(1, 5)
		ask(l, 0, 3, 1, 9)
		for period := range time.Duration(6) {
			ask(l, period*sec+1500*ms, 3, 2, 2)
		}
		t.Run(param, func(t *testing.T) {
			r := l.Run(t)
			r.Expect(t, 1500*ms, replacedAt, "fetch")
			r.Expect(t, replacedAt, replacedAt+sec, "fetch", "5>6 fetch /p0/2/seg=0")
		})
	}
}

// Content 3 is worth a place from the second period on, but never passes the threshold.
func TestTheThresholdWaitsForAFullWindow(t *testing.T) {
	for window, changes := range map[string]uint64{"1": 1, "2": 2} {
		l := line("window="+window).CacheSize(2, 5).Ask(0, 3, 2)
		ask(l, 0, 3, 1, 20)
		ask(l, 1100*ms, 3, 1, 20)
		ask(l, 1100*ms, 3, 3, 2)
		expectCounts(t, finish(l, 2900*ms).Run(t), map[string]uint64{"decisions": 2, "changes": changes})
	}
}

func TestLargeCachesDoNotWaitForAWholePeriod(t *testing.T) {
	l := simtest.Line(2).Scheme("comon").CacheSize(100_000).Ask(0, 1, 7).Ask(5*sec, 1, 7)
	l.Config.Network.Routers[1].Consumer = true
	l.Config.ConsumerRate = 1000
	if hits := l.Run(t).Metric("cache_hits"); hits != 1 {
		t.Errorf("%v hits, want 1", hits)
	}
}

func TestPopularContentsGoToCentralRouters(t *testing.T) {
	l := line().CacheSize(1, 0, 4).CacheSize(2, 5)
	for item := range uint32(5) {
		ask(l, 0, 3, item+1, 6-int(item))
	}
	r := finish(l, 1900*ms).Run(t)
	r.Expect(t, 0, 2*sec, "0>1 fetch", "0>1 fetch /p0/4/seg=0")
	fetched := r.Trace(0, 2*sec, "4>5 fetch")
	if slices.Sort(fetched); !slices.Equal(fetched, []string{"4>5 fetch /p0/1/seg=0", "4>5 fetch /p0/4/seg=0"}) || count(r, "prefetches") != 4 {
		t.Errorf("%q passed from 4 to 5, of %d prefetches", fetched, count(r, "prefetches"))
	}
}

// everything asks once for each of as many contents as fit, and again at a later time.
func everything(l *simtest.Lab, contents int, again time.Duration) *simtest.Lab {
	for item := range contents {
		at := time.Duration(item) * 900 * ms / time.Duration(contents)
		l.Ask(at, 0, uint32(item+1)).Ask(again+at, item%7, uint32(item+1))
	}
	return l
}

func TestLongMessagesSurviveLoss(t *testing.T) {
	for _, lost := range []string{"poll", "report", "command for", "command-ack", "list for", "list-ack", "fetch"} {
		l := everything(line("threshold=0").CacheSize(1500, 5), 1500, 20*sec)
		l.Encode = true
		seen := 0
		l.Drop = func(p simtest.Packet) bool {
			if !strings.Contains(p.String(), lost) {
				return false
			}
			seen++
			return seen%3 == 1 && seen < 30
		}
		r := l.Run(t)
		if seen < 4 || r.Metric("cache_hits") != 1500 {
			t.Errorf("losing some of %d %q packets left %v hits of 1500", seen, lost, r.Metric("cache_hits"))
		}
	}
}

// Counted twice, the 3 requests at the distant monitor would beat the 4 at the controller.
func TestRepeatedReportCountsOnce(t *testing.T) {
	l := line().CacheSize(1, 5)
	ask(l, 0, 1, 1, 3)
	ask(l, 0, 3, 2, 4)
	l.Drop = func(p simtest.Packet) bool { return p.At < 1100*ms && strings.Contains(p.String(), "report") }
	finish(l, 4*sec).Run(t).Expect(t, 0, 4*sec, "fetch", "5>6 fetch /p0/2/seg=0")
}

func TestCutOffMonitorCatchesUp(t *testing.T) {
	l := line("threshold=0").CacheSize(1, 0)
	for item := range 8 { // a new favourite in each period
		ask(l, time.Duration(item+3)*sec, 3, uint32(item+1), item+1)
	}
	l.Drop = func(p simtest.Packet) bool { return p.At < 12*sec && p.To == 1 && p.Header.Flags.Has(ndn.Message) }
	r := l.Ask(30*sec, 2, 8).Ask(30*sec, 2, 5).Run(t)
	r.Expect(t, 30*sec, 31*sec, "1>0 interest", "1>0 interest /p0/8/seg=0 for 0")
	expectCounts(t, r, map[string]uint64{"changes": 8})
}

func TestBurstsFitTheQueues(t *testing.T) {
	l := everything(line("threshold=0", "monitors=ingress").CacheSize(600), 4200, 20*sec).
		Links(impair.Profile{Delay: ms, Rate: 20e6, Queue: 64 << 10})
	r := l.Run(t)
	expectCounts(t, r, map[string]uint64{"message_timeouts": 0, "prefetch_retries": 0})
	if r.Metric("cache_hits") != 4200 {
		t.Errorf("%v hits, want 4200", r.Metric("cache_hits"))
	}
}

func TestDamagedAndForgedMessagesAreIgnored(t *testing.T) {
	for name, spoil := range map[string]func(*ndn.Data){
		"damaged": func(d *ndn.Data) { d.Content[len(d.Content)-1] ^= 1 },
		"forged":  func(d *ndn.Data) { *d = *ndn.SignHMAC(d, d.Name, []byte("another key")) },
	} {
		l := finish(line().CacheSize(1, 4).Ask(0, 3, 7), 2900*ms)
		l.Drop = func(p simtest.Packet) bool {
			if p.At < 1100*ms && p.String() == "3>4 message /ctl/comon/command for 4" {
				spoil(p.Data)
			}
			return false
		}
		t.Run(name, func(t *testing.T) {
			r := l.Run(t)
			r.Expect(t, 0, 1500*ms, "fetch")
			expectCounts(t, r, map[string]uint64{"bad_signatures": 1, "prefetches": 1})
		})
	}
}

func TestOneRouter(t *testing.T) {
	for size := range 2 {
		r := simtest.New(1).Scheme("comon", "period=1s").CacheSize(size).Ask(0, 0, 7).Ask(5*sec, 0, 7).Run(t)
		if got := r.Metric("cache_hits"); got != float64(size) {
			t.Errorf("a cache of %d had %v hits", size, got)
		}
	}
}

func TestRandomLabs(t *testing.T) {
	for seed := range uint64(36) {
		mar, strategy, lossy := []string{"v1", "v2", "none"}[seed%3], forwarder.Strategies()[seed/3%3], seed/9%2 == 1
		t.Run(fmt.Sprint(seed, mar, strategy), func(t *testing.T) {
			const requests = 600
			l := simtest.Random(seed, requests).Scheme("comon", "mar="+mar, "period=100ms", "threshold=0", fmt.Sprint("share=", float64(seed%4)/6))
			l.Config.Forwarding = strategy
			for i := range l.Requests {
				l.Requests[i].Measured = true
			}
			for i := range l.Network.Links {
				if link := &l.Network.Links[i]; lossy {
					link.AB.Loss, link.BA.Loss = 0.02, 0.02
				}
			}
			l.Ask(40*sec, 0, 1) // keeps the window open
			r := l.Run(t)
			if r.Metric("failed") != 0 || r.Metric("cache_hits") == 0 {
				t.Errorf("%v failed and %v hit", r.Metric("failed"), r.Metric("cache_hits"))
			}
			if n := count(r, "monitored"); n > requests+1 || n < requests && !lossy && mar != "none" {
				t.Errorf("%d requests were counted of %d", n, requests)
			}
			expectCounts(t, r, map[string]uint64{"bad_signatures": 0, "bad_messages": 0})
			l.Encode = true
			if !reflect.DeepEqual(r.Logs, l.Run(t).Logs) {
				t.Error("the logs differ once packets are encoded")
			}
		})
	}
}
