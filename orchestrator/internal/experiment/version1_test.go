package experiment_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"ndnlab/analysis/report"
	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/experiment"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/scenario"
)

// Every release must read these files as they are. Never regenerate them.
const version1 = "testdata/version1"

func TestVersion1FolderGivesItsFigures(t *testing.T) {
	stored, dir := os.DirFS(filepath.Join(version1, "results")), t.TempDir()
	check(t, os.CopyFS(dir, stored))
	tables := []string{results.RunsTable, results.NodesTable, results.HopsTable, results.LinksTable, results.CountersTable}
	for _, name := range tables {
		check(t, os.Remove(filepath.Join(dir, name)))
	}
	folder := must(results.Open(dir))
	must(report.Write(folder))
	merged, _ := merge(t, folder)
	for _, name := range tables {
		want := readCSV(filepath.Join(version1, "results", name))
		for _, got := range [][][]string{readCSV(filepath.Join(dir, name)), readCSV(filepath.Join(merged.Dir, name))} {
			if len(got) != len(want) {
				t.Fatalf("%s has %d rows, want %d", name, len(got), len(want))
			}
			for column, title := range want[0] { // columns may be added
				at := slices.Index(got[0], title)
				for row := range want {
					if at < 0 || got[row][at] != want[row][column] {
						t.Fatalf("%s: %s of %q was %q", name, title, got[row], want[row][column])
					}
				}
			}
		}
	}
}

func readCSV(path string) [][]string {
	file := must(os.Open(path))
	defer file.Close()
	return must(csv.NewReader(file).ReadAll())
}

func TestVersion1ScenariosGiveTheirRuns(t *testing.T) {
	folder := must(results.Open(filepath.Join(version1, "results")))
	resolved := filepath.Join(t.TempDir(), "resolved.yaml")
	check(t, os.WriteFile(resolved, folder.Manifest.Scenario, 0o600))
	for _, path := range []string{filepath.Join(version1, "scenario.yaml"), resolved} {
		cases := must(plan.New(t.Context(), must(scenario.Load(path, nil)))).Cases
		if !slices.EqualFunc(cases, must(folder.Runs()), func(c plan.Case, run results.Run) bool {
			return c.ID == run.ID && c.Label == run.Scheme && c.Requests() == run.Warmup+run.Measured
		}) {
			t.Errorf("%s gives %+v", path, cases)
		}
	}
}

// If this fails for a new scenario key, move that to laterKeys. Never change the value.
func TestVersion1FingerprintStays(t *testing.T) {
	const want = "d9aef3a26b9c44468e46615bca1d0dc44097936b09743d1e8f0fd671e80da3fd"
	dir := t.TempDir()
	planned := must(planOf(t, "topology: line:2\nschemes: [lce]\nworkload: {requests: 10}"))
	must(experiment.Run(t.Context(), planned, experiment.Options{Engine: sim.New(), Dir: dir, Progress: &progress{}}))
	if got := must(results.Open(dir)).Manifest; got.Fingerprint != want {
		t.Errorf("the fingerprint is %s, of %s", got.Fingerprint, got.Scenario)
	}
}
