package nacid

import "ndnlab/router-image/store"

// A chunk with no predicted demand has no benefit at any cost, so its rank stands until it
// is asked for. Such a chunk sleeps: slots, adverts and reshuffles pass it by. Their work
// then grows with the recent requests, and not with the store.

func (c *cache) sleepIfIdle(slot store.Slot) {
	ch := &c.chunks[slot]
	_, taken := c.asleep[ch.key] // two names can share a key
	if taken || !c.demand.Idle(ch.key) || !c.lifetime.settled(c, slot) {
		return
	}
	c.awakeLike(slot).remove(slot)
	c.asleep[ch.key] = slot
	ch.asleep = true
}

func (c *cache) wake(slot store.Slot) {
	ch := &c.chunks[slot]
	ch.asleep = false
	delete(c.asleep, ch.key)
	c.awakeLike(slot).add(slot)
	c.price(slot) // it has missed adverts
}

// wakeAll goes in a random order, on which no rank depends.
func (c *cache) wakeAll() {
	for _, slot := range c.asleep {
		c.wake(slot)
	}
}

// awakeLike returns the waking chunks of a chunk's level.
func (c *cache) awakeLike(slot store.Slot) *slotSet {
	if c.long.Has(slot) {
		return &c.awakeLong
	}
	return &c.awakeShort
}

// slotSet is a set of slots in no order. The zero value is empty.
type slotSet struct {
	slots []store.Slot
	place []int32 // by slot: its index in slots plus one, or 0
}

// add takes a slot that is not there.
func (s *slotSet) add(slot store.Slot) {
	for int(slot) >= len(s.place) {
		s.place = append(s.place, 0)
	}
	s.slots = append(s.slots, slot)
	s.place[slot] = int32(len(s.slots))
}

// remove takes a slot out, if it is there.
func (s *slotSet) remove(slot store.Slot) {
	if int(slot) >= len(s.place) || s.place[slot] == 0 {
		return
	}
	last := s.slots[len(s.slots)-1]
	s.slots[s.place[slot]-1] = last
	s.place[last] = s.place[slot]
	s.place[slot] = 0
	s.slots = s.slots[:len(s.slots)-1]
}
