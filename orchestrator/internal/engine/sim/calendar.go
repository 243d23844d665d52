package sim

import (
	"time"

	"ndnlab/router-image/agenda"
	"ndnlab/router-image/node"
)

// event is a parcel's arrival or an alarm.
type event struct {
	order        uint64
	host, parcel int32
}

const alarm = -1

// calendar gives out events by time, and those of one time in the order they were added.
// Most are arrivals that are due no earlier than the one added before, as links have
// like delays, so they are kept in a sorted ring; only the rest pay for a heap.
type calendar struct {
	ring         []dated // its length is a power of two
	head, length int
	others       agenda.Queue[time.Duration, event]
	added        uint64
}

type dated struct {
	at time.Duration
	event
}

// ringReach is how far from the ring's end an arrival may still be put in.
const ringReach = 8

func (c *calendar) add(at time.Duration, host, parcel int32) {
	c.added++
	e := event{c.added, host, parcel}
	if c.length == len(c.ring) {
		larger := make([]dated, max(2*len(c.ring), 64))
		copy(larger[copy(larger, c.ring[c.head:]):], c.ring[:c.head])
		c.ring, c.head = larger, 0
	}
	mask, i := len(c.ring)-1, c.head+c.length
	if parcel == alarm || c.length >= ringReach && c.ring[(i-ringReach)&mask].at > at {
		c.others.Push(at, e)
		return
	}
	for ; i > c.head && c.ring[(i-1)&mask].at > at; i-- {
		c.ring[i&mask] = c.ring[(i-1)&mask]
	}
	c.ring[i&mask] = dated{at, e}
	c.length++
}

// next returns the time of the first event, or node.Never.
func (c *calendar) next() time.Duration {
	next := node.Never
	if c.length > 0 {
		next = c.ring[c.head].at
	}
	if c.others.Len() > 0 {
		next = min(next, c.others.First())
	}
	return next
}

// take removes the first event. There must be one.
func (c *calendar) take() (time.Duration, event) {
	if c.length == 0 {
		return c.others.Pop()
	}
	first := &c.ring[c.head]
	if c.others.Len() > 0 {
		if at := c.others.First(); at < first.at || at == first.at && c.others.Peek().order < first.order {
			return c.others.Pop()
		}
	}
	c.head, c.length = (c.head+1)&(len(c.ring)-1), c.length-1
	return first.at, first.event
}
