package demand

import (
	"cmp"
	"container/heap"
)

// Worth orders chunks by a score, and those of equal score by recency.
type Worth struct {
	// Score has single precision, so that scores that differ by rounding alone tie.
	Score float32
	Used  uint64 // grows with each use of any chunk
}

// Compare is negative if w is worth less than other.
func (w Worth) Compare(other Worth) int {
	if w.Score != other.Score {
		return cmp.Compare(w.Score, other.Score)
	}
	return cmp.Compare(w.Used, other.Used)
}

// Ranking is a min-heap of a store's slots by worth. The zero value is empty.
type Ranking[S ~int32] struct{ h slotHeap[S] }

// Len returns the number of slots.
func (r *Ranking[S]) Len() int { return len(r.h.order) }

// Has reports whether a slot is ranked.
func (r *Ranking[S]) Has(slot S) bool { return int(slot) < len(r.h.place) && r.h.place[slot] >= 0 }

// Slots returns the ranked slots in no useful order, valid until the next change.
func (r *Ranking[S]) Slots() []S { return r.h.order }

// Least returns the slot of least worth, of which there must be one.
func (r *Ranking[S]) Least() (S, Worth) { return r.h.order[0], r.h.worth[r.h.order[0]] }

// Set adds a slot or changes its worth.
func (r *Ranking[S]) Set(slot S, w Worth) {
	h := &r.h
	for int(slot) >= len(h.place) {
		h.place, h.worth = append(h.place, -1), append(h.worth, Worth{})
	}
	if h.place[slot] < 0 {
		h.place[slot], h.order = len(h.order), append(h.order, slot)
	}
	h.worth[slot] = w
	heap.Fix(h, h.place[slot])
}

// Remove takes a slot out, if it is there.
func (r *Ranking[S]) Remove(slot S) {
	if r.Has(slot) {
		heap.Remove(&r.h, r.h.place[slot])
	}
}

// Rescore gives every slot a new score.
func (r *Ranking[S]) Rescore(score func(S) float32) {
	for _, slot := range r.h.order {
		r.h.worth[slot].Score = score(slot)
	}
	heap.Init(&r.h)
}

type slotHeap[S ~int32] struct {
	order []S
	place []int   // by slot: its index in order, or -1
	worth []Worth // by slot
}

func (h *slotHeap[S]) Len() int { return len(h.order) }

func (h *slotHeap[S]) Less(i, j int) bool {
	return h.worth[h.order[i]].Compare(h.worth[h.order[j]]) < 0
}

func (h *slotHeap[S]) Swap(i, j int) {
	h.order[i], h.order[j] = h.order[j], h.order[i]
	h.place[h.order[i]], h.place[h.order[j]] = i, j
}

// Push is never called: Set appends by itself, which spares boxing the slot.
func (h *slotHeap[S]) Push(any) {}

func (h *slotHeap[S]) Pop() any {
	last := len(h.order) - 1
	h.place[h.order[last]], h.order = -1, h.order[:last]
	return nil
}
