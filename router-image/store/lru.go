package store

import (
	"time"

	"ndnlab/router-image/param"
)

func init() {
	Policies.Add(PolicyDefinition{
		About: param.About{Name: "lru", Summary: "evict the chunk that was used least recently"},
		New:   func(c PolicyConfig) Policy { return &lru{capacity: c.Capacity, order: newList()} },
	})
}

type lru struct {
	capacity int
	order    list
}

func (p *lru) Insert(_ time.Duration, slot Slot, _ uint64) Slot {
	p.order.pushNewest(slot)
	if p.order.length <= p.capacity {
		return NoSlot
	}
	return p.order.popOldest()
}

func (p *lru) Hit(_ time.Duration, slot Slot) { p.order.moveToNewest(slot) }

func (p *lru) Remove(slot Slot) { p.order.remove(slot) }
