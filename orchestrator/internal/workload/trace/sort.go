package trace

import (
	"cmp"
	"container/heap"
	"slices"
)

// placed is a request and its place among those of its time, which keeps a sort stable.
type placed struct {
	request
	place int
}

const placedBytes = 24

func (p placed) compare(other placed) int {
	if p.at != other.at {
		return cmp.Compare(p.at, other.at)
	}
	return cmp.Compare(p.place, other.place)
}

// run is a sorted stretch of a spool.
type run struct {
	start int64
	left  int
	next  func() request
	head  placed // its place is the run's
}

// sortKept replaces the spooled requests by the earliest r.keep of them, in order of time. It is an
// external merge sort. Contents and askers are numbered anew, so that the replay is that of a sorted file.
func (r *reader) sortKept() error {
	memory := r.kept.memory
	sorted := spool{memory: memory / 8}
	defer sorted.discard()
	runs, err := r.sortRuns(&sorted)
	if err != nil {
		return err
	}
	r.kept.discard()
	r.kept.memory = memory
	for _, each := range runs {
		each.next = r.decode(sorted.openAt(each.start, min(memory/len(runs), 64<<10)))
		each.head.request = each.next()
	}
	heap.Init(&runs)
	out := r.encoder(&r.kept)
	contents, askers := newRenumbering(r.keys.count), newRenumbering(r.askers.count)
	for i := range min(r.keep, r.spooled) {
		if i%4096 == 0 && r.ctx.Err() != nil {
			return r.ctx.Err()
		}
		next := runs.take()
		next.at -= r.times.earliest()
		if r.numbers == nil {
			next.id = contents.of(next.id)
		}
		if r.hasAskers {
			next.asker = askers.of(next.asker)
		}
		out.put(next)
	}
	for old, name := range slices.Clone(r.askerNames) {
		r.askerNames[askers.of(uint32(old))] = name
	}
	return r.kept.finish()
}

// sortRuns copies the kept requests to a spool, sorted in stretches that fit in memory.
func (r *reader) sortRuns(to *spool) (runHeap, error) {
	length := max(r.kept.memory/placedBytes, 1)
	stretch := make([]placed, min(length, r.spooled))
	next := r.replay()
	var runs runHeap
	for left := r.spooled; left > 0; left -= len(stretch) {
		if err := r.ctx.Err(); err != nil {
			return nil, err
		}
		stretch = stretch[:min(length, left)]
		for i := range stretch {
			stretch[i] = placed{next(), i}
		}
		slices.SortFunc(stretch, placed.compare)
		runs = append(runs, &run{start: to.length(), left: len(stretch), head: placed{place: len(runs)}})
		out := r.encoder(to)
		for _, each := range stretch {
			out.put(each.request)
		}
	}
	return runs, to.finish()
}

// runHeap has the run with the earliest head first.
type runHeap []*run

func (h runHeap) Len() int           { return len(h) }
func (h runHeap) Less(i, j int) bool { return h[i].head.compare(h[j].head) < 0 }
func (h runHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runHeap) Push(each any)     { *h = append(*h, each.(*run)) }

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// take removes the earliest request of all runs.
func (h *runHeap) take() request {
	first := (*h)[0]
	earliest := first.head.request
	first.left--
	if first.left == 0 {
		heap.Pop(h)
	} else {
		first.head.request = first.next()
		heap.Fix(h, 0)
	}
	return earliest
}

// renumbering gives ids the new ids 0, 1, 2, ... as they are asked for.
type renumbering struct {
	ids   []uint32 // new id + 1, by old id
	count uint32
}

func newRenumbering(ids uint32) *renumbering { return &renumbering{ids: make([]uint32, ids)} }

func (n *renumbering) of(old uint32) uint32 {
	if n.ids[old] == 0 {
		n.count++
		n.ids[old] = n.count
	}
	return n.ids[old] - 1
}
