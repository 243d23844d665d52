package nacid

import (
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
	lifetime   lifetime
	capacity   int
	longPlaces int

	chunks []chunk  // by slot
	probes []uint32 // by slot, side by side, as each advert reads many
	short  demand.Ranking[store.Slot]
	bytes  int
	uses   uint64

	// These two meet where the levels do. Their worths are those of the last reshuffle.
	long       demand.Ranking[store.Slot]
	climbers   demand.Ranking[store.Slot] // short-term chunks, by reversed worth
	longBytes  int
	advertised []countingFilter // by part: the long-term chunks that last

	// Every chunk is in one of these; see sleep.go.
	awakeShort, awakeLong slotSet
	asleep                map[uint64]store.Slot // by key
}

type chunk struct {
	key          uint64
	used         uint64
	size         int
	producerCost int
	copyHops     int // to the advertised copy that a miss would go to, or noCopy; kept current while short-term and awake
	asleep       bool
	listed       bool // in the advert
}

// cost returns the hops that a miss of the chunk would travel.
func (ch *chunk) cost() int {
	if ch.copyHops == noCopy {
		return ch.producerCost
	}
	return ch.copyHops
}

func (c *cache) record(now time.Duration, key uint64) {
	c.advance(now)
	c.demand.Record(key)
	if slot, ok := c.asleep[key]; ok {
		c.wake(slot)
	}
}

func (c *cache) advance(now time.Duration) {
	if !c.demand.Advance(now) {
		return
	}
	for _, slot := range c.awakeShort.slots {
		c.short.Set(slot, c.worth(slot))
	}
}

func (c *cache) count() int { return c.short.Len() + c.long.Len() }

// Insert lets the newcomer replace the short-term chunk of least benefit, if it has more.
func (c *cache) Insert(now time.Duration, slot store.Slot, key uint64) store.Slot {
	c.advance(now)
	if int(slot) == len(c.chunks) {
		c.chunks = append(c.chunks, chunk{})
		c.probes = append(c.probes, make(probe, c.shape.hashes)...)
	}
	data, ch := c.router.Store.At(slot), &c.chunks[slot]
	c.uses++
	*ch = chunk{key: key, used: c.uses, size: max(data.ContentSize(), 1), producerCost: producerCost(c.router, data.Name)}

	victim, least := store.NoSlot, demand.Worth{}
	if c.count() == c.capacity {
		victim, least = c.short.Least()
	}
	// Many would be refused at any cost, and need no search.
	wanted := c.demand.Predict(key)
	if benefit(c.neighbours.highestCost(ch.producerCost), wanted, ch.size) < least.Score {
		return slot
	}
	c.shape.locate(c.probe(slot), key) // in place
	c.price(slot)
	score := benefit(ch.cost(), wanted, ch.size)
	if score < least.Score {
		return slot
	}
	if victim != store.NoSlot {
		c.Remove(victim)
	}
	c.bytes += ch.size
	c.awakeShort.add(slot)
	c.short.Set(slot, demand.Worth{Score: score, Used: ch.used})
	return victim
}

// Hit follows the record of the same Interest.
func (c *cache) Hit(_ time.Duration, slot store.Slot) {
	c.uses++
	c.chunks[slot].used = c.uses
	if c.chunks[slot].asleep {
		c.wake(slot)
	}
	if c.short.Has(slot) {
		c.short.Set(slot, c.worth(slot))
	}
}

// Remove implements store.Policy.
func (c *cache) Remove(slot store.Slot) {
	if c.long.Has(slot) {
		c.demote(slot)
	}
	c.short.Remove(slot)
	c.climbers.Remove(slot)
	c.awakeShort.remove(slot)
	ch := &c.chunks[slot]
	if ch.asleep {
		delete(c.asleep, ch.key)
	}
	c.bytes -= ch.size
}

// benefit is the paper's w/s without its term for recency, which only breaks ties.
func benefit(cost int, wanted float64, size int) float32 {
	return float32(float64(cost) * wanted / float64(size))
}

func (c *cache) worth(slot store.Slot) demand.Worth {
	ch := &c.chunks[slot]
	return demand.Worth{Score: benefit(ch.cost(), c.demand.Predict(ch.key), ch.size), Used: ch.used}
}

func (c *cache) probe(slot store.Slot) probe {
	start := int(slot) * c.shape.hashes
	return c.probes[start : start+c.shape.hashes]
}

func (c *cache) price(slot store.Slot) {
	ch := &c.chunks[slot]
	ch.copyHops = noCopy
	if holder := c.neighbours.nearest(ch.key, c.probe(slot), ch.producerCost); holder != nil {
		ch.copyHops = holder.hops
	}
}

// reprice renews the costs of the short-term chunks that a new advert bears on.
func (c *cache) reprice(n neighbour) {
	for _, slot := range c.awakeShort.slots {
		ch := &c.chunks[slot]
		before := ch.copyHops
		switch {
		case !n.part.covers(ch.key):
		case n.hops < min(before, c.neighbours.steer.limit(ch.producerCost)) && n.filter.has(c.probe(slot)):
			ch.copyHops = n.hops
		case n.hops == before && !n.filter.has(c.probe(slot)):
			c.price(slot) // this may have been the nearest copy
		}
		if ch.copyHops != before {
			c.short.Set(slot, c.worth(slot))
		}
	}
}
