package announce

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"ndnlab/router-image/ndn"
)

const never = time.Duration(math.MaxInt64)

type end struct{ router, face int }

type delivery struct {
	at    time.Duration
	to    end
	frame []byte
}

// network runs Flooders in virtual time over links that lose, repeat and reorder frames.
type network struct {
	t        rapid.TB
	routers  []*Flooder
	peers    [][]end
	sets     [][]ndn.Name
	random   *rand.Rand
	loss     float64
	delay    time.Duration // the longest
	now      time.Duration
	underway []delivery // by time
	lastSent map[end]time.Duration
	frames   int
	decoder  ndn.Decoder
}

func newNetwork(t rapid.TB, routers int, links [][2]int, seed uint64) *network {
	n := &network{
		t: t, peers: make([][]end, routers), sets: make([][]ndn.Name, routers),
		random: rand.New(rand.NewPCG(seed, 0)), delay: 10 * time.Millisecond, lastSent: map[end]time.Duration{},
	}
	for _, l := range links {
		a, b := end{l[0], len(n.peers[l[0]])}, end{l[1], len(n.peers[l[1]])}
		n.peers[a.router], n.peers[b.router] = append(n.peers[a.router], b), append(n.peers[b.router], a)
	}
	for i := range routers {
		n.routers = append(n.routers, New(i, routers, len(n.peers[i])))
	}
	return n
}

func (n *network) set(router int, prefixes []ndn.Name) {
	n.sets[router] = prefixes
	n.routers[router].Set(n.now, prefixes)
}

func (n *network) send(from end, frame []byte) {
	var p ndn.Packet
	if err := n.decoder.Decode(frame, &p); err != nil || p.Kind != ndn.KindIdle || !IsFrame(frame) || len(frame) > 1200 {
		n.t.Fatalf("sent %x, which is not a small idle frame: %v", frame, err)
	}
	if last, ok := n.lastSent[from]; ok && n.now-last < frameGap {
		n.t.Fatalf("two frames within %v", n.now-last)
	}
	n.lastSent[from] = n.now
	n.frames++
	for copies := 1 + n.random.IntN(10)/9; copies > 0; copies-- {
		if n.random.Float64() >= n.loss {
			d := delivery{n.now + time.Duration(n.random.Int64N(int64(n.delay))), n.peers[from.router][from.face], bytes.Clone(frame)}
			at, _ := slices.BinarySearchFunc(n.underway, d, func(a, b delivery) int { return int(a.at - b.at) })
			n.underway = slices.Insert(n.underway, at, d)
		}
	}
}

// run lets at most the given time pass, and reports whether the network fell silent.
func (n *network) run(span time.Duration) bool {
	for stop := n.now + span; ; {
		next := never
		for _, f := range n.routers {
			next = min(next, f.NextWake())
		}
		if len(n.underway) > 0 {
			next = min(next, n.underway[0].at)
		}
		if next == never {
			return true
		}
		if n.now = min(next, stop); next > stop {
			return false
		}
		if len(n.underway) > 0 && n.underway[0].at == next {
			n.deliver(n.underway[0])
			n.underway = n.underway[1:]
		}
		for i, f := range n.routers {
			f.Flush(n.now, func(face int, frame []byte) { n.send(end{i, face}, frame) })
		}
	}
}

func (n *network) deliver(d delivery) {
	f := n.routers[d.to.router]
	all, version := f.All(), f.Version()
	if err := f.Receive(n.now, d.to.face, d.frame); err != nil {
		n.t.Fatal(err)
	}
	if f.Version() == version && !slices.Equal(all, f.All()) {
		n.t.Fatal("All changed and Version did not")
	}
}

func (n *network) requireAgreement(within time.Duration) {
	n.t.Helper()
	if !n.run(within) {
		n.t.Fatalf("still talking after %v", within)
	}
	for i, f := range n.routers {
		var want []Entry
		for router, set := range n.sets {
			set = slices.SortedFunc(slices.Values(set), func(a, b ndn.Name) int { return strings.Compare(a.Wire(), b.Wire()) })
			for _, prefix := range slices.Compact(set) {
				if router != i {
					want = append(want, Entry{prefix, router})
				}
			}
		}
		if got := f.All(); !slices.Equal(got, want) {
			n.t.Fatalf("router %d knows %v, want %v", i, got, want)
		}
	}
}

// names returns distinct names of size bytes, which must be from 8 to 254 or from 257.
func names(count, size int) (all []ndn.Name) {
	if size -= 2; size > 252 {
		size -= 2
	}
	for i := range count {
		all = append(all, ndn.NewName(ndn.Generic(fmt.Sprintf("%0*d", size, i))))
	}
	return all
}

func TestAllAgreeAndFallSilent(t *testing.T) {
	pool := slices.Concat(names(8, 10), names(6, MaxPrefixSize), []ndn.Name{{}})
	rapid.Check(t, func(t *rapid.T) {
		routers := rapid.IntRange(1, 7).Draw(t, "routers")
		var links [][2]int
		for i := 1; i < routers; i++ {
			for _, peer := range rapid.SliceOfN(rapid.IntRange(0, i-1), 1, 2).Draw(t, "peers") {
				links = append(links, [2]int{i, peer})
			}
		}
		n := newNetwork(t, routers, links, rapid.Uint64().Draw(t, "seed"))
		n.delay = rapid.SampledFrom([]time.Duration{1, 20 * time.Millisecond, 3 * time.Second}).Draw(t, "delay")
		for range rapid.IntRange(1, 12).Draw(t, "changes") {
			n.loss = rapid.SampledFrom([]float64{0, 0.5, 1}).Draw(t, "loss")
			n.set(rapid.IntRange(0, routers-1).Draw(t, "router"), rapid.SliceOfN(rapid.SampledFrom(pool), 0, 12).Draw(t, "prefixes"))
			n.run(time.Duration(rapid.IntRange(0, 2000).Draw(t, "ms")) * time.Millisecond)
		}
		n.loss = rapid.SampledFrom([]float64{0, 0.3, 0.8}).Draw(t, "last loss")
		n.requireAgreement(time.Hour)
	})
}

func TestOnlyChangesAreSent(t *testing.T) {
	n := newNetwork(t, 2, [][2]int{{0, 1}}, 1)
	n.set(0, nil)
	if n.requireAgreement(0); n.frames != 0 {
		t.Errorf("%d frames without a prefix", n.frames)
	}
	full := names(MaxPrefixes, MaxPrefixSize)
	n.set(0, full)
	n.requireAgreement(2 * time.Second)
	n.frames = 0
	n.set(0, full[1:])
	if n.requireAgreement(time.Second); n.frames > 3 {
		t.Errorf("%d frames to withdraw one prefix", n.frames)
	}
}

func TestPrefixesPastTheLimitsAreLeftOut(t *testing.T) {
	n := newNetwork(t, 2, [][2]int{{0, 1}}, 1)
	n.set(0, slices.Concat(names(1, MaxPrefixSize+1), names(MaxPrefixes+1, 10)))
	n.sets[0] = names(MaxPrefixes, 10)
	n.requireAgreement(time.Second)
}

func TestADeadLinkIsTriedGentlyAndCatchesUp(t *testing.T) {
	n := newNetwork(t, 3, [][2]int{{0, 1}, {1, 2}}, 1)
	n.loss = 1
	n.set(0, names(20, MaxPrefixSize))
	if n.run(10*time.Minute) || n.frames > 5*603 {
		t.Errorf("gave up, or sent too much: %d frames", n.frames)
	}
	n.loss = 0
	n.requireAgreement(1500 * time.Millisecond)
}

func frameOf(items ...item) []byte {
	var wire []byte
	for _, it := range items {
		wire = it.appendWire(wire)
	}
	return appendFrame(nil, wire)
}

var goodItem = item{key{1, 0}, record{names(1, 10)[0], 1, announced}}

func TestABadFrameChangesNothing(t *testing.T) {
	good := frameOf(goodItem)
	for name, frame := range map[string][]byte{
		"empty":          appendFrame(nil, nil),
		"cut short":      good[:len(good)-1],
		"trailing bytes": append(bytes.Clone(good), 0),
		"short item":     appendFrame(nil, append(goodItem.appendWire(nil), 0)),
		"bad name":       bytes.Replace(good, []byte{7, 10, 8}, []byte{7, 10, 0}, 1),
		"long name":      frameOf(item{key{1, 0}, record{names(1, MaxPrefixSize+1)[0], 1, announced}}),
		"long frame":     frameOf(slices.Repeat([]item{goodItem}, 50)...),
		"unknown kind":   frameOf(goodItem, item{key{1, 1}, record{kind: 3}}),
		"unknown router": frameOf(goodItem, item{key{2, 0}, goodItem.record}),
		"in our name":    frameOf(goodItem, item{key{0, 0}, goodItem.record}),
		"early ack":      frameOf(goodItem, item{key{1, 1}, record{version: 1, kind: acked}}),
	} {
		f := New(0, 2, 1)
		if err := f.Receive(0, 0, frame); err == nil || f.Version() != 0 || f.NextWake() != never {
			t.Errorf("%s: error %v, prefixes %v", name, err, f.All())
		}
	}
	if f := New(0, 2, 1); f.Receive(0, 1, good) == nil || f.Receive(0, 0, good) != nil {
		t.Error("a good frame must be taken from a link, and only from a link")
	}
}

func TestOtherFramesAreNotOurs(t *testing.T) {
	interest := ndn.Interest{Name: goodItem.prefix}
	for _, p := range []ndn.Packet{{}, {Header: ndn.Header{Fields: ndn.Fields{1}}}, {Kind: ndn.KindInterest, Interest: interest}, {Kind: ndn.KindNack, Interest: interest}} {
		if frame := p.AppendWire(nil); IsFrame(frame) {
			t.Errorf("took %x", frame)
		}
	}
}

func FuzzReceive(f *testing.F) {
	f.Add(frameOf(goodItem, item{key{2, 9}, record{version: 4}}))
	f.Fuzz(func(t *testing.T, frame []byte) {
		flooder, next := New(0, 3, 2), New(0, 3, 1)
		if ours := IsFrame(frame); flooder.Receive(0, 0, frame) == nil && !ours {
			t.Fatal("took a frame that IsFrame does not")
		}
		flooder.Flush(0, func(face int, frame []byte) {
			if face == 1 && next.Receive(0, 0, frame) != nil {
				t.Fatalf("passed on %x, which is refused", frame)
			}
		})
		if !slices.Equal(flooder.All(), next.All()) {
			t.Fatalf("knows %v, passed on %v", flooder.All(), next.All())
		}
	})
}
