package forwarder

import (
	"fmt"
	"testing"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// fixedAdmission gives all Data the same answer, and counts the calls of its hooks.
type fixedAdmission struct {
	admits           bool
	asked, delivered int
}

func (s *fixedAdmission) Admit(*scheme.Delivery) bool {
	s.asked++
	return s.admits
}

func (s *fixedAdmission) OnDelivered(*scheme.Delivery) { s.delivered++ }

func TestDataIsStoredOnlyIfSchemeAndProducerAgree(t *testing.T) {
	sources := map[string]struct {
		uri     string
		face    int
		flags   ndn.Flags
		foreign bool
	}{
		"a link":                     {uri: "/p0/x", face: 2, flags: ndn.FromProducer},
		"a neighbour's store":        {uri: "/p0/x", face: 2, flags: ndn.FromCache},
		"a link, for an application": {uri: "/a/x", face: 2},
		"a foreign router":           {uri: "/p0/x", face: 2, foreign: true},
		"the router's own producer":  {uri: "/here/x", face: ProducerFace, flags: ndn.FromProducer},
		"a guest":                    {uri: "/app/x", face: server},
		"a push":                     {uri: "/p0/x", face: 2, flags: ndn.Pushed},
	}
	for title, source := range sources {
		for _, c := range []struct{ admits, noCache, stored bool }{
			{admits: true, stored: true},
			{admits: true, noCache: true},
			{noCache: true},
			{},
		} {
			t.Run(fmt.Sprintf("%s %+v", title, c), func(t *testing.T) {
				b := newGuestBench(t)
				b.foreign = []bool{false, false, source.foreign, false}
				admission := &fixedAdmission{admits: c.admits}
				b.hooks.Scheme = admission
				b.hooks.delivered = admission
				forwarded := fmt.Sprint("interest ", source.uri, " >", source.face)
				answered := "data " + source.uri + " >0"
				data := b.answer(source.uri)
				data.Header = ndn.Header{Flags: source.flags, NoCache: c.noCache}

				b.step(0, 0, b.ask(source.uri, 1), forwarded)
				b.step(1*ms, source.face, data, answered)
				if b.last.Header.NoCache != c.noCache {
					t.Errorf("the next router gets NoCache = %t", b.last.Header.NoCache)
				}
				if admission.asked != 1 || admission.delivered != 1 {
					t.Errorf("the scheme must see the Data once in each hook, but has %+v", *admission)
				}

				want := forwarded
				if c.stored {
					want = answered
				}
				b.step(2*ms, 0, b.ask(source.uri, 2), want)
			})
		}
	}
}

func TestNoCacheReachesRoutersButNotGuests(t *testing.T) {
	for _, order := range [][2]int{{client, 0}, {0, client}} {
		b := newGuestBench(t)
		data := b.answer("/a/x")
		data.Header.NoCache = true

		b.step(0, order[0], b.ask("/a/x", 1), "interest /a/x >2")
		b.step(0, order[1], b.ask("/a/x", 2))
		b.step(1*ms, 2, data, fmt.Sprint("data /a/x >", order[0]), fmt.Sprint("data /a/x >", order[1]))
		if want := order[1] != client; b.last.Header.NoCache != want {
			t.Errorf("face %d gets NoCache = %t", order[1], !want)
		}
	}
}

func TestAnUnaskedPushHonoursNoCache(t *testing.T) {
	for noCache, want := range map[bool]string{false: "data /p0/x >0", true: "interest /p0/x >2"} {
		b := newBench(t)
		pushed := b.answer("/p0/x")
		pushed.Header = ndn.Header{Flags: ndn.Pushed, NoCache: noCache}

		b.step(0, 1, pushed)
		b.step(1*ms, 0, b.ask("/p0/x", 1), want)
	}
}

// passer passes on each push that it gets.
type passer struct{ services }

func (p passer) Admit(d *scheme.Delivery) bool {
	p.PassOn(3, d)
	return false
}

func TestPassingOnKeepsNoCache(t *testing.T) {
	for _, noCache := range []bool{true, false} {
		b := newBench(t)
		b.hooks.Scheme = passer{services{b.Forwarder}}
		pushed := b.answer("/p0/x")
		pushed.Header = ndn.Header{Flags: ndn.Pushed, NoCache: noCache}

		b.step(0, 1, pushed, "data /p0/x >3")
		if b.last.Header.NoCache != noCache {
			t.Errorf("NoCache = %t is passed on as %t", noCache, !noCache)
		}
	}
}
