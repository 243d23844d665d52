package scenario

import (
	"strings"
	"time"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/orchestrator/workload"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/param"
)

// Point is the scenario's settings at one point of its sweep, with defaults filled in.
type Point struct {
	Sweep []string // the swept values, by Scenario.SweepKeys

	Topology             string
	Links                impair.Profile
	AccessDelay          time.Duration
	Producers, Consumers Routers
	Cache                Cache
	Workload             Workload
	Schemes              []param.Choice
	Seeds                []uint64
	LogRequests          bool

	root *yamltree.Node
}

// Routers picks routers by a rule or, if that is empty, by name.
type Routers struct {
	Rule  string
	Names []RouterName
}

// The rules that pick routers.
const (
	FirstRouter = "first"
	AllRouters  = "all"
	LeafRouters = "leaves"
)

// RouterName is a router as the user named it, and where.
type RouterName struct {
	Name string
	At   input.Position
}

// Cache describes the routers' stores.
type Cache struct {
	Size           int // mean chunks per router
	Policy, Sizing param.Choice
}

// Workload describes the requests.
type Workload struct {
	Trace      string // a catalogue name or a path; if empty, Zipf applies
	Zipf       workload.Zipf
	Warmup     int
	Requests   int // 0 is the rest of the trace
	Rate       float64
	Arrivals   workload.Arrivals
	ChunkBytes int
	Timeout    time.Duration // 0 is to be worked out from the network
	Retries    int
}

// At returns where the first of these dotted keys that the user gave was given.
func (p *Point) At(keys ...string) input.Position {
	for _, key := range keys {
		if n := p.root.Get(strings.Split(key, ".")...); n != nil {
			return n.Position
		}
	}
	return p.root.Position
}
