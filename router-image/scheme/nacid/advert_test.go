package nacid_test

import (
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/nodelog"
)

func TestAdvertGoesDownATreeOrFloods(t *testing.T) {
	lab := func(params ...string) *simtest.Result {
		return withCaches(simtest.New(3, [2]int{0, 1}, [2]int{1, 2}, [2]int{0, 2}), 4, []int{0}, params...).Ask(3*sec, 0, 1).Run(t)
	}
	const advert = " message /ctl/nacid/advert"
	r := lab()
	r.Expect(t, 0, r.Packets[0].At+sec, "message", "0>1"+advert, "0>2"+advert)
	r = lab("spread=flood")
	r.Expect(t, 0, r.Packets[0].At+sec, "message", "0>1"+advert, "0>2"+advert, "1>2"+advert, "2>1"+advert)
}

// askBigAdvert has router 2 advertise 40 chunks in a filter of several parts, and router 1 ask for them.
func askBigAdvert(t *testing.T, l *simtest.Lab, filterBytes string) (hits int) {
	t.Helper()
	withCaches(l, 80, []int{2}, "filter_bytes="+filterBytes, "expiry=100")
	l.Encode = true
	for item := range uint32(40) {
		at := time.Duration(item) * 5 * ms
		l.Ask(at, 2, item+1).Ask(6*sec+at, 1, item+1)
	}
	for _, request := range l.Run(t).Requests() {
		if request.Outcome == nodelog.FromCache {
			hits++
		}
	}
	return hits
}

func TestLostPartOfAnAdvertHidesOnlyItsOwnChunks(t *testing.T) {
	for _, tc := range []struct{ lostFrom, least, most int }{{100, 40, 40}, {0, 24, 36}, {12, 40, 40}} {
		l, sent := simtest.Line(3), 0
		l.Drop = func(p simtest.Packet) bool {
			if p.From != 2 || p.Name().String() != "/ctl/nacid/advert" {
				return false
			}
			sent++
			return sent > tc.lostFrom && sent%4 == 2
		}
		if hits := askBigAdvert(t, l, "30000"); hits < tc.least || hits > tc.most {
			t.Errorf("with one part of four lost after message %d, %d of 40 hit, want %d to %d", tc.lostFrom, hits, tc.least, tc.most)
		}
	}
}

func TestPartsOfAnAdvertDoNotOverflowAQueue(t *testing.T) {
	l := simtest.Line(3).Links(impair.Profile{Delay: ms, Rate: 100e6, Queue: 20_000})
	if hits := askBigAdvert(t, l, "150000"); hits != 40 {
		t.Fatalf("%d of 40 hit", hits)
	}
}

func TestAdvertsNameOnlyCopiesLikelyToBeFresh(t *testing.T) {
	for _, tc := range []struct {
		why       string
		freshness time.Duration
		asks      int
		advertise string
		steered   uint64
	}{
		{"it has expired", 3 * sec, 1, "fresh", 0},
		{"all are advertised", 3 * sec, 1, "all", 1},
		{"it is fresh", 30 * sec, 1, "fresh", 1},
		{"requests keep it fresh", 500 * ms, 490, "fresh", 1},
		{"Interests take any copy", 0, 1, "fresh", 1},
	} {
		l := withCaches(simtest.Line(4), 4, []int{3}, "slot=200ms", "advertise="+tc.advertise)
		l.Config.Catalog.Freshness = tc.freshness
		askOften(l, 0, 3, 1, tc.asks)
		if got := counter(l.Ask(10*sec, 2, 1).Run(t), 2, "steered"); got != tc.steered {
			t.Errorf("steered %d times to a copy, want %d, as %s", got, tc.steered, tc.why)
		}
	}
}
