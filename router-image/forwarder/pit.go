package forwarder

import (
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

const (
	// maxPending bounds the PIT, and with it the router's memory.
	maxPending = 1 << 17
	// maxLifetime bounds how long one Interest can hold an entry.
	maxLifetime = time.Hour
	// sweepGap keeps a stream of expiries from scanning the table for each one.
	sweepGap = 20 * time.Millisecond
)

// entry is one Interest sent upstream, and all who wait for its answer. A name has
// several entries if Interests for it went different ways.
type entry struct {
	name        ndn.Name
	next        *entry // of the same name
	otherName   *entry // in the same bucket; kept by a name's first entry
	waiters     []waiter
	probed      []int // the equal paths that it was sent over to find the fastest
	routes      int   // the version of the routes that those came from
	expiry      time.Duration
	sentAt      time.Duration
	target      int
	nonce       uint32 // as last sent
	unanswered  int32  // upstream faces that have not sent a Nack
	leg         uint8
	canBePrefix bool
	mustBeFresh bool
	retrace     bool
	private     bool // no other Interest may join
}

// waiter is a face that is owed an answer.
type waiter struct {
	asked  scheme.Asked
	token  string
	face   int
	target int
	nonce  uint32
	flags  ndn.Flags // Measured and Control, for the answer
	leg    uint8
	shared bool // more than one Interest came by this face
}

// pit is the pending Interest table.
type pit struct {
	byName    buckets
	free      []*entry
	count     int
	prefixes  int // entries with canBePrefix
	expired   uint64
	nextSweep time.Duration

	// The integral of count over time, for its mean.
	area      float64
	changedAt time.Duration
}

func (t *pit) integrate(now time.Duration) float64 {
	t.area += float64(t.count) * float64(now-t.changedAt)
	t.changedAt = now
	return t.area
}

// live returns the first entry of a name, having dropped those that have expired.
func (t *pit) live(now time.Duration, name ndn.Name) *entry {
	first := t.byName.first(name)
	for e := first; e != nil; {
		next := e.next
		if e.expiry <= now {
			if e == first {
				first = next
			}
			t.expired++
			t.unlink(now, e)
			t.release(e)
		}
		e = next
	}
	return first
}

// add puts a new entry after the name's others, of which first is the first.
func (t *pit) add(now time.Duration, first *entry, interest *ndn.Interest) *entry {
	var e *entry
	if last := len(t.free) - 1; last >= 0 {
		e, t.free = t.free[last], t.free[:last]
	} else {
		e = &entry{}
	}
	e.name, e.canBePrefix, e.mustBeFresh = interest.Name, interest.CanBePrefix, interest.MustBeFresh
	if first == nil {
		t.byName.addName(e)
	} else {
		for first.next != nil {
			first = first.next
		}
		first.next = e
	}
	if t.count == 0 {
		t.nextSweep = Never // it was set for entries that have gone
	}
	t.integrate(now)
	t.count++
	if e.canBePrefix {
		t.prefixes++
	}
	return e
}

// wait records that a face waits at an entry for the given time.
func (t *pit) wait(e *entry, w *waiter, now, lifetime time.Duration) {
	e.expiry = max(e.expiry, now+min(lifetime, maxLifetime))
	t.nextSweep = min(t.nextSweep, e.expiry)
	for i := range e.waiters {
		if old := &e.waiters[i]; old.face == w.face && old.leg == w.leg && old.target == w.target {
			old.nonce, old.token, old.shared = w.nonce, w.token, true
			old.flags = (old.flags|w.flags)&ndn.Measured | old.flags&w.flags&ndn.Control
			return
		}
	}
	e.waiters = append(e.waiters, *w)
}

// unlink takes an entry out of the table. It stays readable until it is released.
func (t *pit) unlink(now time.Duration, e *entry) {
	t.byName.remove(e)
	t.integrate(now)
	t.count--
	if e.canBePrefix {
		t.prefixes--
	}
}

func (t *pit) release(e *entry) {
	// add, and whoever calls it, set the rest.
	e.next, e.waiters, e.probed, e.expiry = nil, e.waiters[:0], e.probed[:0], 0
	t.free = append(t.free, e)
}

// take unlinks the entries that Data satisfies and appends them to matched.
func (t *pit) take(now time.Duration, data *ndn.Data, leg uint8, matched []*entry) []*entry {
	for name, exact := data.Name, true; ; name, exact = name.Parent(), false {
		for e := t.live(now, name); e != nil; e = e.next {
			if (exact || e.canBePrefix) && (!e.retrace || e.leg == leg) {
				t.unlink(now, e)
				matched = append(matched, e)
			}
		}
		if t.prefixes == 0 || name.IsEmpty() {
			return matched
		}
	}
}

// sweep drops every entry that has expired.
func (t *pit) sweep(now time.Duration) {
	var overdue []ndn.Name
	earliest := Never
	for e := range t.byName.all {
		if e.expiry <= now {
			overdue = append(overdue, e.name)
		} else {
			earliest = min(earliest, e.expiry)
		}
	}
	for _, name := range overdue {
		t.live(now, name)
	}
	t.nextSweep = max(earliest, now+sweepGap)
}
