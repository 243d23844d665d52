// Package report computes a result folder's tables and compares its schemes.
package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"ndnlab/analysis/check"
	"ndnlab/analysis/metrics"
	"ndnlab/analysis/report/internal/publish"
	"ndnlab/analysis/results"
	"ndnlab/analysis/stats"
	"ndnlab/router-image/nodelog"
)

// Report is what a result folder shows.
type Report struct {
	SweepKeys   []string `json:"sweep_keys,omitempty"`
	PlannedRuns int      `json:"planned_runs"`
	Notes       []string `json:"notes,omitempty"`
	Points      []Point  `json:"comparison"`
	Runs        []Run    `json:"runs"`
	Engines     []string `json:"engines"` // sorted
	// Checks are the outcomes of the scenario's expectations and of the baseline.
	Checks []check.Result `json:"checks,omitempty"`
	// Warnings are those that the text shows, each item on a line of its own.
	Warnings []string `json:"warnings,omitempty"`

	scenario      scenario
	planned       func(engine string) int
	shard         string // I/N, if the folder holds one shard
	missingShards string
	stored        []results.Run
	measured      *Measurements
}

// Run is a finished run and its metrics.
type Run struct {
	results.Identity
	Valid    bool                     `json:"valid"`
	Problems []string                 `json:"problems,omitempty"` // why it is not valid
	Metrics  map[string]metrics.Value `json:"metrics"`
	// LatencyCaveat says how the host shaped the latency of a run whose counts are valid.
	LatencyCaveat string `json:"latency_caveat,omitempty"`
	// Ndnd has the versions of any ndnd routers.
	Ndnd []string `json:"ndnd,omitempty"`

	// Sick says what is wrong with a run although its counts agree.
	Sick []string `json:"sick,omitempty"`

	// Groups names the groups of consumers. Metrics has theirs, such as honest.hit_ratio.
	Groups []string `json:"groups,omitempty"`

	recovery *nodelog.Recovery
	varies   bool // the workload's popularity is meant to change
	symptoms []metrics.Symptom
	drift    *stats.Drift
	halves   [2]map[string]metrics.Value
	series   *publish.Series

	filling               metrics.Filling
	policies              string // of the routers, which may differ from the entry's
	schemeName            string // without the label's parameters
	uncached, undisturbed bool
	unsettled             bool
	settling, warmup      int // requests
	searchedStores        int
}

// Options are the choices that a folder does not hold.
type Options struct {
	Against   string    // in place of the scenario's
	Objective string    // likewise
	Baseline  *Baseline // nil for no check of regressions
	Tolerance float64
	// MissingShards is said if the folder is incomplete.
	MissingShards string
	// Measured, if not nil, saves reading the runs that it holds.
	Measured *Measurements
}

// ErrUnreadable marks a stored run that cannot be read.
var ErrUnreadable = errors.New("a stored run is damaged")

// Unreadable marks an error in reading a stored run, and adds the cure.
func Unreadable(err error) error {
	return fmt.Errorf("%w: %w; restore the file, or remove that run's folder and run it again", ErrUnreadable, err)
}

// Write computes the tables and pages from the runs stored in a folder. It holds one
// run's logs at a time, and changes no file if one of them cannot be read.
func Write(folder *results.Folder) (*Report, error) { return WriteWith(folder, Options{}) }

// WriteWith is Write with options.
func WriteWith(folder *results.Folder, options Options) (*Report, error) {
	r, err := newReport(folder, options.Measured)
	if err != nil {
		return nil, err
	}
	if err := r.writeDetails(folder, nil); err != nil {
		return nil, err
	}
	if err := r.writeModelsTable(folder); err != nil {
		return nil, err
	}
	if err := r.writeSizingTable(folder); err != nil {
		return nil, err
	}
	if err := r.writeTuningTable(folder); err != nil {
		return nil, err
	}
	if err := r.writeGroupsTable(folder); err != nil {
		return nil, err
	}
	if err := folder.WriteFile(results.RunsTable, r.writeRunTable); err != nil {
		return nil, err
	}
	return r, r.Conclude(folder, options)
}

// Verify reads all that Write would, and writes nothing.
func Verify(folder *results.Folder) error {
	r, err := newReport(folder, nil)
	if err != nil {
		return err
	}
	return r.measure(folder, nil)
}

func newReport(folder *results.Folder, measured *Measurements) (*Report, error) {
	manifest := &folder.Manifest
	r := &Report{SweepKeys: manifest.SweepKeys, PlannedRuns: manifest.PlannedRuns, Notes: manifest.Notes, Runs: []Run{}}
	if manifest.Shard != nil && manifest.Shard.Count > 1 {
		r.shard = manifest.Shard.String()
	}
	r.Engines, r.planned = slices.Clone(manifest.Engines), manifest.Planned
	r.measured = cmp.Or(measured, &Measurements{})
	var err error
	if r.scenario, err = readScenario(manifest); err != nil {
		return nil, fmt.Errorf("%w: the manifest of %s: %w", ErrUnreadable, folder.Dir, err)
	}
	if r.stored, err = folder.RunsKnowing(r.measured.records); err != nil {
		return nil, Unreadable(err)
	}
	for _, run := range r.stored {
		r.Engines = append(r.Engines, run.Engine)
		r.scenario.varies = r.scenario.varies || run.VariesInTime
	}
	r.addModelNotes()
	slices.Sort(r.Engines)
	r.Engines = slices.Compact(r.Engines)
	return r, nil
}

// Conclude compares and checks the measured runs afresh, and writes the pages.
func (r *Report) Conclude(folder *results.Folder, options Options) error {
	r.missingShards = options.MissingShards
	r.scenario.against = cmp.Or(options.Against, r.scenario.against)
	if err := r.scenario.aimAt(cmp.Or(options.Objective, r.scenario.rule.objective.Name)); err != nil {
		return err
	}
	if err := r.checkGroup(options.Objective); err != nil {
		return err
	}
	r.Points = compare(r.Runs, r.scenario)
	r.Checks = append(r.checkExpectations(), r.checkBaseline(options)...)
	r.Warnings = r.warningTexts()
	if err := folder.WriteFile(results.Summary, r.writeMarkdown); err != nil {
		return err
	}
	if err := folder.WriteFile(results.JUnit, r.writeJUnit); err != nil {
		return err
	}
	return r.publish(folder)
}

// writeDetails opens the detail tables one within the other, so that a single pass over
// the logs fills them all.
func (r *Report) writeDetails(folder *results.Folder, open []io.Writer) error {
	if len(open) == len(detailTables) {
		return r.measure(folder, open)
	}
	next := detailTables[len(open)]
	return folder.WriteFile(next.name, func(w io.Writer) error {
		if err := next.writeHeader(w); err != nil {
			return err
		}
		return r.writeDetails(folder, append(open, w))
	})
}

// measure fills r.Runs, and passes each run on to the tables.
func (r *Report) measure(folder *results.Folder, tables []io.Writer) error {
	for _, record := range r.stored {
		if record.Lost != "" {
			r.Runs = append(r.Runs, Run{Identity: record.Identity, Problems: []string{record.Lost}, Metrics: map[string]metrics.Value{}})
			continue
		}
		// The routers and links are drawn only at the first point of a sweep.
		withNetwork := slices.Equal(record.Sweep, r.stored[0].Sweep)
		made, err := r.measured.of(folder, record, withNetwork, tables != nil)
		if err != nil {
			return Unreadable(err)
		}
		r.Runs = append(r.Runs, made.run)
		for i, table := range tables {
			if _, err := table.Write(made.rows[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

func newRun(record results.Run, run *metrics.Run, problems []string, withNetwork bool) Run {
	made := Run{
		Identity: record.Identity, Valid: len(problems) == 0, Problems: problems, Metrics: run.Values(),
		Ndnd:  run.ForeignVersions(),
		drift: driftOf(run, record.Warmup), halves: run.Halves(), series: publish.Gather(record, run, withNetwork),
		filling:    run.Filling(record.Warmup),
		schemeName: run.SchemeNames(), policies: run.Policies(), uncached: !run.MayCache(), undisturbed: run.Undisturbed(),
		unsettled: metrics.Unsettled(record.Settling, record.Warmup, record.Measured), settling: record.Settling, warmup: record.Warmup,
	}
	made.searchedStores = run.SearchedStores()
	made.Groups, made.recovery, made.varies = record.Groups, run.Recovery(), record.VariesInTime
	if made.Valid {
		made.symptoms, made.LatencyCaveat = run.Symptoms(), run.LatencyCaveat()
	}
	for _, s := range made.symptoms {
		made.Sick = append(made.Sick, s.Detail+". "+s.Kind)
	}
	return made
}

// Invalid returns the runs that failed their audit.
func (r *Report) Invalid() []Run {
	var invalid []Run
	for _, run := range r.Runs {
		if !run.Valid {
			invalid = append(invalid, run)
		}
	}
	return invalid
}
