package forwarder

import (
	"fmt"
	"testing"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// joinTerms is what decides whether two Interests for one name share a PIT entry.
type joinTerms struct {
	leg     uint8
	target  int
	retrace bool
	solo    bool
	kind    string // a key of interestKinds
}

// interestKinds turn a replayed Interest into others for the same name. No two may share an entry.
func interestKinds(b *bench) map[string]edit {
	digest := (&ndn.Data{}).ImplicitDigest()
	return map[string]edit{
		"replayed":    func(*ndn.Packet) {},
		"application": lifetime(900 * ms),
		"by prefix":   func(p *ndn.Packet) { p.Interest.CanBePrefix = true },
		"fresh":       func(p *ndn.Packet) { p.Interest.MustBeFresh = true },
		"hinted":      b.hints("/a/1"),
		"by digest":   func(p *ndn.Packet) { p.Interest.Name = p.Interest.Name.Append(digest) },
	}
}

func (j joinTerms) header(p *ndn.Packet) {
	p.Header.Leg = j.leg
	if j.target != scheme.ToProducer {
		p.Header.Flags |= ndn.Steered
		p.Header.Target = int32(j.target)
	}
	if j.retrace {
		p.Header.Flags |= ndn.Retrace
	}
	if j.solo {
		p.Header.Flags |= ndn.Solo
	}
}

// joins hands the forwarder an Interest, and reports whether nothing went out for it.
func (b *bench) joins(face int, p ndn.Packet) bool {
	b.t.Helper()
	b.sent = nil
	b.Receive(0, face, &p)
	if len(b.sent) > 0 && b.last.Kind != ndn.KindInterest {
		b.t.Fatalf("the Interest was not forwarded: %q", b.sent)
	}
	return len(b.sent) == 0
}

func everyJoinTerms(kinds map[string]edit) []joinTerms {
	var all []joinTerms
	for kind := range kinds {
		for leg := range uint8(3) {
			// Router 3 has the producer, so the first two targets lie behind the same face.
			for _, target := range []int{scheme.ToProducer, 3, 4} {
				all = append(all,
					joinTerms{leg: leg, target: target, kind: kind},
					joinTerms{leg: leg, target: target, kind: kind, retrace: true},
					joinTerms{leg: leg, target: target, kind: kind, solo: true})
			}
		}
	}
	return all
}

func TestWhichInterestsJoin(t *testing.T) {
	kinds := interestKinds(newBench(t))
	all := everyJoinTerms(kinds)
	for _, pending := range all {
		for _, late := range all {
			b := newBench(t)
			if b.joins(0, with(b.ask("/p0/x", 1), pending.header, kinds[pending.kind])) {
				t.Fatalf("%+v was not forwarded", pending)
			}

			alike := pending.target == late.target && pending.retrace == late.retrace && pending.kind == late.kind
			want := alike && late.leg <= pending.leg && !late.solo
			got := b.joins(1, with(b.ask("/p0/x", 2), late.header, kinds[late.kind]))
			if got != want {
				t.Fatalf("with %+v pending, %+v joins: %t, want %t", pending, late, got, want)
			}
		}
	}
}

func TestANewTargetStartsANewLeg(t *testing.T) {
	for pendingLeg, want := range []bool{false, true, true} {
		b := newBench(t)
		b.hooks.interest = interestEditor(func(in *scheme.Interest) { in.Target = 4 })
		pending := joinTerms{leg: uint8(pendingLeg), target: 4}
		b.step(0, 0, with(b.ask("/p0/x", 1), pending.header), "interest /p0/x >3")

		got := b.joins(1, b.ask("/p0/x", 2))
		if got != want {
			t.Errorf("steered onto leg 1, it joins leg %d: %t, want %t", pendingLeg, got, want)
		}
		if !got && b.last.Header.Leg != 1 {
			t.Errorf("it leaves on leg %d, want 1", b.last.Header.Leg)
		}
	}
}

// Were it to join the entry of its own first leg, no Interest would be left to fetch the Data.
func TestAnInterestBackFromADetourDoesNotWaitForItself(t *testing.T) {
	b := newBench(t)
	b.step(0, 0, b.ask("/p0/x", 1), "interest /p0/x >2")
	returned := joinTerms{leg: 2, target: scheme.ToProducer}
	b.step(1*ms, 1, with(b.ask("/p0/x", 1), returned.header), "interest /p0/x >2")
	b.step(2*ms, 2, b.answer("/p0/x"), "data /p0/x >0", "data /p0/x >1")
}

func TestAnyEntryOfTheNameCanBeJoined(t *testing.T) {
	b := newBench(t)
	targets := []int{scheme.ToProducer, 3, 4}
	for face, want := range []bool{false, true} {
		for _, target := range targets {
			terms := joinTerms{target: target}
			if got := b.joins(face, with(b.ask("/p0/x", uint32(face)), terms.header)); got != want {
				t.Errorf("from face %d to %d it joins: %t, want %t", face, target, got, want)
			}
		}
	}
}

func TestOnlyFloodsThatStartHereJoinEachOther(t *testing.T) {
	for _, c := range []struct {
		pending, late int
		want          bool
	}{
		{pending: 0, late: 1},
		{pending: 0, late: ConsumerFace},
		{pending: ConsumerFace, late: 0},
		{pending: ConsumerFace, late: ConsumerFace, want: true},
	} {
		b := newBench(t)
		b.strategy = Flood
		b.joins(c.pending, b.ask("/p0/x", 1))
		if got := b.joins(c.late, b.ask("/p0/x", 2)); got != c.want {
			t.Errorf("%+v: it joins: %t", c, got)
		}
	}
}

func TestAnApplicationsInterestDoesNotJoinOneOnAnOldRoute(t *testing.T) {
	b := newBench(t)
	for _, face := range []int{2, 3} {
		b.SetRoutes([]Route{{Prefix: b.name("/moved"), Face: face}}, nil)
		b.step(0, face-2, b.ask("/moved/x", uint32(face)), fmt.Sprint("interest /moved/x >", face))
	}
}
