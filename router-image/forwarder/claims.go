package forwarder

import (
	"container/list"
	"iter"
	"slices"
	"time"

	"ndnlab/router-image/ndn"
)

// The limits of what visits may hold in the PIT.
const (
	visitBytes = 16 << 20 // all together
	guestBytes = 1 << 20  // one guest's
	// claimBytes is what a waiter costs besides its name, with an entry of its own.
	claimBytes = 640
	// mostPerName bounds a face's waiters for one name, which are searched one by one.
	mostPerName = 64
)

// claim is the memory that the waiter of a visit holds.
type claim struct {
	entry  *entry
	face   int
	place  *list.Element // in its account
	expiry time.Duration
}

// account holds the claims of one face.
type account struct {
	claims list.List // the oldest first
	bytes  int
}

func costOf(name ndn.Name) int { return claimBytes + len(name.Wire()) }

// waitersOf yields a face's waiters at an entry and at the further ones of its name.
func waitersOf(first *entry, face int) iter.Seq2[*entry, *waiter] {
	return func(yield func(*entry, *waiter) bool) {
		for e := first; e != nil; e = e.next {
			for i := range e.waiters {
				if w := &e.waiters[i]; w.face == face && !yield(e, w) {
					return
				}
			}
		}
	}
}

// makeRoom reports whether a face may wait for a name once more, and how many waiters
// were pushed out for that. A guest past its quota is refused. A link carries the
// Interests of many, so it loses its oldest: those that get an answer do not grow old.
func (t *pit) makeRoom(now time.Duration, face int, name ndn.Name) (ok bool, evicted uint64) {
	var earliest *claim
	count := 0
	for _, w := range waitersOf(t.live(now, name), face) {
		if w.claim != nil {
			if count++; earliest == nil {
				earliest = w.claim
			}
		}
	}
	if a := t.accounts[face]; isGuest(face) && a != nil && (count >= mostPerName || a.bytes+costOf(name) > guestBytes) {
		return false, 0
	}
	if count >= mostPerName {
		t.withdraw(now, earliest)
		evicted++
	}
	for ; t.claimed+costOf(name) > visitBytes; evicted++ {
		t.withdraw(now, t.heaviest().oldest())
	}
	return true, evicted
}

func (a *account) oldest() *claim {
	c, _ := a.claims.Front().Value.(*claim)
	return c
}

func (t *pit) heaviest() *account {
	var most *account
	mostFace := 0
	for face, a := range t.accounts {
		if most == nil || a.bytes > most.bytes || a.bytes == most.bytes && face > mostFace {
			most, mostFace = a, face
		}
	}
	return most
}

// charge makes a waiter the newest claim of its face.
func (t *pit) charge(e *entry, w *waiter, expiry time.Duration) {
	if w.claim != nil {
		w.claim.expiry = max(w.claim.expiry, expiry)
		t.accounts[w.face].claims.MoveToBack(w.claim.place)
		return
	}
	a := t.accounts[w.face]
	if a == nil {
		a = &account{}
		t.accounts[w.face] = a
	}
	w.claim = &claim{entry: e, face: w.face, expiry: expiry}
	w.claim.place = a.claims.PushBack(w.claim)
	a.bytes += costOf(e.name)
	t.claimed += costOf(e.name)
}

func (t *pit) refund(c *claim) {
	a := t.accounts[c.face]
	a.claims.Remove(c.place)
	a.bytes -= costOf(c.entry.name)
	t.claimed -= costOf(c.entry.name)
	if a.bytes == 0 {
		delete(t.accounts, c.face)
	}
}

// withdraw takes a waiter away, and its entry too if it was the last.
func (t *pit) withdraw(now time.Duration, c *claim) {
	e := c.entry
	t.refund(c)
	// A copy, or the room of waiters that have gone would be held unpaid.
	e.waiters = slices.Clone(slices.DeleteFunc(e.waiters, func(w waiter) bool { return w.claim == c }))
	if len(e.waiters) == 0 {
		t.abandoned++
		t.unlink(now, e)
	}
}

func (t *pit) withdrawAll(now time.Duration, face int) {
	for t.accounts[face] != nil {
		t.withdraw(now, t.accounts[face].oldest())
	}
}
