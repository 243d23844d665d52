package store

// ghosts is a queue of the keys of evicted chunks. Its slots are its own, not the store's.
type ghosts struct {
	order list
	slots map[uint64]Slot
	keys  []uint64 // by slot
	free  []Slot
}

func newGhosts() ghosts { return ghosts{order: newList(), slots: map[uint64]Slot{}} }

func (g *ghosts) len() int { return g.order.length }

func (g *ghosts) push(key uint64) {
	g.remove(key) // two names can share a key
	slot := Slot(len(g.keys))
	if last := len(g.free) - 1; last >= 0 {
		slot, g.free = g.free[last], g.free[:last]
	}
	g.keys = grown(g.keys, slot)
	g.keys[slot], g.slots[key] = key, slot
	g.order.pushNewest(slot)
}

// remove reports whether the key was there.
func (g *ghosts) remove(key uint64) bool {
	slot, ok := g.slots[key]
	if ok {
		delete(g.slots, key)
		g.order.remove(slot)
		g.free = append(g.free, slot)
	}
	return ok
}

func (g *ghosts) dropOldest() { g.remove(g.keys[g.order.oldest]) }
