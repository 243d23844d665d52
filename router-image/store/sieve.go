package store

import (
	"time"

	"ndnlab/router-image/param"
)

func init() {
	Policies.Add(PolicyDefinition{
		About: param.About{Name: "sieve", Summary: "a hand sweeps a FIFO queue and evicts the first chunk not hit since it last passed"},
		New:   func(c PolicyConfig) Policy { return &sieve{capacity: c.Capacity, order: newList(), hand: NoSlot} },
	})
}

type sieve struct {
	capacity int
	order    list
	visited  []bool // by slot
	hand     Slot   // NoSlot starts again from the oldest
}

func (p *sieve) Insert(_ time.Duration, slot Slot, _ uint64) Slot {
	victim := NoSlot
	if p.order.length == p.capacity {
		victim = p.sweep()
		p.Remove(victim)
	}
	p.visited = grown(p.visited, slot)
	p.visited[slot] = false
	p.order.pushNewest(slot)
	return victim
}

// sweep stops the hand at the victim. Each step undoes a hit, so it is amortised constant.
func (p *sieve) sweep() Slot {
	for {
		if p.hand == NoSlot {
			p.hand = p.order.oldest
		}
		if !p.visited[p.hand] {
			return p.hand
		}
		p.visited[p.hand] = false
		p.hand = p.order.links[p.hand].newer
	}
}

func (p *sieve) Hit(_ time.Duration, slot Slot) { p.visited[slot] = true }

func (p *sieve) Remove(slot Slot) {
	if p.hand == slot {
		p.hand = p.order.links[slot].newer
	}
	p.order.remove(slot)
}
