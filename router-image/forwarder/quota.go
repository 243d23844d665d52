package forwarder

import (
	"container/list"
	"iter"
	"slices"
	"time"

	"ndnlab/router-image/ndn"
)

// The limits of what app Interests may hold in the PIT.
const (
	appBytes   = 16 << 20 // all together
	guestBytes = 1 << 20  // one guest's
	// waiterBytes is what a waiter costs besides its name, with an entry of its own.
	waiterBytes = 640
	// mostPerName bounds a face's waiters for one name, which are searched one by one.
	mostPerName = 64
)

// quotaUse is the memory that one waiter at an app entry holds.
type quotaUse struct {
	entry  *entry
	face   int
	place  *list.Element // in its account
	expiry time.Duration
}

// account is what one face has used of the quota.
type account struct {
	uses  list.List // the oldest first
	bytes int
}

func costOf(name ndn.Name) int { return waiterBytes + len(name.Wire()) }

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
	var earliest *quotaUse
	count := 0
	for _, w := range waitersOf(t.live(now, name), face) {
		if w.quota != nil {
			if count++; earliest == nil {
				earliest = w.quota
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
	for ; t.quotaUsed+costOf(name) > appBytes; evicted++ {
		t.withdraw(now, t.heaviest().oldest())
	}
	return true, evicted
}

func (a *account) oldest() *quotaUse {
	use, _ := a.uses.Front().Value.(*quotaUse)
	return use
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

// charge counts a waiter against the quota, as the newest of its face.
func (t *pit) charge(e *entry, w *waiter, expiry time.Duration) {
	if w.quota != nil {
		w.quota.expiry = max(w.quota.expiry, expiry)
		t.accounts[w.face].uses.MoveToBack(w.quota.place)
		return
	}
	a := t.accounts[w.face]
	if a == nil {
		a = &account{}
		t.accounts[w.face] = a
	}
	w.quota = &quotaUse{entry: e, face: w.face, expiry: expiry}
	w.quota.place = a.uses.PushBack(w.quota)
	a.bytes += costOf(e.name)
	t.quotaUsed += costOf(e.name)
}

func (t *pit) refund(use *quotaUse) {
	a := t.accounts[use.face]
	a.uses.Remove(use.place)
	a.bytes -= costOf(use.entry.name)
	t.quotaUsed -= costOf(use.entry.name)
	if a.bytes == 0 {
		delete(t.accounts, use.face)
	}
}

// withdraw takes a waiter away, and its entry too if it was the last.
func (t *pit) withdraw(now time.Duration, use *quotaUse) {
	e := use.entry
	t.refund(use)
	// A copy, or the room of waiters that have gone would be held unpaid.
	e.waiters = slices.Clone(slices.DeleteFunc(e.waiters, func(w waiter) bool { return w.quota == use }))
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
