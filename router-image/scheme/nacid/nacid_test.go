package nacid_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/app"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/nodelog"
)

const (
	ms  = time.Millisecond
	sec = time.Second
)

// withCaches reshuffles once a second, and gives only the named routers a store.
func withCaches(l *simtest.Lab, size int, routers []int, params ...string) *simtest.Lab {
	return l.Scheme("nacid", append([]string{"period=1s", "slot=1s"}, params...)...).CacheSize(0).CacheSize(size, routers...)
}

func counter(r *simtest.Result, router int, name string) uint64 {
	return r.Logs[router].End.Router.Scheme[name]
}

// stored lists the items, up to 99, in a router's store at the last request.
func stored(r *simtest.Result, router int) (items []uint32) {
	for item := range uint32(100) {
		if slices.Contains(r.Logs[router].End.Router.Stored, (&app.Request{Item: item}).Name().Hash()) {
			items = append(items, item)
		}
	}
	return items
}

func askOften(l *simtest.Lab, at time.Duration, router int, item uint32, times int) {
	for i := range times {
		l.Ask(at+time.Duration(i)*20*ms, router, item)
	}
}

func last(r *simtest.Result) nodelog.Request {
	all := r.Requests()
	return all[len(all)-1]
}

func TestAdvertTravelsRangeHopsOnceAPeriod(t *testing.T) {
	r := withCaches(simtest.Line(6), 4, []int{1}, "range=3").Ask(5*sec, 0, 1).Run(t)
	first := r.Packets[0].At
	const advert = " message /ctl/nacid/advert"
	for _, at := range []time.Duration{first, first + sec} {
		r.Expect(t, at, at+sec, "message", "1>0"+advert, "1>2"+advert, "2>3"+advert, "3>4"+advert)
	}
}

func TestReshufflesAreStaggered(t *testing.T) {
	r := simtest.Line(8).Scheme("nacid", "range=1").Ask(200*sec, 0, 1).Run(t)
	phases := map[time.Duration]bool{}
	for _, p := range r.Packets {
		phases[p.At] = true
	}
	if len(phases) != 8 {
		t.Fatalf("8 routers advertised at %d times in the first 200 s", len(phases))
	}
}

func TestPeriodScalesWithTheRate(t *testing.T) {
	l := simtest.Line(2).Scheme("nacid").CacheSize(0, 0).Ask(7*sec, 0, 1)
	l.Config.ConsumerRate = 100
	if p := l.Run(t).Packets; p[1].At-p[0].At != 2*sec {
		t.Fatalf("adverts are %s apart, want 2s", p[1].At-p[0].At)
	}
}

func TestSteersToTheCheapestCopy(t *testing.T) {
	l := withCaches(simtest.Line(7), 4, []int{2, 5}).Ask(0, 6, 1)
	r := l.Ask(2*sec, 4, 1).Ask(3*sec, 4, 2).Ask(4*sec, 0, 1).Run(t)
	r.Expect(t, 2*sec, 3*sec, "/p0", "4>5 interest /p0/1/seg=0 for 5", "5>4 data /p0/1/seg=0")
	r.Expect(t, 3*sec, 3*sec+ms, "/p0", "4>3 interest /p0/2/seg=0") // not advertised
	if n := counter(r, 4, "steered"); n != 1 {
		t.Fatalf("steered %d times, want 1", n)
	}
}

func TestSteersPastANearerProducerUnlessToldNotTo(t *testing.T) {
	lab := func(params ...string) *simtest.Lab {
		return withCaches(simtest.Line(4), 4, []int{3}, params...).Ask(0, 3, 1).Ask(2*sec, 1, 1)
	}
	lab().Run(t).Expect(t, 2*sec, 3*sec, "interest", "1>2 interest /p0/1/seg=0 for 3", "2>3 interest /p0/1/seg=0 for 3")
	lab("steer=nearer").Run(t).Expect(t, 2*sec, 3*sec, "interest", "1>0 interest /p0/1/seg=0")
}

func TestCostIsThatOfTheFetch(t *testing.T) {
	// Router 0 has the producer and one place. Item 2 is asked for less, but router 4 advertises it.
	for steer, want := range map[string]uint32{"any": 2, "nearer": 1} {
		l := withCaches(simtest.Line(5), 4, []int{4}, "slot=1h", "steer="+steer).CacheSize(1, 0)
		askOften(l, 0, 0, 1, 3)
		r := l.Ask(sec, 4, 2).Ask(3*sec, 0, 2).Ask(4*sec, 0, 9).Run(t)
		if got := stored(r, 0); !slices.Equal(got, []uint32{want}) {
			t.Errorf("with steer=%s the store holds %v, want %d", steer, got, want)
		}
	}
}

// Routers 2, 1 and 3 are the figure's R1, R2 and R3. R3's filter of one byte is full.
func TestFigure9(t *testing.T) {
	l := simtest.New(5, [2]int{0, 1}, [2]int{1, 2}, [2]int{1, 3}, [2]int{1, 4})
	withCaches(l, 8, []int{3}, "filter_bytes=1", "hashes=32")
	for item := range uint32(6) {
		l.Ask(0, 3, item+1)
	}
	r := l.Ask(2*sec, 2, 99).Ask(2*sec+ms/2, 4, 99).Ask(3*sec, 3, 1).Run(t)
	const name = " /p0/99/seg=0"
	r.Expect(t, 2*sec, 3*sec, name,
		"2>1 interest"+name+" for 3", "4>1 interest"+name+" for 3", "1>3 interest"+name+" for 3",
		"3>1 interest"+name, "1>0 interest"+name,
		"0>1 data"+name, "1>2 data"+name, "1>4 data"+name, "1>3 data"+name)
	for _, request := range r.Requests() {
		if request.At < 3*sec && (request.Outcome != nodelog.FromOrigin || request.Tries != 1) {
			t.Errorf("%+v: want the producer's answer at the first try", request)
		}
	}
	for _, p := range r.Packets {
		if p.At >= 2*sec && p.Kind == ndn.KindInterest && p.Header.Flags.Has(ndn.Solo) == p.Header.Flags.Has(ndn.Steered) {
			t.Errorf("%s: aggregation must be on toward R3 and off from there", p)
		}
	}
	if n := counter(r, 3, "bloom_false_positives"); n != 1 {
		t.Fatalf("%d false positives, want 1", n)
	}
}

func TestRedirectedInterestJoinsNoOther(t *testing.T) {
	l := withCaches(simtest.Line(4), 8, []int{3}, "filter_bytes=1", "hashes=32", "range=1")
	for item := range uint32(6) {
		l.Ask(0, 3, item+1)
	}
	// Router 1 hears no advert, and its own Interest is pending when the other comes by.
	r := l.Ask(2*sec, 2, 99).Ask(2*sec+5*ms/2, 1, 99).Run(t)
	r.Expect(t, 2*sec, 3*sec, "1>0 interest", "1>0 interest /p0/99/seg=0", "1>0 interest /p0/99/seg=0")
}

func TestAdvertSurvivesLossAndThenExpires(t *testing.T) {
	l := withCaches(simtest.Line(4), 4, []int{3}).Ask(0, 3, 1).Ask(4*sec-10*ms, 2, 1).Ask(7*sec, 2, 1)
	l.Drop = func(p simtest.Packet) bool { return p.At > 2*sec && p.Name().String() == "/ctl/nacid/advert" }
	l.Run(t).Expect(t, 3*sec, 7*sec+ms, "interest", "2>3 interest /p0/1/seg=0 for 3", "2>1 interest /p0/1/seg=0")
}

func TestRetryAvoidsADeadNeighbour(t *testing.T) {
	l := withCaches(simtest.Line(4), 4, []int{3}).Ask(0, 3, 1).Ask(2*sec, 2, 1)
	l.Drop = func(p simtest.Packet) bool { return p.At >= 2*sec && p.To == 3 }
	if got := last(l.Run(t)); got.Outcome != nodelog.FromOrigin || got.Tries != 2 {
		t.Fatalf("%+v: want the producer's answer at the second try", got)
	}
}

func TestBenefitIsCostTimesDemand(t *testing.T) {
	// Router 4 has one place. Item 1 is a hop away at router 5; item 2 is 5 hops away.
	for asks, want := range map[int]uint32{4: 2, 5: 2, 6: 1} {
		l := withCaches(simtest.Line(6), 4, []int{5}, "slot=1h").CacheSize(1, 4)
		l.Ask(0, 5, 1) // one of the asks, as it passes router 4
		askOften(l, 2*sec, 4, 1, asks-1)
		r := l.Ask(2*sec+500*ms, 4, 2).Ask(3*sec, 0, 9).Run(t)
		if got := stored(r, 4); !slices.Equal(got, []uint32{want}) {
			t.Errorf("after %d asks for item 1 the store holds %v, want %d", asks, got, want)
		}
	}
}

func TestLongTermChunksStayUntilTheReshuffle(t *testing.T) {
	lab := func() *simtest.Lab {
		return simtest.Line(2).Scheme("nacid", "period=100s", "slot=1h").CacheSize(0, 0).CacheSize(4, 1)
	}
	reshuffle := lab().Ask(100*sec, 0, 9).Run(t).Packets[0].At + 100*sec
	for end, want := range map[time.Duration][]uint32{50 * sec: {2, 3, 4, 6}, 150 * sec: {3, 4, 6, 7}} {
		l := lab()
		for item := uint32(1); item <= 7; item++ {
			at := time.Duration(item) * sec
			switch {
			case item <= 4:
				at += reshuffle - 10*sec
			case item <= 6:
				at += reshuffle // both beat every long-term chunk, but share one place
			default:
				at += reshuffle + 100*sec
			}
			if at < reshuffle+end {
				askOften(l, at, 1, item, int(item))
			}
		}
		if got := stored(l.Ask(reshuffle+end, 0, 9).Run(t), 1); !slices.Equal(got, want) {
			t.Errorf("%s after the reshuffle the store holds %v, want %v", end, got, want)
		}
	}
}

func TestPurge(t *testing.T) {
	for lost := range 4 {
		l := withCaches(simtest.Line(4), 4, []int{3}, "range=1")
		l.Encode = lost == 1
		l.Config.Catalog.UpdateEvery = 10 * sec
		seen := 0
		l.Drop = func(p simtest.Packet) bool {
			if p.To != 3 || p.Name().String() != "/ctl/nacid/purge" {
				return false
			}
			seen++
			return seen <= lost
		}
		r := l.Ask(0, 3, 1).Ask(10*sec+500*ms, 3, 1).Run(t)
		want := nodelog.FromOrigin
		if lost == 3 {
			want = nodelog.FromCache
		}
		if got := last(r).Outcome; got != want || seen != 3 {
			t.Errorf("with %d of %d purges lost the answer came from %s, want %s and 3 purges", lost, seen, got, want)
		}
	}
}

func TestRepeatedPurgeSparesFreshCopies(t *testing.T) {
	l := withCaches(simtest.Line(2), 4, []int{1})
	l.Config.Catalog.UpdateEvery = 10 * sec
	askOften(l, 0, 1, 1, 1000)
	r := l.Run(t)
	if purged, fetched := counter(r, 1, "purged"), r.Logs[0].End.Producer.Served; purged != 2 || fetched != 3 {
		t.Fatalf("two updates gave %d purged copies and %d fetches, want 2 and 3", purged, fetched)
	}
}

func TestRandomLabs(t *testing.T) {
	var steered, falsePositives, purged uint64
	for seed := range uint64(36) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			run := func(encode bool) *simtest.Result {
				l := simtest.Random(seed, 600).Scheme("nacid", "period=100ms", "slot=100ms",
					"steer="+[]string{"any", "nearer"}[seed/4%2], "spread="+[]string{"tree", "flood"}[seed/2%2],
					"predictor="+[]string{"sma", "ewma", "ar"}[seed/3%3], fmt.Sprint("filter_bytes=", 1+seed%4*5), "tracked=30")
				l.Encode, l.Config.Forwarding = encode, forwarder.Strategies()[seed%3]
				l.Config.Catalog.UpdateEvery = time.Duration(seed/9%2) * sec
				for i := range l.Network.Links {
					link := &l.Network.Links[i]
					link.AB.Loss, link.BA.Loss = 0.02*float64(seed/18), 0.02*float64(seed/18)
				}
				return l.Run(t)
			}
			r := run(false)
			for _, request := range r.Requests() {
				if request.Outcome == nodelog.Failed || (seed < 18 && request.Tries > 1) {
					t.Fatalf("%+v", request)
				}
			}
			if !reflect.DeepEqual(r.Logs, run(true).Logs) {
				t.Fatal("the logs differ when packets are encoded")
			}
			for i := range r.Logs {
				steered += counter(r, i, "steered")
				falsePositives += counter(r, i, "bloom_false_positives")
				purged += counter(r, i, "purged")
			}
		})
	}
	if falsePositives == 0 || steered <= falsePositives || purged == 0 {
		t.Fatalf("the labs missed a mechanism: %d steered, %d false positives, %d purged", steered, falsePositives, purged)
	}
}
