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
	score     uint64 // requests since the start
	holder    int    // its router, or netmap.None
	candidate bool
}

func (c *content) isPlaced() bool { return c.holder != netmap.None }

// ranking is LFU over all reports.
type ranking struct {
	size, keep int
	spent      int // of applicationBytes, since the last forgetting
	byName     nametable.Table[*content]
	// candidates are the last selection and all that were reported since. Scores only
	// rise, so no other content can be in the next one.
	candidates []*content
}

func newRanking(size int) ranking {
	return ranking{size: size, keep: max(leastRanked, rankedPerChunk*size)}
}

func (r *ranking) add(counts []entry) {
	for _, e := range counts {
		if e.name.IsEmpty() {
			continue
		}
		c, ok := r.byName.Get(e.name)
		if !ok {
			c = &content{name: e.name, holder: netmap.None}
			r.byName.Put(e.name, c)
			r.spent += applicationCost(e.name)
		}
		c.score += e.value
		if !c.candidate {
			c.candidate = true
			r.candidates = append(r.candidates, c)
		}
	}
	if r.byName.Len() >= 2*r.keep || r.spent > applicationBytes {
		r.forget()
	}
}

// update returns the most popular contents in order. The result holds until the next add.
func (r *ranking) update() []*content {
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
			c.candidate = false
		}
	}
	r.candidates = slices.DeleteFunc(r.candidates, func(c *content) bool { return !c.candidate })
}
