package trace

import (
	"math/rand/v2"
	"sync"
	"time"
)

// Summary describes the whole file, however little of it is kept.
type Summary struct {
	Format    string  `json:"format"`
	Requests  int     `json:"requests"`
	Distinct  int     `json:"distinct"`
	OneTimers int     `json:"one_timers"`
	Min       *uint64 `json:"min"` // nil unless all keys are numbers
	Max       *uint64 `json:"max"`
	TopItem   string  `json:"top_item"`
	TopCount  int     `json:"top_count"`

	Lines          int    `json:"lines"` // or binary records
	Malformed      int    `json:"malformed"`
	FirstMalformed *Fault `json:"first_malformed,omitempty"`

	Columns    string  `json:"columns,omitempty"` // those of a table that were read
	Timed      bool    `json:"timed"`
	Seconds    float64 `json:"seconds,omitempty"`
	OutOfOrder int     `json:"out_of_order,omitempty"`
	Clients    int     `json:"clients,omitempty"`
	Sized      int     `json:"sized_requests,omitempty"`
	Bytes      float64 `json:"bytes,omitempty"`

	SHA256 string   `json:"sha256"` // of the uncompressed file
	Credit string   `json:"credit,omitempty"`
	Notes  []string `json:"notes,omitempty"`
}

// Fault is what is wrong with a line.
type Fault struct {
	Line   int    `json:"line"`
	Reason string `json:"reason"`
}

// Trace is a recorded sequence of requests. It is safe for concurrent use.
type Trace struct {
	Summary

	kept       spool
	numbers    []uint32 // the file's own, by id; nil if contents go by their ids
	popularity []uint32 // requests by id
	hasClients bool
	tick       time.Duration // the clock's resolution: a power of ten, up to a second
	timings    sync.Map      // Timing, by the number of requests
}

type request struct {
	id, client uint32
	at         time.Duration
}

func (t *Trace) replay() func() request {
	next := t.kept.open()
	var r request
	return func() request {
		r.id = uint32(next())
		if t.Timed {
			r.at += time.Duration(unzigzag(next()))
		}
		if t.hasClients {
			r.client = uint32(next())
		}
		return r
	}
}

// Items gives the kept requests' contents in file order. Contents have the file's own
// numbers if all of those fit in 32 bits, and are otherwise numbered as they first appear.
func (t *Trace) Items(*rand.Rand) func() uint32 {
	next := t.replay()
	if t.numbers == nil {
		return func() uint32 { return next().id }
	}
	return func() uint32 { return t.numbers[next().id] }
}

// Askers gives the kept requests' clients, numbered as they first appear.
func (t *Trace) Askers() func() uint32 {
	next := t.replay()
	return func() uint32 { return next().client }
}

// Times gives the times of the first n requests, from 0. They never go back: a request
// stamped before an earlier line takes that line's time. Requests that share a time are
// spread evenly over the clock's tick, as a log in whole seconds hides the gaps in between.
func (t *Trace) Times(n int) func() time.Duration {
	next := t.replay()
	var now time.Duration
	var tied, sent int
	ahead := next().at
	return func() time.Duration {
		if sent == tied {
			now, tied, sent = ahead, 0, 0
			for ahead <= now && n > 0 {
				tied++
				if n--; n > 0 {
					ahead = next().at
				}
			}
		}
		sent++
		return now + t.tick*time.Duration(sent-1)/time.Duration(tied)
	}
}

// Timing describes the times of a trace's first requests.
type Timing struct {
	Span    time.Duration // from the first to the end of the last one's tick
	Late    int           // requests stamped before an earlier line
	MeanLag time.Duration // how far Times moves a request to keep the order, over all requests
}

// Timing describes the first n requests, which must have been kept.
func (t *Trace) Timing(n int) Timing {
	if known, ok := t.timings.Load(n); ok {
		return known.(Timing)
	}
	var timing Timing
	var lag float64
	next := t.replay()
	for range n {
		if at := next().at; at < timing.Span {
			timing.Late++
			lag += float64(timing.Span - at)
		} else {
			timing.Span = at
		}
	}
	timing.Span += t.tick
	timing.MeanLag = time.Duration(lag / float64(max(n, 1)))
	t.timings.Store(n, timing)
	return timing
}
