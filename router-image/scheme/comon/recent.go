package comon

import "slices"

// recentRanking is LFU over the reports of the last few periods. As in the paper's Section
// VI-A1, it lists only the contents that are cached or were monitored in that time.
type recentRanking struct {
	ranking
	window  int       // in periods
	history []reading // oldest first
}

// reading is one reported count, kept until it is taken off the score again.
type reading struct {
	content *content
	count   uint32
	period  uint32
}

func (r *recentRanking) add(counts []entry, period int) {
	for _, e := range counts {
		if !e.name.IsEmpty() {
			r.history = append(r.history, reading{r.count(e), uint32(e.value), uint32(period)})
		}
	}
	if r.isFull() {
		r.forget()
		r.history = slices.DeleteFunc(r.history, func(h reading) bool { return h.content.score == 0 })
	}
}

func (r *recentRanking) update(period int) []*content {
	// The difference is right also when the periods' numbers wrap around.
	for len(r.history) > 0 && uint32(period)-r.history[0].period >= uint32(r.window) {
		r.history[0].content.score -= uint64(r.history[0].count)
		r.history[0] = reading{}
		r.history = r.history[1:]
	}
	r.nominate()
	return r.ranking.update(period)
}

// nominate finds the candidates anew, as any content may have overtaken one whose score
// fell. It leaves out the long tail, which would be slow to sort.
func (r *recentRanking) nominate() {
	var withScore [32]int // the last counts all higher scores too
	highest := uint64(len(withScore) - 1)
	all := r.candidates[:0]
	for _, c := range r.byName.All() {
		all = append(all, c)
		withScore[min(c.score, highest)]++
	}
	least := highest
	for found := withScore[least]; found < r.size && least > 0; found += withScore[least] {
		least--
	}
	r.candidates = all[:0]
	for _, c := range all {
		unlisted := c.score == 0 && !c.isPlaced()
		c.candidate = c.score >= least && !unlisted
		if unlisted {
			r.byName.Delete(c.name)
		}
		if c.candidate {
			r.candidates = append(r.candidates, c)
		}
	}
	clear(all[len(r.candidates):])
}
