package main

import (
	"container/list"
	"time"

	"ndnlab/router-image/param"
	"ndnlab/router-image/store"
)

func init() {
	store.Policies.Add(store.PolicyDefinition{
		About: param.About{Name: "mru", Summary: "evict the chunk that was used most recently"},
		New: func(c store.PolicyConfig) store.Policy {
			return &mru{capacity: c.Capacity, places: map[store.Slot]*list.Element{}}
		},
	})
}

type mru struct {
	capacity int
	order    list.List // of slots, the most recent first
	places   map[store.Slot]*list.Element
}

func (p *mru) Insert(_ time.Duration, slot store.Slot, _ uint64) store.Slot {
	victim := store.NoSlot
	if p.order.Len() == p.capacity {
		victim = p.order.Front().Value.(store.Slot)
		p.Remove(victim)
	}
	p.places[slot] = p.order.PushFront(slot)
	return victim
}

func (p *mru) Hit(_ time.Duration, slot store.Slot) { p.order.MoveToFront(p.places[slot]) }

func (p *mru) Remove(slot store.Slot) {
	p.order.Remove(p.places[slot])
	delete(p.places, slot)
}
