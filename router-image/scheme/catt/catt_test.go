package catt_test

import (
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
)

const (
	second = time.Second
	name   = " /p0/1/seg=0"
)

// lab is a line of 6 whose only cache, at the far end from the producer, gets item 1 at once.
func lab() *simtest.Lab {
	return simtest.Line(6).Scheme("catt").CacheSize(0).CacheSize(1, 5).Ask(0, 5, 1)
}

func TestACopyDrawsInterestsWithinRange(t *testing.T) {
	result := lab().Ask(5*second, 3, 1).Ask(6*second, 2, 1).Run(t)
	result.Expect(t, 0, 5*second, "message", "5>4 message /ctl/catt/advert", "4>3 message /ctl/catt/advert")
	result.Expect(t, 5*second, 6*second, "", "3>4 interest"+name+" for 5", "4>5 interest"+name+" for 5", "5>4 data"+name, "4>3 data"+name)
	result.Expect(t, 6*second, 7*second, "interest", "2>1 interest"+name, "1>0 interest"+name)
	if result.Metric("control_bytes") == 0 {
		t.Error("adverts were not counted")
	}
}

func TestANearerProducerWins(t *testing.T) {
	lab().Producers(2).Ask(5*second, 3, 1).Run(t).Expect(t, 5*second, 6*second, "interest", "3>2 interest"+name)
}

func TestATieGoesWhereMoreCopiesLie(t *testing.T) {
	// The producer, at 0, is 3 links from router 3, which has copies at 4 and, twice, by 5.
	l := simtest.New(7, [2]int{0, 1}, [2]int{1, 2}, [2]int{2, 3}, [2]int{3, 4}, [2]int{3, 5}, [2]int{5, 6})
	l.Scheme("catt").CacheSize(0, 0, 1, 2, 3).Ask(0, 4, 1).Ask(0, 5, 1).Ask(5*second, 6, 1).Ask(10*second, 3, 1)
	l.Run(t).Expect(t, 10*second, 11*second, "interest", "3>5 interest"+name+" for 5")
}

func TestAnEvictedCopyIsWithdrawn(t *testing.T) {
	lab().Ask(3*second, 5, 2).Ask(6*second, 4, 1).Run(t).Expect(t, 6*second, 7*second, " for ")
}

func dropAdverts(l *simtest.Lab, from, until time.Duration) *simtest.Lab {
	l.Drop = func(p simtest.Packet) bool {
		return p.At >= from && p.At < until && strings.Contains(p.String(), "message")
	}
	return l
}

func TestALostAdvertIsMadeUpFor(t *testing.T) {
	result := dropAdverts(lab(), 0, 5*second).Ask(6*second, 4, 1).Ask(25*second, 4, 1).Run(t)
	result.Expect(t, 0, 25*second, " for ")
	result.Expect(t, 25*second, 26*second, " for ", "4>5 interest"+name+" for 5")
}

func TestALostWithdrawalMisleadsUntilItExpires(t *testing.T) {
	for at, detours := range map[time.Duration]int{6 * second: 1, 90 * second: 0} {
		result := dropAdverts(lab(), 3*second, time.Hour).Ask(3*second, 5, 2).Ask(at, 4, 1).Run(t)
		if got := result.Trace(at, time.Hour, " for "); len(got) != detours {
			t.Errorf("at %s: %v, want %d detours", at, got, detours)
		}
		if r := result.Requests()[2]; r.Source != 0 || r.Tries != 1 {
			t.Errorf("at %s the producer should answer at the first try: %+v", at, r)
		}
	}
}
