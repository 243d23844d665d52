package comon

import (
	"time"

	"ndnlab/router-image/scheme"
)

const (
	// windowBytes bounds all of the controller's exchanges in flight together, to half
	// of the smallest default queue of a link.
	windowBytes = 32 << 10
	// packetBytes allows for headers. leastCost also bounds the number of packets, as
	// small ones take much more than their size of a socket's buffer.
	packetBytes, leastCost = 350, 1 << 10

	firstTimeout, leastTimeout = 500 * time.Millisecond, 50 * time.Millisecond
	longestPause               = 8 * time.Second
	// patience is the number of timeouts in a row after which a router counts as silent.
	patience = 4
)

// stream is the controller's conversation with one router on one topic. It has one
// message in flight, and repeats it until it is answered.
type stream struct {
	topic topic
	peer  int

	backlog  []entry // of a command or list
	part     []entry // in flight
	sequence uint64
	open     bool // the message of this sequence number is unanswered

	cost     int    // of the message in flight
	charged  bool   // the cost is taken from the window
	queued   bool   // it waits for room in the window
	epoch    uint64 // voids timers that were set before
	timeouts int    // in a row
}

type streamKey struct {
	answer topic
	peer   int
}

// exchanges carries all the controller's messages reliably and without bursts. Reports
// are polled for, so that they share the window.
type exchanges struct {
	router *scheme.Router
	send   func(message)
	// reported gets each part of a report once. silent gets a stream that has run out of
	// patience, though it keeps trying.
	reported func(message)
	silent   func(*stream)

	streams   map[streamKey]*stream
	roundTrip map[int]time.Duration // by router
	queue     []*stream
	inFlight  int
}

func (x *exchanges) newStream(t, answer topic, peer int) *stream {
	s := &stream{topic: t, peer: peer}
	if now := x.router.Now(); now > 0 {
		// The controller has restarted. Its numbers must be above those of its last life, and
		// its first placement must void the one that it has forgotten.
		s.sequence = uint64(now)
		if t != poll {
			s.backlog = []entry{{}}
		}
	}
	x.streams[streamKey{answer, peer}] = s
	return s
}

// start sends a stream's next message, unless it has one open or nothing to say.
func (x *exchanges) start(s *stream) {
	if s.open || s.topic != poll && len(s.backlog) == 0 {
		return
	}
	bytes := partBytes // of the answer
	if s.topic != poll {
		s.part, bytes = firstPart(s.backlog)
		s.backlog = s.backlog[len(s.part):]
	}
	s.sequence++
	s.open, s.cost = true, max(bytes+packetBytes, leastCost)
	x.enqueue(s)
}

func (x *exchanges) enqueue(s *stream) {
	if !s.queued {
		s.queued = true
		x.queue = append(x.queue, s)
	}
	x.flush()
}

func (x *exchanges) flush() {
	for len(x.queue) > 0 && x.inFlight+x.queue[0].cost <= windowBytes {
		s := x.queue[0]
		x.queue, s.queued = x.queue[1:], false
		if s.open {
			x.transmit(s)
		}
	}
}

func (x *exchanges) transmit(s *stream) {
	x.inFlight += s.cost
	s.charged = true
	x.send(message{topic: s.topic, to: s.peer, sequence: s.sequence, sentAt: x.router.Now(), entries: s.part})
	timeout := firstTimeout
	if trip, ok := x.roundTrip[s.peer]; ok {
		timeout = leastTimeout + 2*trip
	}
	x.after(s, timeout, func() {
		x.router.Count("message_timeouts")
		x.release(s)
		// The pause takes no room in the window, so a dead router holds up no other.
		x.after(s, min(leastTimeout*(1<<min(s.timeouts, 10)-1), longestPause), func() { x.enqueue(s) })
		if s.timeouts++; s.timeouts >= patience {
			x.silent(s)
		}
		x.flush()
	})
}

// after sets a timer that an answer cancels.
func (x *exchanges) after(s *stream, d time.Duration, f func()) {
	epoch := s.epoch
	x.router.After(d, func() {
		if s.epoch == epoch {
			f()
		}
	})
}

func (x *exchanges) release(s *stream) {
	if s.charged {
		x.inFlight -= s.cost
		s.charged = false
	}
}

// receive takes an answer, however late, and reports whether its sender has a stream.
func (x *exchanges) receive(m message) bool {
	s := x.streams[streamKey{m.topic, m.from}]
	if s == nil || !s.open || m.sequence != s.sequence {
		return s != nil
	}
	x.roundTrip[s.peer] = max(x.router.Now()-m.sentAt, x.roundTrip[s.peer]*3/4)
	x.release(s)
	s.open, s.part, s.timeouts = false, nil, 0
	s.epoch++
	if s.topic == poll {
		x.reported(m)
	}
	if s.topic != poll || m.more {
		x.start(s)
	}
	x.flush()
	return true
}
