package nacid

import (
	"slices"
	"time"

	"ndnlab/router-image/internal/demand"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/store"
)

// cache is the two-level store as a replacement policy. Long-term chunks stay until the
// next reshuffle. All other places are short-term, and their chunks are in a min-heap.
type cache struct {
	router     *scheme.Router
	neighbours *neighbours
	demand     *demand.Table
	shape      shape
	capacity   int
	longPlaces int

	chunks []chunk // by slot
	short  demand.Ranking[store.Slot]
	count  int
	uses   uint64
}

type chunk struct {
	probe        probe
	key          uint64
	used         uint64
	size         int
	producerCost int
	cost         int // hops to the nearest other copy; kept current while short-term
	held         bool
}

func (c *cache) record(now time.Duration, key uint64) {
	c.advance(now)
	c.demand.Record(key)
}

func (c *cache) advance(now time.Duration) {
	if c.demand.Advance(now) {
		c.short.Rescore(c.score)
	}
}

// Insert lets the newcomer replace the short-term chunk of least benefit, if it has more.
func (c *cache) Insert(now time.Duration, slot store.Slot, key uint64) store.Slot {
	c.advance(now)
	if int(slot) == len(c.chunks) {
		c.chunks = append(c.chunks, chunk{})
	}
	data, ch := c.router.Store.At(slot), &c.chunks[slot]
	c.uses++
	*ch = chunk{probe: ch.probe, key: key, used: c.uses, size: max(data.ContentSize(), 1), producerCost: producerCost(c.router, data.Name)}

	victim, least := store.NoSlot, demand.Worth{}
	if c.count == c.capacity {
		victim, least = c.short.Least()
	}
	// An advertised copy can only lower the benefit, so many are refused with no search.
	wanted := c.demand.Predict(key)
	if benefit(ch.producerCost, wanted, ch.size) < least.Score {
		return slot
	}
	ch.probe = c.shape.locate(ch.probe, key)
	c.price(ch)
	score := benefit(ch.cost, wanted, ch.size)
	if score < least.Score {
		return slot
	}
	if victim != store.NoSlot {
		c.Remove(victim)
	}
	ch.held = true
	c.count++
	c.short.Set(slot, demand.Worth{Score: score, Used: ch.used})
	return victim
}

// Hit follows the record of the same Interest.
func (c *cache) Hit(_ time.Duration, slot store.Slot) {
	c.uses++
	c.chunks[slot].used = c.uses
	if c.short.Has(slot) {
		c.short.Set(slot, c.worth(slot))
	}
}

// Remove implements store.Policy.
func (c *cache) Remove(slot store.Slot) {
	c.short.Remove(slot)
	c.chunks[slot].held = false
	c.count--
}

// benefit is the paper's w/s without its term for recency, which only breaks ties.
func benefit(cost int, wanted float64, size int) float32 {
	return float32(float64(cost) * wanted / float64(size))
}

func (c *cache) score(slot store.Slot) float32 {
	ch := &c.chunks[slot]
	return benefit(ch.cost, c.demand.Predict(ch.key), ch.size)
}

func (c *cache) worth(slot store.Slot) demand.Worth {
	return demand.Worth{Score: c.score(slot), Used: c.chunks[slot].used}
}

func (c *cache) price(ch *chunk) {
	ch.cost = ch.producerCost
	if holder := c.neighbours.nearest(ch.probe, ch.producerCost); holder != nil {
		ch.cost = holder.hops
	}
}

// reprice renews the costs of the short-term chunks that a new advert bears on.
func (c *cache) reprice(n neighbour) {
	var changed []store.Slot
	for _, slot := range c.short.Slots() {
		ch := &c.chunks[slot]
		before := ch.cost
		switch {
		case n.hops < before && n.filter.has(ch.probe):
			ch.cost = n.hops
		case n.hops == before && before < ch.producerCost && !n.filter.has(ch.probe):
			c.price(ch) // this may have been the nearest copy
		}
		if ch.cost != before {
			changed = append(changed, slot)
		}
	}
	for _, slot := range changed {
		c.short.Set(slot, c.worth(slot))
	}
}

// reshuffle divides the chunks anew between the levels and returns the long-term keys.
func (c *cache) reshuffle(now time.Duration) []uint64 {
	c.advance(now)
	all, bytes := make([]candidate, 0, c.count), 0
	for i := range c.chunks {
		if ch := &c.chunks[i]; ch.held {
			c.price(ch)
			all = append(all, candidate{store.Slot(i), c.worth(store.Slot(i)), ch.size})
			bytes += ch.size
		}
	}
	if len(all) == 0 {
		return nil
	}
	// The store counts chunks, so a place has the mean size of those held.
	long := min(greedy(all, c.longPlaces*bytes/len(all)), c.capacity-1)
	keys := make([]uint64, long)
	for i, cand := range all {
		if i < long {
			keys[i] = c.chunks[cand.slot].key
			c.short.Remove(cand.slot)
		} else {
			c.short.Set(cand.slot, cand.worth)
		}
	}
	return keys
}

type candidate struct {
	slot  store.Slot
	worth demand.Worth // per byte
	size  int
}

// greedy is the paper's Algorithm 1. It sorts the candidates, the best first, and
// returns how many come before the first that does not fit.
func greedy(all []candidate, capacity int) int {
	slices.SortFunc(all, func(a, b candidate) int { return b.worth.Compare(a.worth) })
	for i, cand := range all {
		if capacity -= cand.size; capacity < 0 {
			return i
		}
	}
	return len(all)
}
