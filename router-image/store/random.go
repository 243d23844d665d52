package store

import (
	"math/rand/v2"
	"time"

	"ndnlab/router-image/param"
)

func init() {
	Policies.Add(PolicyDefinition{
		About: param.About{Name: "random", Summary: "evict any chunk but the newcomer, with equal probability"},
		New:   func(c PolicyConfig) Policy { return &randomVictim{capacity: c.Capacity, rand: c.Rand} },
	})
}

type randomVictim struct {
	capacity int
	rand     *rand.Rand
	held     []Slot
	place    []int // by slot, the index in held
}

func (p *randomVictim) Insert(_ time.Duration, slot Slot, _ uint64) Slot {
	victim := NoSlot
	if len(p.held) == p.capacity {
		victim = p.held[p.rand.IntN(len(p.held))]
		p.Remove(victim)
	}
	p.place = grown(p.place, slot)
	p.place[slot] = len(p.held)
	p.held = append(p.held, slot)
	return victim
}

func (*randomVictim) Hit(time.Duration, Slot) {}

func (p *randomVictim) Remove(slot Slot) {
	last := len(p.held) - 1
	moved, gap := p.held[last], p.place[slot]
	p.held[gap], p.place[moved] = moved, gap
	p.held = p.held[:last]
}
