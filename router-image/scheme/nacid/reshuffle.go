package nacid

import (
	"slices"
	"time"

	"ndnlab/router-image/store"
)

// reshuffle divides the chunks anew between the levels.
func (c *cache) reshuffle(now time.Duration) {
	c.advance(now)
	if c.count() == 0 {
		return
	}
	for _, slot := range slices.Concat(c.awakeShort.slots, c.awakeLong.slots) {
		c.price(slot)
		worth := c.worth(slot)
		if c.long.Has(slot) {
			c.long.Set(slot, worth)
			c.list(slot, c.lifetime.lasts(c, slot))
		} else {
			c.short.Set(slot, worth)
			c.climbers.Set(slot, worth.Reversed())
		}
		if worth.Score == 0 {
			c.sleepIfIdle(slot)
		}
	}
	// The store counts chunks, so a place has the mean size of those held.
	c.divide(c.longPlaces * c.bytes / c.count())
}

// divide is the paper's Algorithm 1: from the best chunk down, all before the first that
// does not fit are long-term. It moves only the chunks that are on the wrong side.
func (c *cache) divide(room int) {
	for c.long.Len() > 0 && c.climbers.Len() > 0 {
		worst, least := c.long.Least()
		best, _ := c.climbers.Least()
		if !least.Less(c.short.Worth(best)) {
			break
		}
		c.demote(worst)
		c.promote(best)
	}
	for c.longBytes > room {
		worst, _ := c.long.Least()
		c.demote(worst)
	}
	// Chunks enter by the short-term cache, so it keeps a place.
	for c.climbers.Len() > 0 && c.long.Len() < c.capacity-1 {
		best, _ := c.climbers.Least()
		if c.longBytes+c.chunks[best].size > room {
			break
		}
		c.promote(best)
	}
}

func (c *cache) promote(slot store.Slot) {
	ch := &c.chunks[slot]
	c.long.Set(slot, c.short.Worth(slot))
	c.short.Remove(slot)
	c.climbers.Remove(slot)
	c.longBytes += ch.size
	c.list(slot, c.lifetime.lasts(c, slot))
	if !ch.asleep {
		c.awakeShort.remove(slot)
		c.awakeLong.add(slot)
	}
}

func (c *cache) demote(slot store.Slot) {
	ch, worth := &c.chunks[slot], c.long.Worth(slot)
	c.long.Remove(slot)
	c.short.Set(slot, worth)
	c.climbers.Set(slot, worth.Reversed())
	c.longBytes -= ch.size
	c.list(slot, false)
	if !ch.asleep {
		c.awakeLong.remove(slot)
		c.awakeShort.add(slot)
	}
}
