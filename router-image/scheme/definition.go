package scheme

import (
	"time"

	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
)

// Definition makes a scheme available by name.
type Definition struct {
	param.About
	// OwnPolicy is set if the scheme is a Replacer, so that no other policy applies.
	OwnPolicy bool
	// Oracle is set if the scheme knows what no router could, such as all stores at once.
	// It runs only in the simulator, is shown as a bound, and takes no part in a verdict.
	Oracle bool
	// Mixing says whether other routers of the network may run another scheme.
	Mixing Mixing
	// Prepare works out what all routers are told beforehand. The simulator calls it
	// once a run and each container once for itself, so it must give the same result
	// everywhere, and routers must not change what they share through it.
	Prepare func(Setting) (Maker, error)
	// Settle, if set, returns how long after the start the scheme is first at work on all
	// routers. A comparison with a shorter warm-up gets no verdict.
	Settle func(Setting) time.Duration
}

// Mixing says what a scheme needs of the other routers.
type Mixing uint8

// The degrees of Mixing.
const (
	// Everywhere is for a scheme that must run on every router.
	Everywhere Mixing = iota
	// BesideLocal is for one that marks packets, but works where some routers ignore that.
	BesideLocal
	// Local is for one that neither reads nor sends anything of its own.
	Local
)

// Maker makes one router's part of a scheme.
type Maker func(r *Router) Scheme

// Setting is what is known before a run.
type Setting struct {
	Net    *netmap.Map
	Params param.Values
	Seed   uint64
	// ConsumerRate is the mean number of requests a second of one consumer. Timers'
	// defaults scale inversely with it, so that a faster replay is the same experiment.
	ConsumerRate float64
	// Zipf is the workload's law of popularity, if names are its ranks, and otherwise nil. It is for
	// schemes whose definition assumes that it is known.
	Zipf *Zipf
	// Updates is set if producers change their contents during the run.
	Updates bool
	// Freshness is the time for which a stored copy answers the consumers, or 0 if it always does.
	Freshness time.Duration
}

// Zipf says that the content of rank k, from 1 to Contents, is asked for in proportion
// to (k+Q)^-Alpha. A content's rank is the Item of its name.
type Zipf struct {
	Alpha    float64 `json:"alpha"`
	Q        float64 `json:"q"`
	Contents uint32  `json:"contents"`
}

// Registry holds the schemes that scenarios can name.
var Registry = param.NewRegistry[Definition]("scheme")

// Simple is the Prepare of a scheme that needs nothing worked out beforehand.
func Simple(maker Maker) func(Setting) (Maker, error) {
	return func(Setting) (Maker, error) { return maker, nil }
}
