package store

import (
	"container/heap"
	"time"

	"ndnlab/router-image/param"
)

func init() {
	Policies.Add(PolicyDefinition{
		About: param.About{Name: "lfu", Summary: "evict the chunk with the fewest hits since its insertion"},
		New:   func(c PolicyConfig) Policy { return &lfu{capacity: c.Capacity} },
	})
	Policies.Add(PolicyDefinition{
		About:           param.About{Name: "perfect-lfu", Summary: "evict the chunk with the fewest requests since the start of the run"},
		UnboundedMemory: true,
		New: func(c PolicyConfig) Policy {
			return &perfectLFU{lfu: lfu{capacity: c.Capacity}, seen: map[uint64]frequency{}, slots: map[uint64]Slot{}}
		},
	})
}

// frequency ranks a chunk: the lowest count goes first, and among equals the earliest.
type frequency struct{ count, arrival uint64 }

type lfu struct {
	capacity int
	arrivals uint64
	held     frequencyHeap
}

func (p *lfu) Insert(_ time.Duration, slot Slot, _ uint64) Slot {
	p.arrivals++
	return p.offer(slot, frequency{count: 1, arrival: p.arrivals})
}

// offer adds a chunk and then evicts the least frequent, which may be that chunk.
func (p *lfu) offer(slot Slot, f frequency) Slot {
	p.held.add(slot, f)
	if p.held.Len() <= p.capacity {
		return NoSlot
	}
	victim := p.held.nodes[0].slot
	p.Remove(victim)
	return victim
}

func (p *lfu) Hit(_ time.Duration, slot Slot) { p.held.increment(slot) }

func (p *lfu) Remove(slot Slot) { p.held.remove(slot) }

// perfectLFU counts lookups, so a request counts once whether or not its Data is inserted.
type perfectLFU struct {
	lfu
	seen  map[uint64]frequency
	slots map[uint64]Slot // of the chunks held
	keys  []uint64        // by slot
}

func (p *perfectLFU) Insert(_ time.Duration, slot Slot, key uint64) Slot {
	p.keys = grown(p.keys, slot)
	p.keys[slot], p.slots[key] = key, slot
	victim := p.offer(slot, p.record(key, 0))
	if victim != NoSlot {
		delete(p.slots, p.keys[victim])
	}
	return victim
}

func (p *perfectLFU) Hit(_ time.Duration, slot Slot) {
	p.record(p.keys[slot], 1)
	p.held.increment(slot)
}

func (p *perfectLFU) Miss(_ time.Duration, key uint64) {
	p.record(key, 1)
	// A chunk that is held but stale misses too.
	if slot, ok := p.slots[key]; ok {
		p.held.increment(slot)
	}
}

func (p *perfectLFU) Remove(slot Slot) {
	delete(p.slots, p.keys[slot])
	p.held.remove(slot)
}

func (p *perfectLFU) record(key, requests uint64) frequency {
	f, ok := p.seen[key]
	if !ok {
		f.arrival = uint64(len(p.seen))
	}
	f.count += requests
	p.seen[key] = f
	return f
}

// frequencyHeap is a min-heap of slots. It uses only heap.Fix, as Push and Pop allocate.
type frequencyHeap struct {
	heap.Interface // nil: stands in for Push and Pop
	nodes          []rankedSlot
	place          []int // by slot, the index in nodes
}

type rankedSlot struct {
	frequency
	slot Slot
}

func (h *frequencyHeap) Len() int { return len(h.nodes) }

func (h *frequencyHeap) Less(i, j int) bool {
	a, b := &h.nodes[i], &h.nodes[j]
	return a.count < b.count || a.count == b.count && a.arrival < b.arrival
}

func (h *frequencyHeap) Swap(i, j int) {
	h.nodes[i], h.nodes[j] = h.nodes[j], h.nodes[i]
	h.place[h.nodes[i].slot], h.place[h.nodes[j].slot] = i, j
}

func (h *frequencyHeap) add(slot Slot, f frequency) {
	h.place = grown(h.place, slot)
	h.place[slot] = len(h.nodes)
	h.nodes = append(h.nodes, rankedSlot{f, slot})
	heap.Fix(h, h.place[slot])
}

func (h *frequencyHeap) increment(slot Slot) {
	h.nodes[h.place[slot]].count++
	heap.Fix(h, h.place[slot])
}

func (h *frequencyHeap) remove(slot Slot) {
	gap, last := h.place[slot], len(h.nodes)-1
	h.Swap(gap, last)
	h.nodes = h.nodes[:last]
	if gap < last {
		heap.Fix(h, gap)
	}
}
