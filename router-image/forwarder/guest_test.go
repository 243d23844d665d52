package forwarder

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"ndnlab/router-image/ndn"
)

// The faces of a guestBench, as its steps show them.
const (
	server = -5 // has /app, /localhost/app and /localhop/app
	client = -6
	remote = -7 // is not local, and has /out, /localhost/out and /localhop/out
)

// newGuestBench also has /far announced behind faces 1 and 3.
func newGuestBench(t *testing.T) *bench {
	b := newBench(t)
	var own []Route
	for _, scope := range []string{"", "/localhost", "/localhop"} {
		own = append(own, Route{Prefix: b.name(scope + "/app"), Face: server}, Route{Prefix: b.name(scope + "/out"), Face: remote})
	}
	b.SetRoutes(own, []Announced{{b.name("/far"), 4}, {b.name("/far"), 2}, {b.name("/a/b/c"), 1}, {b.name("/localhop/far"), 2}, {b.name("/localhost/far"), 2}})
	for n := range 3 {
		b.OpenGuest(GuestFace(n), GuestFace(n) != remote)
	}
	return b
}

type edit func(*ndn.Packet)

func with(p ndn.Packet, edits ...edit) ndn.Packet {
	for _, e := range edits {
		e(&p)
	}
	return p
}

func token(t string) edit { return func(p *ndn.Packet) { p.Header.PitToken = t } }

func lifetime(d time.Duration) edit { return func(p *ndn.Packet) { p.Interest.Lifetime = d } }

func lastHop(p *ndn.Packet) { p.Interest.HopLimit, p.Interest.HasHopLimit = 1, true }

func nacked(p *ndn.Packet) { p.Kind, p.Header.NackReason = ndn.KindNack, ndn.NackNoRoute }

func (b *bench) hints(uris ...string) edit {
	return func(p *ndn.Packet) {
		p.Interest.Extra = &ndn.InterestExtra{}
		for _, uri := range uris {
			p.Interest.Extra.ForwardingHint = append(p.Interest.Extra.ForwardingHint, b.name(uri))
		}
	}
}

func TestWhereAnInterestGoes(t *testing.T) {
	hints := newBench(t).hints
	for _, c := range []struct {
		from       int
		uri        string
		edits      []edit
		want, drop string
	}{
		{0, "/app/x", nil, "interest >-5", ""},
		{client, "/far/x", nil, "interest >1", ""},
		{client, "/a/b/c/x", nil, "interest >0", ""},
		{client, "/a/b/x", nil, "interest >3", ""},
		{client, "/here/x", nil, "interest >-3", ""},
		{server, "/app/x", nil, "nack150#1 >-5", "no_route"},
		{1, "/far/x", nil, "nack150#1 >1", "no_route"},
		{GuestFace(9), "/app/x", nil, "", "out_of_scope"},

		{client, "/localhost/app", nil, "interest >-5", ""},
		{client, "/localhost/out", nil, "nack150#1 >-6", "out_of_scope"},
		{client, "/localhost/far", nil, "nack150#1 >-6", "out_of_scope"},
		{client, "/localhost/x", []edit{hints("/far")}, "nack150#1 >-6", "no_route"},
		{0, "/localhost/app", nil, "", "out_of_scope"},
		{remote, "/localhost/app", nil, "", "out_of_scope"},
		{client, "/localhop/far", nil, "interest >1", ""},
		{client, "/localhop/out", nil, "interest >-7", ""},
		{0, "/localhop/app", nil, "interest >-5", ""},
		{0, "/localhop/out", nil, "nack150#1 >0", "out_of_scope"},
		{remote, "/localhop/far", nil, "nack150#1 >-7", "out_of_scope"},
		{0, "/app/x", []edit{lastHop}, "interest >-5", ""},
		{0, "/out/x", []edit{lastHop}, "", "hop_limit"},

		{client, "/a/x", []edit{hints("/nowhere", "/far", "/a/b")}, "interest >1", ""},
		{client, "/a/x", []edit{hints("/nowhere")}, "interest >2", ""},
		{client, "/app/x", []edit{hints("/far")}, "interest >1", ""},
		{0, "/app/x", []edit{hints("/out")}, "interest >-5", ""},
		{0, "/far/x", []edit{hints("/app")}, "interest >-5", ""},
	} {
		t.Run(fmt.Sprint(c.from, c.uri), func(t *testing.T) {
			b := newGuestBench(t)
			var want []string
			if c.want != "" {
				want = append(want, strings.Replace(c.want, " ", " "+c.uri+" ", 1))
			}
			b.step(0, c.from, with(b.ask(c.uri, 1), c.edits...), want...)
			if drops := strings.Join(slices.Collect(maps.Keys(b.Totals().Drops)), " "); drops != c.drop {
				t.Errorf("the drops are %q, want %q", drops, c.drop)
			}
		})
	}
}

func TestRoutesFollowFacesAndLinksAndOutlastAStop(t *testing.T) {
	b := newGuestBench(t)
	b.SetRoutes([]Route{{b.name("/x"), server, 9}, {b.name("/x"), client, 2}, {b.name("/x"), 99, 0}, {b.name("/y"), 3, 0}},
		[]Announced{{b.name("/x"), 3}, {b.name("/x"), 2}, {b.name("/y"), 99}})
	expect := func(want string) {
		t.Helper()
		if got := fmt.Sprint(b.NextHops()); got != want {
			t.Fatalf("the next hops are %s, want %s", got, want)
		}
	}
	b.Stop(0)
	b.Start(0)
	expect("[{/a 2 1} {/a/b 3 1} {/x -6 2} {/x -5 9} {/y 3 0} {/p0 2 1} {/here -3 0}]")
	b.step(0, client, b.ask("/x/1", 1), "interest /x/1 >-5")
	if origin := (services{b.Forwarder}).Origin(b.name("/x/1")); origin != 0 {
		t.Errorf("the origin is %d", origin)
	}
	b.CloseGuest(client)
	b.CloseGuest(server)
	b.net.Avoid([]int{1, 3})
	expect("[{/a 2 1} {/x 2 1} {/p0 2 1} {/here -3 0}]")
	if origin := (services{b.Forwarder}).Origin(b.name("/x/1")); origin != 3 || b.pit.count != 0 {
		t.Errorf("the origin is %d, with %d entries", origin, b.pit.count)
	}
}

func TestOnlyTheGuestThatWasAskedAnswers(t *testing.T) {
	b := newGuestBench(t)
	b.step(0, 0, b.ask("/app/x", 1), "interest /app/x >-5")
	b.step(0, client, b.answer("/app/x"))
	b.step(0, client, with(b.ask("/app/x", 1), nacked))
	b.step(0, 1, with(b.ask("/app/x", 1), nacked))
	forged := func(p *ndn.Packet) { p.Header = ndn.Header{Flags: ndn.Pushed | ndn.FromCache, Source: 3, Hops: 9} }
	b.step(0, client, with(b.answer("/app/x"), forged))
	b.step(0, server, with(b.answer("/app/x"), forged), "data /app/x >0")
	if h := b.last.Header; h != (ndn.Header{Flags: ndn.FromProducer, Cause: 1, Hops: 1}) {
		t.Errorf("a guest's Data goes on with %+v", h)
	}
	b.step(0, client, b.ask("/app/x", 2), "data /app/x >-6")
	if h := b.last.Header; h != (ndn.Header{}) {
		t.Errorf("a guest gets the header %+v", h)
	}
	b.step(0, 0, with(b.ask("/app/y", 3), func(p *ndn.Packet) { p.Header.Leg = 2 }), "interest /app/y >-5")
	b.step(0, server, with(b.ask("/app/y", 3), nacked), "nack150#3 /app/y >0")
	if got := fmt.Sprint(b.Totals()); got != "{1 2 1 1 map[unsolicited:2]}" {
		t.Errorf("the totals are %s", got)
	}
}

func TestLocalhostIsNeitherCachedNorAnsweredFromOutside(t *testing.T) {
	b := newGuestBench(t)
	b.step(0, client, b.ask("/localhost/app", 1), "interest /localhost/app >-5")
	b.step(0, 0, b.answer("/localhost/app"))
	b.step(0, server, b.answer("/localhost/app"), "data /localhost/app >-6")
	if b.store.Len() > 0 {
		t.Error("it was cached")
	}
}

func TestEachTokenGetsItsData(t *testing.T) {
	b := newGuestBench(t)
	b.step(0, client, with(b.ask("/a/x", 1), token("one")), "interest /a/x >2")
	b.step(0, client, with(b.ask("/a/x", 2), token("two")))
	b.step(0, client, with(b.ask("/a/x", 3), token("two")))
	b.step(0, 2, b.answer("/a/x"), "data /a/x >-6", "data /a/x >-6")
	b.step(0, 0, with(b.ask("/p0/x", 1), token("one")), "interest /p0/x >2")
	b.step(0, 0, with(b.ask("/p0/x", 2), token("two")), "interest /p0/x >2")
	b.step(0, 2, b.answer("/p0/x"), "data /p0/x >0", "data /p0/x >0")
	if b.last.Header.PitToken != "two" {
		t.Errorf("the last token is %q", b.last.Header.PitToken)
	}
}

func TestDigestsAndHintsKeepInterestsApart(t *testing.T) {
	b := newGuestBench(t)
	data := b.answer("/a/x")
	right, wrong := data.Data.Name.Append(data.Data.ImplicitDigest()).String(), data.Data.Name.Append((&ndn.Data{}).ImplicitDigest()).String()
	b.step(0, 0, b.ask(wrong, 1), "interest "+wrong+" >2")
	b.step(0, 1, b.ask(right, 2), "interest "+right+" >2")
	b.step(0, client, with(b.ask("/a/x", 3), b.hints("/a/1")), "interest /a/x >2")
	b.step(0, remote, with(b.ask("/a/x", 4), b.hints("/a/2")), "interest /a/x >2")
	b.step(0, 3, with(b.ask("/a/x", 5), b.hints("/a/2")))
	b.step(0, 2, data, "data /a/x >1", "data /a/x >-6", "data /a/x >-7", "data /a/x >3")
	b.step(0, 2, with(b.ask(wrong, 1), nacked), "nack150#1 "+wrong+" >0")
}

func TestRetriesAndLifetimesOfApplications(t *testing.T) {
	b := newGuestBench(t)
	b.step(0, client, b.ask("/a/x", 1), "interest /a/x >2")
	b.step(retryGap-1, client, b.ask("/a/x", 2))
	b.step(retryGap, client, b.ask("/a/x", 3), "interest /a/x >2")
	if !b.last.Header.Flags.Has(ndn.Retry) {
		t.Error("a retry is not marked")
	}
	b.step(30*ms, 0, with(b.ask("/a/x", 4), lifetime(100*ms)))
	b.step(31*ms, 0, with(b.ask("/a/x", 5), lifetime(100*ms)), "interest /a/x >2")
	b.step(40*ms, 1, with(b.ask("/a/x", 6), lifetime(time.Hour)), "interest /a/x >2")
	b.step(2*time.Second, 2, b.answer("/a/x"), "data /a/x >1")
	b.step(2*time.Second, 1, with(b.ask("/a/y", 7), lifetime(time.Hour)), "interest /a/y >2")
	b.step(2*time.Second+maxAppLifetime, 2, b.answer("/a/y"))
}

func TestAGuestIsHeldToItsQuota(t *testing.T) {
	for _, c := range []struct {
		title   string
		edit    func(p *ndn.Packet, i int)
		waiters int
	}{
		{"names", func(p *ndn.Packet, i int) { p.Interest.Name = p.Interest.Name.Append(ndn.Segment(uint64(1000 + i))) }, guestBytes / (waiterBytes + 7)},
		{"tokens", func(p *ndn.Packet, i int) { p.Header.PitToken = fmt.Sprint(i) }, mostPerName},
	} {
		b := newGuestBench(t)
		const flood = 2000
		for i := range flood {
			p := b.ask("/a", uint32(i))
			c.edit(&p, i)
			b.Receive(0, client, &p)
		}
		if dropped := b.Totals().Drops["pit_full"]; dropped != uint64(flood-c.waiters) || b.last.Header.NackReason != ndn.NackCongestion {
			t.Errorf("%s: %d were dropped, the last with %+v", c.title, dropped, b.last.Header)
		}
		b.step(0, remote, b.ask("/a/x", 1), "interest /a/x >2")
		if b.CloseGuest(client); b.pit.count != 1 {
			t.Errorf("%s: %d entries remain", c.title, b.pit.count)
		}
	}
}

func TestAFloodedLinkLosesItsOwnOldest(t *testing.T) {
	b := newGuestBench(t)
	b.step(0, 1, b.ask("/a/other", 1), "interest /a/other >2")
	b.step(0, 0, b.ask("/p0/replayed", 1), "interest /p0/replayed >2")
	b.step(0, 0, b.ask("/a/old", 1), "interest /a/old >2")
	b.out = discard{}
	long := b.name("/a/" + strings.Repeat("x", 8000))
	for i := range uint64(appBytes / 8000) {
		b.Receive(0, 0, &ndn.Packet{Kind: ndn.KindInterest, Interest: ndn.Interest{Name: long.Append(ndn.Segment(i))}})
	}
	b.out = b
	b.step(0, 0, b.ask("/a/new", 1), "interest /a/new >2")
	b.step(0, 2, b.answer("/a/old"))
	b.step(0, 2, b.answer("/a/new"), "data /a/new >0")
	b.step(0, 2, b.answer("/a/other"), "data /a/other >1")
	b.step(0, 2, b.answer("/p0/replayed"), "data /p0/replayed >0")
}

func TestAnyTrafficKeepsScopesAndLeavesNothingBehind(t *testing.T) {
	faces := rapid.SampledFrom([]int{0, 1, 2, server, client, remote})
	uris := rapid.SampledFrom([]string{"/app", "/app/x", "/out/x", "/far/x", "/p0/x", "/localhost/app", "/localhost/out", "/localhop/out"})
	rapid.Check(t, func(r *rapid.T) {
		b := newGuestBench(t)
		b.strategy = rapid.SampledFrom(Strategies()).Draw(r, "strategy")
		edits := rapid.SliceOfN(rapid.SampledFrom([]edit{
			token("1"), token("2"), lastHop, nacked, lifetime(0), lifetime(time.Hour), b.hints("/out"), b.hints("/far"),
			func(p *ndn.Packet) { p.Interest.CanBePrefix = true },
			func(p *ndn.Packet) { p.Header.Flags, p.Header.Target = ndn.Steered|ndn.Retrace, 2 },
		}), 0, 2)
		receive := func(r *rapid.T, p ndn.Packet) {
			from := faces.Draw(r, "face")
			b.sent = nil
			b.Receive(b.now+7*ms, from, &p)
			for _, sent := range b.sent {
				leaked := strings.Contains(sent, "/localhost") && !strings.HasSuffix(sent, ">-5") && !strings.HasSuffix(sent, ">-6")
				if leaked || isGuest(from) && strings.HasPrefix(sent, "interest") && strings.HasSuffix(sent, fmt.Sprint(">", from)) {
					r.Fatalf("a packet from %d brings %s", from, sent)
				}
			}
		}
		r.Repeat(map[string]func(*rapid.T){
			"ask": func(r *rapid.T) {
				receive(r, with(b.ask(uris.Draw(r, "name"), rapid.Uint32Range(0, 3).Draw(r, "nonce")), edits.Draw(r, "edits")...))
			},
			"answer": func(r *rapid.T) { receive(r, b.answer(uris.Draw(r, "name"))) },
			"close": func(r *rapid.T) {
				if rapid.IntRange(0, 5).Draw(r, "chance") == 5 {
					b.CloseGuest(faces.Draw(r, "face"))
				}
			},
		})
		b.Wake(b.now + maxAppLifetime)
		if p := &b.pit; p.count != 0 || p.appEntries != 0 || p.quotaUsed != 0 || len(p.accounts)+len(p.prefixes) > 0 {
			r.Fatalf("the PIT ends as %+v", p)
		}
	})
}
