package forwarder

import (
	"fmt"
	"testing"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// interestEditor is a scheme's hook that edits each Interest.
type interestEditor func(*scheme.Interest)

func (e interestEditor) OnInterest(in *scheme.Interest) { e(in) }

// lookupCounts are the totals that the hit ratio and the skip error ratio of a router come from.
type lookupCounts struct{ lookups, hits, skipped, skipErrors uint64 }

func (b *bench) expectLookups(want lookupCounts) {
	b.t.Helper()
	r := b.totals()
	got := lookupCounts{lookups: r.Lookups, hits: r.StoreHits, skipped: r.Skipped, skipErrors: r.SkipErrors}
	if got != want {
		b.t.Errorf("it counts %+v, want %+v", got, want)
	}
}

func TestOnlyMeasuredFirstTriesCountAtTheStore(t *testing.T) {
	tries := map[string]struct {
		flags         ndn.Flags
		byTime, begun bool
		counts        bool
	}{
		"a measured first try":        {flags: ndn.Measured, begun: true, counts: true},
		"a measured retry":            {flags: ndn.Measured | ndn.Retry, begun: true},
		"a first try of the warm-up":  {begun: true},
		"a retry of the warm-up":      {flags: ndn.Retry, begun: true},
		"a scheme's fetch":            {flags: ndn.Control, begun: true},
		"by time, a first try":        {byTime: true, begun: true, counts: true},
		"by time, a retry":            {flags: ndn.Retry, byTime: true, begun: true},
		"by time, a fetch":            {flags: ndn.Control, byTime: true, begun: true},
		"by time, before it measures": {byTime: true},
	}
	outcomes := map[string]struct {
		uri    string
		skip   bool
		counts lookupCounts
	}{
		"misses":         {uri: "/p0/absent", counts: lookupCounts{lookups: 1}},
		"hits":           {uri: "/p0/held", counts: lookupCounts{lookups: 1, hits: 1}},
		"skips":          {uri: "/p0/absent", skip: true, counts: lookupCounts{skipped: 1}},
		"skips in error": {uri: "/p0/held", skip: true, counts: lookupCounts{skipped: 1, skipErrors: 1}},
	}
	for who, try := range tries {
		for what, outcome := range outcomes {
			for _, face := range []int{ConsumerFace, 0} {
				t.Run(fmt.Sprint(who, " ", what, " from face ", face), func(t *testing.T) {
					b := newBench(t)
					b.store.Insert(0, b.answer("/p0/held").Data)
					b.hooks.interest = interestEditor(func(in *scheme.Interest) { in.Skip = outcome.skip })
					b.meter.byTime = try.byTime
					if try.begun {
						b.Measure(0, true)
					}
					p := b.ask(outcome.uri, 1)
					p.Header.Flags = try.flags

					// Whether it counts has no bearing on who answers it.
					sent := "interest " + outcome.uri + " >2"
					if outcome.counts.hits > 0 {
						sent = fmt.Sprint("data ", outcome.uri, " >", face)
					}
					b.step(0, face, p, sent)

					var want lookupCounts
					if try.counts {
						want = outcome.counts
					}
					b.expectLookups(want)
				})
			}
		}
	}
}

func TestARetryIsNotCountedAtTheNextRouter(t *testing.T) {
	first, next := newBench(t), newBench(t)
	p := first.ask("/p0/x", 1)
	p.Header.Flags = ndn.Measured
	first.step(0, ConsumerFace, p, "interest /p0/x >2")
	next.step(0, 0, first.last, "interest /p0/x >2")

	p = first.ask("/p0/x", 2)
	p.Header.Flags = ndn.Measured | ndn.Retry
	first.step(600*ms, ConsumerFace, p, "interest /p0/x >2")
	next.step(600*ms, 0, first.last, "interest /p0/x >2")

	first.expectLookups(lookupCounts{lookups: 1})
	next.expectLookups(lookupCounts{lookups: 1})
}

// A guest cannot set the Retry flag, so the router has to tell its retries from its other Interests.
func TestAGuestsRetryIsNotALookup(t *testing.T) {
	for title, c := range map[string]struct {
		face    int
		edits   []edit
		lookups uint64
	}{
		"the same again": {face: client, lookups: 1},
		"another guest":  {face: remote, lookups: 2},
		"another token":  {face: client, edits: []edit{token("other")}, lookups: 2},
		"other hints":    {face: client, edits: []edit{newBench(t).hints("/a/1")}, lookups: 2},
		"other selector": {face: client, edits: []edit{func(p *ndn.Packet) { p.Interest.MustBeFresh = true }}, lookups: 2},
	} {
		t.Run(title, func(t *testing.T) {
			b := newGuestBench(t)
			b.meter.byTime = true
			b.Measure(0, true)
			b.step(0, client, b.ask("/a/x", 1), "interest /a/x >2")

			second := with(b.ask("/a/x", 2), c.edits...)
			b.Receive(100*ms, c.face, &second)
			b.expectLookups(lookupCounts{lookups: c.lookups})
		})
	}
}

func TestAnInterestThatJoinsIsALookup(t *testing.T) {
	b := newBench(t)
	measured := func(p *ndn.Packet) { p.Header.Flags = ndn.Measured }
	b.step(0, 0, with(b.ask("/p0/x", 1), measured), "interest /p0/x >2")
	b.step(0, 1, with(b.ask("/p0/x", 2), measured))
	b.expectLookups(lookupCounts{lookups: 2})
}
