// Package results stores and reads a result folder: its manifest and its finished runs.
// Every table is computed from these alone.
package results

import (
	"encoding/json"
	"time"
)

// Version is the version of the folder's format.
const Version = 1

const formatName = "ndnlab-results"

// The tables that a report adds to a folder.
const (
	RunsTable     = "runs.csv"
	NodesTable    = "nodes.csv"
	HopsTable     = "hops.csv"
	LinksTable    = "links.csv"
	CountersTable = "counters.csv"
	SizingTable   = "sizing.csv"
	Summary       = "summary.md"
)

const (
	manifestFile = "manifest.json"
	runsDir      = "runs"
	runFile      = "run.json"
	nodesDir     = "nodes"
	profileDir   = "profile"
	logSuffix    = ".jsonl"
	// partialPrefix marks what is still being written. No run's name begins with it.
	partialPrefix = ".partial-"
)

// Manifest says what was run, with what and where.
type Manifest struct {
	Format      string          `json:"format"`
	Version     int             `json:"version"`
	Started     time.Time       `json:"started"`
	Command     []string        `json:"command"`
	Scenario    json.RawMessage `json:"scenario"`
	SweepKeys   []string        `json:"sweep_keys,omitempty"`
	PlannedRuns int             `json:"planned_runs"`
	Inputs      []Input         `json:"inputs"`
	Notes       []string        `json:"notes,omitempty"`
	Build       Build           `json:"build"`
	Host        Host            `json:"host"`
	Labs        []Lab           `json:"labs"` // each distinct description once
}

// Input is a file that the experiment read.
type Input struct {
	Role   string `json:"role"`
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// Build identifies the binary.
type Build struct {
	Version  string `json:"version"`
	Revision string `json:"revision,omitempty"`
	Modified bool   `json:"modified,omitempty"` // the checkout had uncommitted changes
	Go       string `json:"go"`
	SHA256   string `json:"sha256,omitempty"` // of the executable
}

// Host describes the machine.
type Host struct {
	OS     string `json:"os"`
	Arch   string `json:"arch"`
	Kernel string `json:"kernel,omitempty"`
	CPUs   int    `json:"cpus"`
}

// Lab says how an engine built a network.
type Lab struct {
	Engine  string `json:"engine"`
	Shaping string `json:"shaping"`
	Runtime string `json:"runtime,omitempty"`
	Image   string `json:"image,omitempty"`
}

// Identity tells a run from the others.
type Identity struct {
	ID     string   `json:"run"`
	Scheme string   `json:"scheme"`
	Policy string   `json:"policy"`
	Sizing string   `json:"sizing"`
	Seed   uint64   `json:"seed"`
	Engine string   `json:"engine"`
	Sweep  []string `json:"sweep,omitempty"` // a value for each of the manifest's SweepKeys
}

// Run is the record of a finished run.
type Run struct {
	Identity
	Position    int      `json:"position"` // in the experiment's order
	Routers     []string `json:"routers"`
	Warmup      int      `json:"warmup"`   // requests, as planned
	Measured    int      `json:"measured"` // requests, as planned
	WallSeconds float64  `json:"wall_seconds"`
	// Lost says which router was lost in mid-run, and how. Such a run has no logs.
	Lost string `json:"lost,omitempty"`
	// Profile is set if a profiling run chose the cache sizes.
	Profile *Profile `json:"profile,omitempty"`
	// Models has what the analytic models that apply to this run predict for it.
	Models []Prediction `json:"models,omitempty"`
}
