package store

import (
	"math"
	"time"

	"ndnlab/router-image/param"
)

func init() {
	Policies.Add(PolicyDefinition{
		About: param.About{
			Name: "probation-lru", Summary: "LRU in which a new chunk starts near the tail of the list",
			Params: []param.Spec{
				param.Float("position", 0.9, 0, 1, "where a new chunk enters the list: 0 is the head, as in LRU, and 1 the tail"),
			},
		},
		New: func(c PolicyConfig) Policy { return newProbationLRU(c.Capacity, c.Params.Float("position")) },
	})
}

// probationLRU is one LRU list, cut in two where newcomers enter so that no operation
// walks it. That place is a share of the capacity, not of the present length: until the
// list reaches it, newcomers join the tail.
type probationLRU struct {
	capacity int
	ahead    int // chunks ahead of a newcomer; back is empty unless front has that many
	front    list
	back     list
	inFront  []bool // by slot
}

func newProbationLRU(capacity int, position float64) *probationLRU {
	// The last place is always a newcomer's, or a full store would never change.
	ahead := min(int(math.Round(position*float64(capacity))), capacity-1)
	return &probationLRU{capacity: capacity, ahead: ahead, front: newList(), back: newList()}
}

func (p *probationLRU) Insert(_ time.Duration, slot Slot, _ uint64) Slot {
	p.inFront = grown(p.inFront, slot)
	p.pushBack(slot)
	p.refillFront()
	if p.front.length+p.back.length <= p.capacity {
		return NoSlot
	}
	return p.back.popOldest()
}

func (p *probationLRU) Hit(_ time.Duration, slot Slot) {
	p.unlink(slot)
	p.front.pushNewest(slot)
	p.inFront[slot] = true
	if p.front.length > p.ahead {
		p.pushBack(p.front.popOldest())
	}
}

func (p *probationLRU) Remove(slot Slot) {
	p.unlink(slot)
	p.refillFront()
}

func (p *probationLRU) unlink(slot Slot) {
	if p.inFront[slot] {
		p.front.remove(slot)
	} else {
		p.back.remove(slot)
	}
}

func (p *probationLRU) pushBack(slot Slot) {
	p.back.pushNewest(slot)
	p.inFront[slot] = false
}

// refillFront moves the cut one place toward the tail if the front is short.
func (p *probationLRU) refillFront() {
	front, slot := &p.front, p.back.newest
	if front.length == p.ahead || slot == NoSlot {
		return
	}
	p.back.remove(slot)
	p.inFront[slot] = true
	if front.length == 0 {
		front.pushNewest(slot)
		return
	}
	front.links = grown(front.links, slot)
	front.links[slot] = link{newer: front.oldest, older: NoSlot}
	front.links[front.oldest].older = slot
	front.oldest = slot
	front.length++
}
