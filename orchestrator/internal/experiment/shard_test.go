package experiment_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"ndnlab/analysis/report"
	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/experiment"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/scenario"
)

func TestShardsShareOutTheRuns(t *testing.T) {
	all := must(planOf(t, sweep)).Cases
	rapid.Check(t, func(t *rapid.T) {
		cases, count := all[:rapid.IntRange(1, len(all)).Draw(t, "runs")], rapid.IntRange(1, 25).Draw(t, "shards")
		dealt, total := map[string]bool{}, 0
		for index := range count {
			own := experiment.Shard{Index: index + 1, Count: count}.Cases(cases)
			if extra := len(own) - len(cases)/count; extra < 0 || extra > 1 {
				t.Fatalf("shard %d has %d runs", index+1, len(own))
			}
			for _, c := range own {
				dealt[c.ID], total = true, total+1
			}
		}
		if len(dealt) != len(cases) || total != len(cases) {
			t.Fatalf("dealt %d runs, %d different", total, len(dealt))
		}
	})
}

func open(t *testing.T, options experiment.Options) *results.Folder {
	t.Helper()
	dir, _ := finish(t, options)
	return must(results.Open(dir))
}

func merge(t *testing.T, sources ...*results.Folder) (*results.Folder, *report.Report) {
	t.Helper()
	merged := must(results.Open(must(results.Merge(t.TempDir(), false, sources)).Dir))
	return merged, must(report.Write(merged))
}

func TestMergedShardsEqualTheWhole(t *testing.T) {
	want := whole(t)
	for _, count := range []int{2, sweepRuns + 1} {
		var shards []*results.Folder
		for index := count; index > 0; index-- {
			shards = append(shards, open(t, experiment.Options{Shard: experiment.Shard{Index: index, Count: count}}))
		}
		merged, _ := merge(t, shards...)
		sameResults(t, merged.Dir, want)
		if m := merged.Manifest; m.PlannedRuns != sweepRuns || m.Shard != nil || m.Fingerprint != must(results.Open(want)).Manifest.Fingerprint {
			t.Errorf("got %+v", m)
		}
	}
}

func TestMergeKeepsOneValidRunForEachEngine(t *testing.T) {
	simulated := open(t, experiment.Options{})
	invalid := open(t, experiment.Options{Engine: standIn{name: "netns", after: miscount}})
	valid := open(t, experiment.Options{Engine: standIn{name: "netns"}})
	valid.Manifest.Build.SHA256 = "0123"
	first, _ := merge(t, simulated, invalid)
	merged, r := merge(t, first, valid, invalid, simulated)
	if len(r.Runs) != 2*sweepRuns || merged.Manifest.PlannedRuns != 2*sweepRuns || len(r.Invalid()) > 0 ||
		r.Runs[0].ID != "lce_size-5_seed1_netns" || r.Runs[1].ID != "lce_size-5_seed1_sim" {
		t.Errorf("got %d runs, %d invalid, first %+v", len(r.Runs), len(r.Invalid()), r.Runs[0].Identity)
	}
	if !strings.Contains(strings.Join(merged.Manifest.Notes, "\n"), "different builds") {
		t.Errorf("got %q", merged.Manifest.Notes)
	}
	if _, err := results.Merge(valid.Dir, true, []*results.Folder{valid}); !errors.As(err, new(results.Refusal)) {
		t.Errorf("merging into a source gave %v", err)
	}
}

func TestSweptFilesAreKnownByContent(t *testing.T) {
	shard := func(index int, names [2]string, second string) *results.Folder {
		dir := t.TempDir()
		text := "topology: line:2\nschemes: [lce]\nseeds: 2\nsweep: {workload.trace: [" + names[0] + ", " + names[1] + "]}"
		for name, content := range map[string]string{"s.yaml": text, names[0]: "1 2 1\n", names[1]: second} {
			check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
		}
		t.Chdir(dir)
		must(experiment.Run(t.Context(), must(plan.New(t.Context(), must(scenario.Load("s.yaml", nil)))), experiment.Options{
			Engine: sim.New(), Dir: filepath.Join(dir, "out"), Shard: experiment.Shard{Index: index, Count: 2}, Progress: &progress{},
		}))
		return must(results.Open(filepath.Join(dir, "out")))
	}
	first := shard(1, [2]string{"a.dat", "b.dat"}, "3 4 5\n")
	merged, _ := merge(t, first, shard(2, [2]string{"b.dat", "a.dat"}, "3 4 5\n"))
	var traces []string
	for _, run := range must(merged.Runs()) {
		traces = append(traces, run.Sweep...)
	}
	if !slices.Equal(traces, []string{"a.dat", "b.dat", "a.dat", "b.dat"}) {
		t.Errorf("got %q", traces)
	}
	_, err := results.Merge(t.TempDir(), false, []*results.Folder{first, shard(2, [2]string{"a.dat", "b.dat"}, "3 4 6\n")})
	if !errors.As(err, new(results.Refusal)) || !strings.Contains(err.Error(), "the content of sweep.workload.trace") {
		t.Errorf("got %v", err)
	}
}
