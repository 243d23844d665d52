// Package workload makes the requests of a run: what is asked for, by whom and when.
package workload

import (
	"iter"
	"math"
	"math/rand/v2"
	"time"

	"ndnlab/orchestrator/internal/workload/trace"
	"ndnlab/router-image/app"
	"ndnlab/router-image/seeded"
)

// MaxRequests is the most requests of one run, with its warm-up.
const MaxRequests = trace.MaxRequests

// Source says which contents are asked for.
type Source interface {
	// Items returns a function that gives the next content on each call.
	Items(random *rand.Rand) func() uint32
}

// Arrivals is how downloads are spread over time.
type Arrivals string

// The kinds of Arrivals. Serial has Constant's schedule; the engine holds requests back.
const (
	Poisson  Arrivals = "poisson"
	Constant Arrivals = "constant"
	Serial   Arrivals = "serial"
	Recorded Arrivals = "trace"
)

// Request is a request and the router whose consumer makes it.
type Request struct {
	app.Request
	Router int
}

// Spec describes a workload but for its seed. Counts and the rate are of chunk requests.
type Spec struct {
	Source           Source
	Warmup, Measured int
	Rate             float64 // requests a second in the whole network
	Arrivals         Arrivals
	Files            Files
	Groups           []Group
	// Producers has each producer's weight: its part of the contents, or of the
	// downloads if it has a catalogue of its own.
	Producers     []float64
	OwnCatalogues bool
	// Clients, if not nil, says who asks. Each client stays on one router.
	Clients *trace.Trace
	// Origins has each client's router, if the trace names them. Otherwise they are drawn.
	Origins []int
	// Recording has the times of Recorded arrivals, which run Speed times as fast. Rate
	// is then their mean.
	Recording *trace.Trace
	Speed     float64
}

// Duration returns how long the requests take on average.
func (s Spec) Duration() time.Duration {
	if s.Arrivals == Recorded {
		return time.Duration(float64(s.Recording.Timing(s.Warmup+s.Measured).Span) / s.Speed)
	}
	return time.Duration(float64(s.Warmup+s.Measured) * float64(time.Second) / s.Rate)
}

// Requests yields the requests in order of time. Iterations share no state. Contents,
// consumers and times each have a random stream, so a change to one leaves the others.
func (s Spec) Requests(seed uint64) iter.Seq[Request] {
	if s.Files.MeanChunks > 1 {
		return s.chunkRequests(seed)
	}
	return func(yield func(Request) bool) {
		demand, nextTime := s.newDemand(seed, 0), s.times(seed)
		for i := range s.Warmup + s.Measured {
			at := nextTime()
			router, producer, item := demand.next()
			request := app.Request{At: at, Item: item, Download: uint32(i), Producer: producer}
			s.mark(&request, i)
			if !yield(Request{request, router}) {
				return
			}
		}
	}
}

// mark says in which part of the run the request of this index lies.
func (s Spec) mark(r *app.Request, index int) {
	r.Measured = index >= s.Warmup
	r.FirstHalf = r.Measured && index < s.Warmup+s.Measured/2
}

// RequestsIn returns about how many requests are due in the first part of a run, of this length.
func (s Spec) RequestsIn(d time.Duration) int {
	if s.Arrivals == Recorded && d < s.Duration() {
		next := s.times(0)
		for i := range s.Warmup + s.Measured {
			if next() >= d {
				return i
			}
		}
	}
	return int(min(math.Round(d.Seconds()*s.Rate), MaxRequests))
}

// times returns a function that gives the time of each request of one chunk.
func (s Spec) times(seed uint64) func() time.Duration {
	if s.Arrivals == Recorded {
		next := s.Recording.Times(s.Warmup + s.Measured)
		return func() time.Duration { return time.Duration(float64(next()) / s.Speed) }
	}
	starts, gap := s.newClock(seed), float64(time.Second)/s.Rate
	return func() time.Duration { return time.Duration(starts.next() * gap) }
}

// clock gives the times of arrivals, in units of the mean time between them.
type clock struct {
	random *rand.Rand // nil for a constant pace
	now    float64
}

func (s Spec) newClock(seed uint64) clock {
	if s.Arrivals == Poisson {
		return clock{random: seeded.Stream(seed, "workload times", 0)}
	}
	return clock{now: -1}
}

func (c *clock) next() float64 {
	if c.random == nil {
		c.now++
	} else {
		c.now += c.random.ExpFloat64()
	}
	return c.now
}
