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
}

// Write computes runs.csv, nodes.csv and summary.md from the runs stored in a folder.
// It holds one run's logs at a time.
func Write(folder *results.Folder) (*Report, error) {
	manifest := &folder.Manifest
	r := &Report{SweepKeys: manifest.SweepKeys, PlannedRuns: manifest.PlannedRuns, Notes: manifest.Notes, Runs: []Run{}}
	if err := folder.WriteFile(results.NodesTable, func(w io.Writer) error { return r.measure(folder, newNodeTable(w)) }); err != nil {
		return nil, err
	}
	r.Points = compare(r.Runs)
	if err := folder.WriteFile(results.RunsTable, r.writeRunTable); err != nil {
		return nil, err
	}
	return r, folder.WriteFile(results.Summary, r.writeMarkdown)
}

// measure fills r.Runs, and passes each run's routers on to the table.
func (r *Report) measure(folder *results.Folder, nodes nodeTable) error {
	stored, err := folder.Runs()
	if err != nil {
		return err
	}
	for _, record := range stored {
		logs, err := folder.Logs(record)
		if err != nil {
			return err
		}
		run := metrics.NewRun(logs)
		problems := run.Audit(record.Warmup, record.Measured)
		r.Runs = append(r.Runs, Run{Identity: record.Identity, Valid: len(problems) == 0, Problems: problems, Metrics: run.Values()})
		nodes.add(record.ID, run)
	}
	return nodes.close()
}

// Invalid returns the runs whose counts did not reconcile.
func (r *Report) Invalid() []Run {
	var invalid []Run
	for _, run := range r.Runs {
		if !run.Valid {
			invalid = append(invalid, run)
		}
	}
	return invalid
}
