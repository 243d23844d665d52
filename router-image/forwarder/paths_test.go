package forwarder

import (
	"fmt"
	"testing"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// hookLog records which of a scheme's hooks an Interest reaches.
type hookLog struct{ calls string }

func (l *hookLog) OnInterest(*scheme.Interest) { l.calls += "interest " }
func (l *hookLog) OnMiss(*scheme.Interest)     { l.calls += "miss " }
func (l *hookLog) OnJoin(*scheme.Interest)     { l.calls += "join " }

func TestTheSchemeSeesAllButConfinedInterests(t *testing.T) {
	const all = "interest miss interest miss join "
	for uri, want := range map[string]string{"/p0/x": all, "/app/x": all, "/localhop/app": ""} {
		b := newGuestBench(t)
		log := &hookLog{}
		b.hooks.interest, b.hooks.miss, b.hooks.join = log, log, log
		if b.joins(0, b.ask(uri, 1)) || !b.joins(1, b.ask(uri, 2)) {
			t.Errorf("%s: only the second Interest should join", uri)
		}
		if log.calls != want {
			t.Errorf("%s: the hooks called are %q, want %q", uri, log.calls, want)
		}
	}
}

func TestOnlyAReplaysEntriesCountTowardItsLimit(t *testing.T) {
	b := newBench(t)
	b.step(0, 0, b.ask("/a/before", 1), "interest /a/before >2")
	b.out = discard{}
	for i := range maxPending - 1 {
		p := b.ask(fmt.Sprint("/p0/", i), 1)
		b.Receive(0, 0, &p)
	}
	b.out = b
	b.step(0, 0, b.ask("/p0/last", 1), "interest /p0/last >2")
	b.step(0, 0, b.ask("/p0/over", 1), "nack50#1 /p0/over >0")
	b.step(0, 1, b.ask("/p0/last", 2))
	b.step(0, 0, b.ask("/a/after", 1), "interest /a/after >2")
}

func TestAnAppInterestDoesNotJoinTheEntryThatItPushedOut(t *testing.T) {
	b := newBench(t)
	fresh := func(p *ndn.Packet) { p.Interest.MustBeFresh = true }
	b.step(0, 0, with(b.ask("/a/x", 1), fresh, token("oldest")), "interest /a/x >2")
	for i := range mostPerName - 1 {
		b.joins(0, with(b.ask("/a/x", 2), token(fmt.Sprint(i))))
	}
	b.step(0, 0, with(b.ask("/a/x", 3), fresh, token("newest")), "interest /a/x >2")
}

func TestAnInterestFromTheRoutersOwnSourceIsHandedOver(t *testing.T) {
	for _, uri := range []string{"/p0/x", "/a/x"} {
		b := newBench(t)
		b.SetRoutes([]Route{{Prefix: b.name(uri).Parent(), Face: 1}}, nil)
		b.step(0, 1, b.ask(uri, 1), "interest "+uri+" >2")
		if target := targetOf(&b.last.Header); target != 3 {
			t.Errorf("%s is steered to %d, want 3", uri, target)
		}
	}
}
