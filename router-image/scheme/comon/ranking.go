package comon

import (
	"cmp"
	"slices"

	"ndnlab/router-image/internal/nametable"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
)

// The ranking keeps the counts of at least this many contents, and of this many for each
// chunk of cache. It forgets the lowest when it has twice as many.
const leastRanked, rankedPerChunk = 1 << 17, 4

// content is what the controller knows of one name.
type content struct {
	name      ndn.Name
	score     uint64 // the requests that count
	holder    int    // its router, or netmap.None
	candidate bool
}

func (c *content) isPlaced() bool { return c.holder != netmap.None }

// ranker keeps the popularity scores. Periods are numbered from 1.
type ranker interface {
	// add takes a part of a period's report.
	add(counts []entry, period int)
	// update returns the most popular contents in order. The result holds until the next call of either.
	update(period int) []*content
}

// newRanker returns a ranker that selects size contents by so many periods, or by all if window is 0.
func newRanker(size, window int) ranker {
	all := ranking{size: size, keep: max(leastRanked, rankedPerChunk*size)}
	if window == 0 {
		return &all
	}
	return &recentRanking{ranking: all, window: window}
}

// ranking is LFU over all reports.
type ranking struct {
	size, keep int
	spent      int // of applicationBytes, since the last forgetting
	byName     nametable.Table[*content]
	// candidates are the last selection and all that were reported since. Scores only
	// rise, so no other content can be in the next one.
	candidates []*content
}

func (r *ranking) add(counts []entry, _ int) {
	for _, e := range counts {
		if e.name.IsEmpty() {
			continue
		}
		if c := r.count(e); !c.candidate {
			c.candidate = true
			r.candidates = append(r.candidates, c)
		}
	}
	if r.isFull() {
		r.forget()
	}
}

// count adds a reported count to its content's score.
func (r *ranking) count(e entry) *content {
	c, ok := r.byName.Get(e.name)
	if !ok {
		c = &content{name: e.name, holder: netmap.None}
		r.byName.Put(e.name, c)
		r.spent += applicationCost(e.name)
	}
	c.score += e.value
	return c
}

func (r *ranking) isFull() bool { return r.byName.Len() >= 2*r.keep || r.spent > applicationBytes }

func (r *ranking) update(int) []*content {
	slices.SortFunc(r.candidates, byRank)
	size := min(r.size, len(r.candidates))
	kept := r.candidates[:size]
	for _, c := range r.candidates[size:] {
		// A cached content wins ties, which can bring it back with no new report.
		if c.candidate = c.isPlaced(); c.candidate {
			kept = append(kept, c)
		}
	}
	r.candidates = kept
	return kept[:size]
}

// byRank puts cached contents first among equals, so that a tie replaces nothing.
func byRank(a, b *content) int {
	switch {
	case a.score != b.score:
		return cmp.Compare(b.score, a.score)
	case a.isPlaced() && !b.isPlaced():
		return -1
	case b.isPlaced() && !a.isPlaced():
		return 1
	}
	return cmp.Compare(a.name.Hash(), b.name.Hash())
}

func (r *ranking) forget() {
	all := make([]*content, 0, r.byName.Len())
	for _, c := range r.byName.All() {
		all = append(all, c)
	}
	slices.SortFunc(all, byRank)
	r.spent = 0
	kept := 0
	for i, c := range all {
		cost := applicationCost(c.name)
		if kept += cost; !c.isPlaced() && (i >= r.keep || cost > 0 && kept > applicationBytes) {
			r.byName.Delete(c.name)
			c.score, c.candidate = 0, false
		}
	}
	r.candidates = slices.DeleteFunc(r.candidates, func(c *content) bool { return !c.candidate })
}
