package store

import (
	"time"

	"ndnlab/router-image/param"
)

func init() {
	Policies.Add(PolicyDefinition{
		About: param.About{Name: "arc", Summary: "adaptive replacement: learn how to share the store between recent and frequent chunks"},
		New: func(c PolicyConfig) Policy {
			return &arc{capacity: c.Capacity, t1: newList(), t2: newList(), b1: newGhosts(), b2: newGhosts()}
		},
	})
}

// arc uses Megiddo and Modha's names: t1 holds chunks used once and t2 the others, and b1
// and b2 remember what each evicted. It adapts on insertion, as a miss may bring none.
type arc struct {
	capacity int
	target   float64 // for the length of t1
	t1, t2   list
	b1, b2   ghosts
	chunks   []arcChunk // by slot
}

type arcChunk struct {
	key  uint64
	list *list
}

func (p *arc) Insert(_ time.Duration, slot Slot, key uint64) Slot {
	var victim Slot
	into := &p.t2
	b1, b2 := float64(p.b1.len()), float64(p.b2.len())
	switch {
	case p.b1.remove(key):
		p.target = min(p.target+max(1, b2/b1), float64(p.capacity))
		victim = p.replace(false)
	case p.b2.remove(key):
		p.target = max(p.target-max(1, b1/b2), 0)
		victim = p.replace(true)
	default:
		victim, into = p.makeRoomForUnknown(), &p.t1
	}
	p.chunks = grown(p.chunks, slot)
	p.chunks[slot] = arcChunk{key, into}
	into.pushNewest(slot)
	return victim
}

// makeRoomForUnknown keeps t1 and b1 within the capacity, and all four within twice that.
func (p *arc) makeRoomForUnknown() Slot {
	switch once := p.t1.length + p.b1.len(); {
	case p.t1.length == p.capacity:
		return p.t1.popOldest()
	case once == p.capacity:
		p.b1.dropOldest()
	case once+p.t2.length+p.b2.len() == 2*p.capacity:
		p.b2.dropOldest()
	}
	return p.replace(false)
}

func (p *arc) replace(wasInB2 bool) Slot {
	// After a removal there can be both ghosts and room, which the paper never has.
	if p.t1.length+p.t2.length < p.capacity {
		return NoSlot
	}
	from, to := &p.t2, &p.b2
	if t1 := float64(p.t1.length); t1 > 0 && (t1 > p.target || wasInB2 && t1 == p.target) {
		from, to = &p.t1, &p.b1
	}
	victim := from.popOldest()
	to.push(p.chunks[victim].key)
	return victim
}

func (p *arc) Hit(_ time.Duration, slot Slot) {
	p.Remove(slot)
	p.chunks[slot].list = &p.t2
	p.t2.pushNewest(slot)
}

func (p *arc) Remove(slot Slot) { p.chunks[slot].list.remove(slot) }
