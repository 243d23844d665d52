// Package report computes a result folder's tables and compares its schemes.
package report

import (
	"io"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
)

// Report is what a result folder shows.
type Report struct {
	SweepKeys   []string `json:"sweep_keys,omitempty"`
	PlannedRuns int      `json:"planned_runs"`
	Notes       []string `json:"notes,omitempty"`
	Points      []Point  `json:"comparison"`
	Runs        []Run    `json:"runs"`
}

// Run is a finished run and its metrics.
type Run struct {
	results.Identity
	Valid    bool                     `json:"valid"`
	Problems []string                 `json:"problems,omitempty"` // why it is not valid
	Metrics  map[string]metrics.Value `json:"metrics"`
	// LatencyCaveat says how the host shaped the latency of a serial run.
	LatencyCaveat string `json:"latency_caveat,omitempty"`
}

// Write computes the CSV files and summary.md from the runs stored in a folder.
// It holds one run's logs at a time.
func Write(folder *results.Folder) (*Report, error) {
	manifest := &folder.Manifest
	r := &Report{SweepKeys: manifest.SweepKeys, PlannedRuns: manifest.PlannedRuns, Notes: manifest.Notes, Runs: []Run{}}
	if err := r.writeDetails(folder, nil); err != nil {
		return nil, err
	}
	if err := r.addProfiles(folder); err != nil {
		return nil, err
	}
	r.Points = compare(r.Runs)
	if err := folder.WriteFile(results.RunsTable, r.writeRunTable); err != nil {
		return nil, err
	}
	return r, folder.WriteFile(results.Summary, r.writeMarkdown)
}

// writeDetails opens the detail tables one within the other, so that a single pass over
// the logs fills them all.
func (r *Report) writeDetails(folder *results.Folder, open []detailWriter) error {
	if len(open) == len(detailTables) {
		return r.measure(folder, open)
	}
	next := detailTables[len(open)]
	return folder.WriteFile(next.name, func(w io.Writer) error { return r.writeDetails(folder, append(open, next.open(w))) })
}

// measure fills r.Runs, and passes each run on to the tables.
func (r *Report) measure(folder *results.Folder, tables []detailWriter) error {
	stored, err := folder.Runs()
	if err != nil {
		return err
	}
	for _, record := range stored {
		if record.Lost != "" {
			r.Runs = append(r.Runs, Run{Identity: record.Identity, Problems: []string{record.Lost}, Metrics: map[string]metrics.Value{}})
			continue
		}
		logs, err := folder.Logs(record)
		if err != nil {
			return err
		}
		run := metrics.NewRun(logs)
		problems := run.Audit(record.Warmup, record.Measured)
		r.Runs = append(r.Runs, Run{Identity: record.Identity, Valid: len(problems) == 0, Problems: problems, Metrics: run.Values(), LatencyCaveat: run.LatencyCaveat()})
		for _, table := range tables {
			table.add(record.ID, run)
		}
	}
	for _, table := range tables {
		if err := table.close(); err != nil {
			return err
		}
	}
	return nil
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
