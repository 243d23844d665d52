package pcsbcc

import (
	"math"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// record is what a router remembers of one content.
type record struct {
	replica, requester nearest
	requests           tally
}

func (n *node) record(name ndn.Name) *record {
	rec, ok := n.records.Get(scheme.Abridged(name))
	if !ok {
		rec = &record{}
		n.records.Put(scheme.Abridged(name), rec)
	}
	return rec
}

// nearest is the least hop count seen. It lapses unless it is seen again in time.
type nearest struct {
	hops  int
	until time.Duration
}

// see takes note of a hop count. With a memory of 0 it never lapses.
func (d *nearest) see(hops int, now, memory time.Duration) {
	if now < d.until && hops > d.hops {
		return
	}
	*d = nearest{max(hops, 0), math.MaxInt64}
	if memory > 0 {
		d.until = now + memory
	}
}

func (d nearest) distance(now time.Duration, far int) int {
	if now < d.until {
		return min(d.hops, far)
	}
	return far
}

// concentration returns a content's concentration at this router. A distance of 0 to a
// copy is read from the store and never remembered, so it ends with the eviction.
func (n *node) concentration(name ndn.Name) float64 {
	toCopy, toRequester := n.far, n.far
	if rec, ok := n.records.Get(scheme.Abridged(name)); ok {
		now := n.router.Now()
		toCopy, toRequester = rec.replica.distance(now, n.far), rec.requester.distance(now, n.far)
	}
	if n.holds(name) || n.isServer(name) {
		toCopy = 0
	}
	return concentrationAt(toCopy, toRequester, n.degree)
}

// concentrationAt is Eq. 4.
func concentrationAt(toCopy, toRequester int, degree float64) float64 {
	if toRequester == 0 {
		return 0
	}
	return math.Exp(-float64(toCopy) / float64(toRequester) * degree)
}
