// Package results stores and reads a result folder: its manifest and its finished runs.
// Every table is computed from these alone.
package results

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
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
	GroupsTable   = "groups.csv"
	SizingTable   = "sizing.csv"
	TuningTable   = "tuning.csv"
	Summary       = "summary.md"
	JUnit         = "junit.xml"
	Page          = "report.html"
	LaTeXTable    = "table.tex"
	FiguresDir    = "figures"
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

	// Fingerprint is equal for the same resolved scenario and input contents, wherever the
	// files lie, on any engine and in any shard. The keys expect, against, objective, clock and
	// log.nodes do not count.
	Fingerprint string `json:"fingerprint"`
	// Shard is nil for a whole experiment. PlannedRuns counts the shard's runs only.
	Shard       *Shard     `json:"shard,omitempty"`
	SweepValues [][]string `json:"sweep_values,omitempty"` // as written, for each of SweepKeys
	Engines     []string   `json:"engines"`                // several only after a merge
	Merged      bool       `json:"merged,omitempty"`
	Replay      bool       `json:"replay,omitempty"` // made in a lab that was already up

	// Clock is that of the runs on real routers. It is virtual if there are only the simulator's.
	Clock Clock `json:"clock"`

	// Warmups has what warmup: auto chose, for each point of the sweep that asks for it.
	Warmups []Warmup `json:"warmups,omitempty"`
	// AutoSeeds is set with seeds: auto. PlannedRuns then grows as seeds are added.
	AutoSeeds *AutoSeeds `json:"auto_seeds,omitempty"`
	// PlannedOn splits PlannedRuns by engine, if merged engines needed different numbers of seeds.
	PlannedOn map[string]int `json:"planned_on,omitempty"`
	// Tunings has what trial runs chose, for each point and each entry with tune.
	Tunings []Tuning `json:"tunings,omitempty"`
}

// Warmup is the warm-up that pilot runs found for all schemes at one point.
type Warmup struct {
	Sweep    []string `json:"sweep,omitempty"`
	Requests int      `json:"requests"`
	// Unsettled names the schemes that had not settled within the cap.
	Unsettled []string `json:"unsettled,omitempty"`
}

// AutoSeeds is the rule by which seeds were added.
type AutoSeeds struct {
	// Looks are the numbers of seeds at which a point could stop.
	Looks []int `json:"looks"`
	// Precision is the margin wanted, in the objective's unit. 0 leaves it to the objective.
	Precision float64 `json:"precision,omitempty"`
}

// Planned returns the number of runs that are planned on one of the engines.
func (m *Manifest) Planned(engine string) int {
	if n, differs := m.PlannedOn[engine]; differs {
		return n
	}
	return m.PlannedRuns / max(len(m.Engines), 1)
}

// AddNote adds a note, unless it is there.
func (m *Manifest) AddNote(note string) { m.Notes = union(m.Notes, []string{note}) }

// Shard is the part of an experiment that a folder holds.
type Shard struct {
	Index int `json:"index"` // from 1
	Count int `json:"count"`
	Total int `json:"total_runs"` // of all shards
}

func (s *Shard) String() string {
	if s == nil {
		return "1/1"
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Input is a file that the experiment read, or an image, which has no SHA256.
type Input struct {
	Role   string `json:"role"`
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
	Credit string `json:"credit,omitempty"`
	Path   string `json:"path,omitempty"` // absolute, as in the resolved scenario
	// RequestsSHA256 is of what a trace asks for, so it is the same for copies with other separators.
	RequestsSHA256 string `json:"requests_sha256,omitempty"`
}

// Build identifies the binary.
type Build struct {
	Version  string `json:"version"`
	Revision string `json:"revision,omitempty"`
	Modified bool   `json:"modified,omitempty"` // the checkout had uncommitted changes
	Go       string `json:"go"`
	SHA256   string `json:"sha256,omitempty"` // of the executable
}

func (b Build) String() string {
	return fmt.Sprintf("%s %.12s", cmp.Or(b.Version, "unversioned"), cmp.Or(b.SHA256, b.Revision, b.Go))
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
	// Placement has each host's routers, if the engine spreads them.
	Placement map[string][]string `json:"placement,omitempty"`
}

// addLab adds a lab, unless one just like it is there.
func (m *Manifest) addLab(lab Lab) (added bool) {
	if slices.ContainsFunc(m.Labs, func(other Lab) bool { return reflect.DeepEqual(lab, other) }) {
		return false
	}
	m.Labs = append(m.Labs, lab)
	return true
}

// Identity tells a run from the others.
type Identity struct {
	ID     string   `json:"run"`
	Scheme string   `json:"scheme"`
	Policy string   `json:"policy"`
	Sizing string   `json:"sizing"`
	Seed   uint64   `json:"seed"`
	Engine string   `json:"engine"`
	Clock  Clock    `json:"clock"`
	Sweep  []string `json:"sweep,omitempty"` // a value for each of the manifest's SweepKeys
	// Oracle marks a scheme that knows what no router could, and so wins no verdict.
	Oracle bool `json:"oracle,omitempty"`
}

// Run is the record of a finished run.
type Run struct {
	Identity
	Position    int      `json:"position"` // in the experiment's order
	Routers     []string `json:"routers"`
	Warmup      int      `json:"warmup"`   // requests, as planned
	Measured    int      `json:"measured"` // requests, as planned
	WallSeconds float64  `json:"wall_seconds"`
	// Settling is the warm-up, in requests, that the scheme says it needs.
	Settling int `json:"settling,omitempty"`
	// Lost says which router was lost in mid-run, and how. Such a run has no logs.
	Lost string `json:"lost,omitempty"`
	// Storage says how the logs are kept. It is empty for a file a router.
	Storage Storage `json:"log_storage,omitempty"`
	// Checksums has the CRC-32 of each log without its line ends, by its path in the run.
	// Storing the run sets it.
	Checksums map[string]string `json:"checksums,omitempty"`
	// Profile is set if a profiling run chose the cache sizes.
	Profile *Profile `json:"profile,omitempty"`
	// Places has one for each router, if the topology has labels or coordinates.
	Places []Place `json:"places,omitempty"`
	// Models has what the analytic models that apply to this run predict for it.
	Models []Prediction `json:"models,omitempty"`
	// ModelNotes tell of models that were skipped for their cost.
	ModelNotes []string `json:"model_notes,omitempty"`
	// Groups names the groups of consumers, if they have names.
	Groups []string `json:"groups,omitempty"`
	// VariesInTime says that the workload's popularity is meant to change during the run.
	VariesInTime bool `json:"varies_in_time,omitempty"`
	// Shifts has the times at which it changed at a stroke, or the first of very many.
	Shifts []time.Duration `json:"shifts_ns,omitempty"`
}
