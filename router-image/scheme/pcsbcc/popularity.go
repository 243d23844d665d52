package pcsbcc

import (
	"math"

	"ndnlab/router-image/app"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// isRanked reports whether the workload's law covers a name. An application's are counted.
func (n *node) isRanked(name ndn.Name) bool { return n.ranks != nil && scheme.Catalogued(name) }

// countedAs returns the name whose record counts the Interests for a chunk. For a file that is
// its first chunk. Were each chunk counted alone, Eq. 7 would cache a file of k chunks k times too rarely.
func (n *node) countedAs(chunk ndn.Name) ndn.Name {
	if !n.countByFile {
		return chunk
	}
	segment, ok := chunk.Last().Segment()
	if !ok || segment == 0 {
		return chunk
	}
	return chunk.Parent().Append(firstSegment)
}

var firstSegment = ndn.Segment(0)

// popularity returns p_i, or 0 if the router knows nothing of the content.
func (n *node) popularity(name ndn.Name) float64 {
	if n.isRanked(name) {
		return n.ranks.probability(name)
	}
	if rec, ok := n.records.Get(scheme.Abridged(n.countedAs(name))); ok && rec.requests.count > 0 {
		return rec.requests.at(n.demand.epoch) / n.demand.all.at(n.demand.epoch)
	}
	return 0
}

// weight is in proportion to popularity. A copy that no Interest has asked for here, as
// after a push, counts as asked for once.
func (n *node) weight(name ndn.Name) float64 {
	if n.ranks != nil {
		return n.popularity(name)
	}
	if rec, ok := n.records.Get(scheme.Abridged(n.countedAs(name))); ok && rec.requests.count > 0 {
		return rec.requests.at(n.demand.epoch)
	}
	return 1
}

// demand counts all the Interests that a router has seen.
type demand struct {
	all     tally
	epoch   int // how often the counts have been halved
	inEpoch int
}

// tally is a count that halves with each epoch.
type tally struct {
	count float64
	epoch int
}

func (t tally) at(epoch int) float64 { return math.Ldexp(t.count, t.epoch-epoch) }

func (t *tally) add(epoch int) { *t = tally{t.at(epoch) + 1, epoch} }

func (n *node) countRequest(name ndn.Name, rec *record) {
	if first := n.countedAs(name); first != name {
		rec = n.record(first)
	}
	d := &n.demand
	rec.requests.add(d.epoch)
	d.all.add(d.epoch)
	weight := rec.requests.count
	if n.ranks != nil {
		weight = n.popularity(name)
	}
	n.lottery.reweigh(name, weight)
	if d.inEpoch++; d.inEpoch == n.halfLife {
		d.epoch, d.inEpoch = d.epoch+1, 0
		n.refill()
	}
}

// rankLaw is Eq. 2, with Mandelbrot's shift.
type rankLaw struct {
	scheme.Zipf
	sum float64 // of all ranks' terms
}

// summedRanks is where an integral takes over from the sum, to within 1e-8 of it.
const summedRanks = 10_000

func newRankLaw(z scheme.Zipf) *rankLaw {
	l := &rankLaw{Zipf: z}
	for rank := min(z.Contents, summedRanks); rank > 0; rank-- {
		l.sum += l.term(float64(rank))
	}
	if z.Contents > summedRanks {
		const from = summedRanks + 0.5
		span := math.Log((float64(z.Contents) + 0.5 + z.Q) / (from + z.Q))
		if e := 1 - z.Alpha; e != 0 {
			span = math.Expm1(e*span) / e
		}
		l.sum += l.term(from) * (from + z.Q) * span
	}
	return l
}

// term is relative to that of rank 1, so that the sum cannot underflow.
func (l *rankLaw) term(rank float64) float64 { return math.Pow((rank+l.Q)/(1+l.Q), -l.Alpha) }

func (l *rankLaw) probability(name ndn.Name) float64 {
	r, ok := app.ParseName(name)
	if !ok || r.Item == 0 || r.Item > l.Contents {
		return 0
	}
	return l.term(float64(r.Item)) / l.sum
}
