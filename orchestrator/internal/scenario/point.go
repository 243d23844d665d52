package scenario

import (
	"strings"
	"time"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/workload"
	"ndnlab/orchestrator/internal/workload/trace"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/param"
)

// Point is the scenario's settings at one point of its sweep, with defaults filled in.
type Point struct {
	Sweep []string // the swept values, by Scenario.SweepKeys

	Topology         string // a name or a path
	TopologyFormat   string // empty if the content tells
	LargestComponent bool

	Links       impair.Profile
	AccessDelay time.Duration
	Producers   Routers
	Consumers   []Group
	Forwarding  forwarder.Strategy
	Cache       Cache
	Routers     []Exception
	Workload    Workload
	Events      []Event       // in order of time
	Convergence time.Duration // or timeline.Never
	Schemes     []Scheme
	Seeds       []uint64   // with AutoSeeds, all that may be needed
	AutoSeeds   *AutoSeeds // nil for a fixed list
	LogRequests bool
	// TuningSeeds is the number of runs of each candidate. With 0, entries are not tuned.
	TuningSeeds int

	objective  string // empty for auto
	ndnd       Program
	clock      Clock
	logStorage results.Storage
	root       *yamltree.Node
}

// Cache describes the routers' stores.
type Cache struct {
	Size           int     // mean chunks per router
	Share          float64 // of the catalogue's chunks; if above 0, Size is to be worked out from it
	Policy, Sizing param.Choice
}

// Workload describes the requests.
type Workload struct {
	Trace      string // a catalogue name or a path; if empty, Zipf or ShotNoise applies
	Reading    trace.Options
	Speed      float64 // of arrivals: trace; 0 scales them to Rate
	Zipf       workload.Zipf
	Warmup     int
	AutoWarmup bool // Warmup is to be found by pilot runs
	Requests   int  // 0 is the rest of the trace
	Rate       float64
	Arrivals   workload.Arrivals
	ChunkBytes int
	Timeout    time.Duration // 0 is to be worked out from the network
	Retries    int

	OwnCatalogues bool // each producer has Zipf.Contents of its own
	MeanChunks    float64
	ChunkGap      time.Duration // 0 is to be worked out from the rate
	UpdateEvery   time.Duration // 0 is never
	Freshness     time.Duration // 0 is unlimited

	Shift     workload.Shift
	ShotNoise *ShotNoise // nil unless it takes Zipf's place
	Names     Names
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

// PacketBytes returns the room that a link's queue needs for one chunk.
func (w Workload) PacketBytes() int {
	const headerRoom = 256 // more than a Data packet and its frame add
	return w.ChunkBytes + headerRoom
}
