// Package workload makes the requests of a run: what is asked for, by whom and when.
package workload

import (
	"iter"
	"math/rand/v2"
	"time"

	"ndnlab/router-image/app"
	"ndnlab/router-image/seeded"
)

// MaxRequests is the most requests of one run, with its warm-up.
const MaxRequests = 1_000_000_000

// Source says which contents are asked for.
type Source interface {
	// Items returns a function that gives the next content on each call.
	Items(random *rand.Rand) func() uint32
}

// Arrivals is how requests are spread over time.
type Arrivals string

// The kinds of Arrivals. Serial has Constant's schedule; the engine holds requests back.
const (
	Poisson  Arrivals = "poisson"
	Constant Arrivals = "constant"
	Serial   Arrivals = "serial"
)

// Request is a request and the router whose consumer makes it.
type Request struct {
	app.Request
	Router int
}

// Spec describes a workload but for its seed.
type Spec struct {
	Source           Source
	Warmup, Measured int
	Rate             float64 // requests a second in the whole network
	Arrivals         Arrivals
	Consumers        []int // their routers
	Producers        int   // how many share the contents
}

// Duration returns how long the requests take on average.
func (s Spec) Duration() time.Duration {
	return time.Duration(float64(s.Warmup+s.Measured) * float64(time.Second) / s.Rate)
}

// Requests yields the requests in order of time. Iterations share no state. Contents,
// consumers and times each have a random stream, so a change to one leaves the others.
func (s Spec) Requests(seed uint64) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		nextItem := s.Source.Items(seeded.Stream(seed, "workload items", 0))
		consumers := seeded.Stream(seed, "workload consumers", 0)
		times := seeded.Stream(seed, "workload times", 0)
		owners := seeded.Key(seed, "workload producers")
		gap := float64(time.Second) / s.Rate
		var gaps float64 // the time so far, in mean gaps
		for i := range s.Warmup + s.Measured {
			if s.Arrivals == Poisson {
				gaps += times.ExpFloat64()
			} else {
				gaps = float64(i)
			}
			item := nextItem()
			request := app.Request{
				At:       time.Duration(gaps * gap),
				Item:     item,
				Download: uint32(i),
				Producer: uint16(seeded.Mix(owners, uint64(item)) % uint64(s.Producers)),
				Measured: i >= s.Warmup,
			}
			if !yield(Request{request, s.Consumers[consumers.IntN(len(s.Consumers))]}) {
				return
			}
		}
	}
}
