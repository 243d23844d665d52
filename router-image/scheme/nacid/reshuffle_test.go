package nacid

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/store"
)

// ringRouter returns router 4 of a ring of 8, with a period of one second.
func ringRouter(t *testing.T, capacity int, predictor string) (*router, *surroundings) {
	t.Helper()
	spec := netmap.Spec{Routers: make([]netmap.Router, 8), Producers: []int{0}}
	for i := range 8 {
		spec.Links = append(spec.Links, netmap.Link{A: i, B: (i + 1) % 8, WeightAB: 1, WeightBA: 1})
	}
	spec.Routers[4].CacheSize = capacity
	net, err := netmap.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	_, params, err := scheme.Registry.Resolve(param.Choice{Name: "nacid", Params: map[string]string{
		"filter_bytes": "4", "hashes": "2", "period": "1s", "slot": "1s", "window": "2", "smoothing": "1", "predictor": predictor,
	}})
	if err != nil {
		t.Fatal(err)
	}
	env := &surroundings{}
	r := &scheme.Router{ID: 4, Net: net, Rand: rand.New(rand.NewPCG(1, 1)), Clock: env, Transport: env, Producers: env, Tally: env}
	n := newRouter(r, newConfig(scheme.Setting{Net: net, Params: params}))
	r.Store = store.New(capacity, n.Policy())
	return n, env
}

func request(n *router, d *ndn.Data, retry bool) {
	in := &scheme.Interest{Name: d.Name, Local: true, Retry: retry}
	n.OnInterest(in)
	if n.Store.Lookup(n.Now(), &ndn.Interest{Name: d.Name}) == nil {
		n.OnMiss(in)
		n.Store.Insert(n.Now(), d)
	}
}

func heldSlots(c *cache) []store.Slot {
	var slots []store.Slot
	for slot := range store.Slot(len(c.chunks)) {
		if c.router.Store.At(slot) != nil {
			slots = append(slots, slot)
		}
	}
	return slots
}

// checkAlgorithm1 compares the levels and the advert with those from sorting the whole store.
func checkAlgorithm1(t *testing.T, c *cache) {
	t.Helper()
	slots, total := heldSlots(c), 0
	for _, slot := range slots {
		total += c.chunks[slot].size
	}
	slices.SortFunc(slots, func(a, b store.Slot) int {
		if c.worth(a).Less(c.worth(b)) {
			return 1
		}
		return -1
	})
	room := c.longPlaces * total / max(len(slots), 1)
	var keys []uint64
	for rank, slot := range slots {
		room -= c.chunks[slot].size
		long := room >= 0 && rank < c.capacity-1
		if long {
			keys = append(keys, c.chunks[slot].key)
		}
		if c.long.Has(slot) != long || c.short.Has(slot) == long {
			t.Fatalf("rank %d of %d is long-term: %v, want %v", rank, len(slots), !long, long)
		}
	}
	if want := c.shape.build(keys); !bytes.Equal(c.advertised[0].filter, want) {
		t.Fatalf("advertises %x, want %x", c.advertised[0].filter, want)
	}
}

// The model is a second router whose chunks are woken after every step.
func TestSleepAndPartialReshufflesChangeNoDecision(t *testing.T) {
	for seed := range uint64(60) {
		capacity, predictor := int(seed%20), []string{"sma", "ewma", "ar"}[seed%3]
		n, env := ringRouter(t, capacity, predictor)
		model, modelEnv := ringRouter(t, capacity, predictor)
		random := rand.New(rand.NewPCG(seed, 0))
		for step := range uint64(600) {
			env.now += 150 * time.Millisecond
			modelEnv.now = env.now
			op, item, draw := random.IntN(20), random.IntN(30), random.Uint32()
			d := numbered(item)
			d.Content = make([]byte, 1+item%4*item%5)
			for _, r := range []*router{n, model} {
				switch {
				case op < 2:
					r.reshuffle()
					checkAlgorithm1(t, r.cache)
				case op == 2:
					r.Store.Remove(d.Name)
				case op == 3:
					r.Net.Avoid([]int{item % 8})
				case op < 9:
					f := filter{byte(draw), byte(draw >> 8), byte(draw >> 16), byte(draw >> 24)}
					r.onAdvert(announcement{origin: item % 8, serial: step + 1, filter: f}, scheme.Message{})
				default:
					request(r, d, op == 9)
				}
			}
			model.cache.wakeAll()
			if !slices.Equal(heldSlots(n.cache), heldSlots(model.cache)) {
				t.Fatalf("seed %d, step %d: the stores differ", seed, step)
			}
			for _, slot := range n.cache.awakeShort.slots {
				if got, want := n.cache.chunks[slot].cost(), model.cache.chunks[slot].cost(); got != want {
					t.Fatalf("seed %d, step %d: slot %d costs %d, want %d", seed, step, slot, got, want)
				}
			}
		}
	}
}

func TestPeriodicWorkDoesNotGrowWithTheStore(t *testing.T) {
	const capacity, perPeriod = 2000, 20
	for _, predictor := range []string{"sma", "ewma", "ar"} {
		n, env := ringRouter(t, capacity, predictor)
		for i := range 2 * capacity {
			request(n, numbered(i), false)
			if i%perPeriod == 0 {
				env.now += time.Second
				n.reshuffle()
			}
		}
		awake := len(n.cache.awakeShort.slots) + len(n.cache.awakeLong.slots)
		if n.Store.Len() != capacity || awake > 5*perPeriod {
			t.Errorf("%s: a period visits %d of %d chunks", predictor, awake, n.Store.Len())
		}
	}
}
