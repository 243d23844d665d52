package nacid

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/bits-and-blooms/bloom/v3"
	"pgregory.net/rapid"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/store"
)

func TestFilterAgreesWithTheLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := shape{rapid.IntRange(1, 40).Draw(t, "bytes"), rapid.IntRange(1, 8).Draw(t, "hashes")}
		keys := rapid.SliceOf(rapid.Uint64Range(0, 99)).Draw(t, "keys")
		want := bloom.New(uint(8*s.bytes), uint(s.hashes))
		for _, key := range keys {
			want.Add(binary.BigEndian.AppendUint64(nil, key))
		}
		f := s.build(keys)
		for key := range uint64(100) {
			held, d := want.Test(binary.BigEndian.AppendUint64(nil, key)), newDigest(key)
			if f.has(s.locate(nil, key)) != held || f.hasDigest(&d, s.hashes) != held {
				t.Fatalf("the filters disagree on %d", key)
			}
		}
	})
}

func TestRepositoryPurgesWhatItCannotWatch(t *testing.T) {
	r := repository{limit: 100, known: map[uint64]bool{}}
	for i := range r.limit + 1 {
		r.watch(numbered(i))
	}
	keys := r.nextRound(func(*ndn.Data) bool { return false })
	if len(r.known) != r.limit || len(keys) != 1 || keys[0] != versionKey(numbered(0)) {
		t.Fatalf("watches %d versions and purges %v", len(r.known), keys)
	}
}

func numbered(i int) *ndn.Data { return &ndn.Data{Name: ndn.NewName(ndn.Segment(uint64(i)))} }

// surroundings stand in for a forwarder whose clock the test sets.
type surroundings struct {
	scheme.Transport
	now time.Duration
}

func (s *surroundings) Now() time.Duration        { return s.now }
func (*surroundings) After(time.Duration, func()) {}
func (*surroundings) Tell(int, *ndn.Data)         {}
func (*surroundings) Origin(ndn.Name) int         { return 0 }
func (*surroundings) Outdated(*ndn.Data) bool     { return false }
func (*surroundings) Count(string)                {}

// The shortcuts must leave every cost and the heap as a full search would, whatever comes
// in the messages.
func TestCacheStaysExactUnderAnyMessages(t *testing.T) {
	spec := netmap.Spec{Routers: make([]netmap.Router, 7), Producers: []int{0}}
	for i := range 5 { // router 6 has no link
		spec.Links = append(spec.Links, netmap.Link{A: i, B: i + 1, WeightAB: 1, WeightBA: 1})
	}
	_, params, err := scheme.Registry.Resolve(param.Choice{Name: "nacid", Params: map[string]string{
		"filter_bytes": "2", "hashes": "1", "period": "5s", "slot": "5s",
	}})
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(100) {
		random, env := rand.New(rand.NewPCG(seed, 0)), &surroundings{}
		spec.Routers[4].CacheSize = int(seed % 9)
		net, err := netmap.New(spec)
		if err != nil {
			t.Fatal(err)
		}
		r := &scheme.Router{ID: 4, Net: net, Rand: random, Clock: env, Transport: env, Producers: env, Tally: env}
		n := newRouter(r, newConfig(scheme.Setting{Net: net, Params: params, Updates: true}))
		r.Store = store.New(r.CacheSize(), n.Policy())
		for step := range uint64(500) {
			env.now += 100 * time.Millisecond
			switch op := random.IntN(20); {
			case op == 0:
				n.reshuffle()
			case op < 10:
				b := binary.BigEndian.AppendUint32(nil, uint32(random.IntN(9)-1))
				b = binary.BigEndian.AppendUint64(b, step+random.Uint64N(9)+random.Uint64N(9)/8<<serialBits)
				b = binary.BigEndian.AppendUint32(b, random.Uint32())
				name := []ndn.Name{purgeName, {}, advertName}[min(op-1, 2)]
				length := []int{headerBytes + 2, random.IntN(len(b) + 1)}[random.IntN(2)]
				n.OnMessage(scheme.Message{Data: &ndn.Data{Name: name, Content: b[:length]}})
			default:
				d := numbered(random.IntN(15))
				n.OnInterest(&scheme.Interest{Name: d.Name})
				if r.Store.Lookup(env.now, &ndn.Interest{Name: d.Name}) == nil {
					r.Store.Insert(env.now, d)
				}
			}
			checkShortTerm(t, n.cache)
		}
	}
}

func checkShortTerm(t *testing.T, c *cache) {
	t.Helper()
	for _, slot := range c.awakeShort.slots {
		ch, want := c.chunks[slot], noCopy
		for _, n := range c.neighbours.entries {
			if n.filter.has(c.shape.locate(nil, ch.key)) {
				want = min(want, n.hops)
			}
		}
		if root, _ := c.short.Least(); ch.copyHops != want || c.worth(slot).Less(c.worth(root)) {
			t.Fatalf("slot %d costs %d, want %d; it is worth %v and the root %v", slot, ch.copyHops, want, c.worth(slot), c.worth(root))
		}
	}
}
