package store

import (
	"time"

	"ndnlab/router-image/param"
)

func init() {
	Policies.Add(PolicyDefinition{
		About: param.About{
			Name: "slru", Summary: "segmented LRU: a hit moves a chunk from the probationary to the protected segment",
			Params: []param.Spec{param.Float("protected", 0.5, 0, 1, "share of the store that is protected")},
		},
		New: func(c PolicyConfig) Policy {
			protected := min(shareOf(c.Capacity, c.Params.Float("protected")), c.Capacity-1)
			return &slru{
				probation: lru{capacity: c.Capacity - protected, order: newList()},
				protected: lru{capacity: protected, order: newList()},
			}
		},
	})
}

// slru has segments of fixed size: probation overflows even while the other has room.
type slru struct {
	probation, protected lru
	isProtected          []bool // by slot
}

func (p *slru) Insert(now time.Duration, slot Slot, key uint64) Slot {
	p.isProtected = grown(p.isProtected, slot)
	p.isProtected[slot] = false
	return p.probation.Insert(now, slot, key)
}

func (p *slru) Hit(now time.Duration, slot Slot) {
	p.Remove(slot)
	p.isProtected[slot] = true
	if demoted := p.protected.Insert(now, slot, 0); demoted != NoSlot {
		// This evicts nothing: the promoted chunk has just left a place.
		p.Insert(now, demoted, 0)
	}
}

func (p *slru) Remove(slot Slot) {
	if p.isProtected[slot] {
		p.protected.Remove(slot)
	} else {
		p.probation.Remove(slot)
	}
}
