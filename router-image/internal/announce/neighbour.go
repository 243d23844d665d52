package announce

import (
	"math"
	"slices"
	"time"
)

const (
	frameGap   = time.Millisecond // between frames on a face
	window     = 4 * maxItems     // no more is sent while this many bytes await their acks
	firstRetry = 125 * time.Millisecond
	doublings  = 3    // of the time to a retry, which so ends at a second
	maxAcks    = 1024 // waiting to be sent; one that is left out costs a retransmission
)

// neighbour is what remains to be said on one face. A slot that is owed is either queued
// or in flight.
type neighbour struct {
	queue  []key        // its first is owed; later ones may have been settled since
	queued map[key]bool // all of queue, and whether each is still owed
	flight map[key]int  // the bytes of each slot that was sent and awaits its ack
	sent   []key        // the keys of flight, in the order of sending
	flying int          // the sum of flight
	acks   []item

	sendAt, retryAt time.Duration
	retries         int // since the last ack
}

func (n *neighbour) owe(k key) {
	n.land(k)
	if n.queued == nil {
		n.queued, n.flight = map[key]bool{}, map[key]int{}
	}
	if _, ok := n.queued[k]; !ok {
		n.queue = append(n.queue, k)
	}
	n.queued[k] = true
}

// settle notes that the neighbour has the current version of a slot.
func (n *neighbour) settle(k key) {
	if n.land(k) {
		n.retries = 0
	}
	if n.queued[k] {
		n.queued[k] = false
		n.trim()
	}
}

// land takes a slot out of flight, and reports whether it was there.
func (n *neighbour) land(k key) bool {
	size, ok := n.flight[k]
	if ok {
		delete(n.flight, k)
		at := slices.Index(n.sent, k)
		n.sent, n.flying = slices.Delete(n.sent, at, at+1), n.flying-size
	}
	return ok
}

func (n *neighbour) trim() {
	for len(n.queue) > 0 && !n.queued[n.queue[0]] {
		delete(n.queued, n.queue[0])
		n.queue = n.queue[1:]
	}
}

func (n *neighbour) acknowledge(it item) {
	if len(n.acks) < maxAcks {
		n.acks = append(n.acks, item{it.key, record{version: it.version, kind: acked}})
	}
}

func (n *neighbour) mayLaunch() bool { return len(n.queue) > 0 && n.flying < window }

func (n *neighbour) due() time.Duration {
	switch {
	case len(n.acks) > 0 || n.mayLaunch():
		return n.sendAt
	case len(n.sent) > 0:
		return max(n.sendAt, n.retryAt)
	}
	return math.MaxInt64
}

// appendDue fills the empty dst with the items of the next frame, if one is due.
func (n *neighbour) appendDue(dst []byte, now time.Duration, records map[key]record) []byte {
	if now < n.due() {
		return dst
	}
	if len(n.sent) > 0 && now >= n.retryAt {
		// They go to the back, so that all get their turn even if no ack comes.
		for len(n.sent) > 0 {
			n.owe(n.sent[0])
		}
		n.retries = min(n.retries+1, doublings)
	}
	if len(n.sent) == 0 {
		n.retryAt = now + firstRetry<<n.retries
	}
	for n.mayLaunch() {
		it := item{n.queue[0], records[n.queue[0]]}
		if len(dst)+it.size() > maxItems {
			break
		}
		dst = it.appendWire(dst)
		n.queued[it.key] = false
		n.trim()
		n.flight[it.key], n.sent, n.flying = it.size(), append(n.sent, it.key), n.flying+it.size()
	}
	for len(n.acks) > 0 && len(dst)+itemHead <= maxItems {
		dst, n.acks = n.acks[0].appendWire(dst), n.acks[1:]
	}
	n.sendAt = now + frameGap
	return dst
}
