package report

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/report/internal/publish"
	"ndnlab/analysis/results"
	"ndnlab/router-image/nodelog"
)

// Package publish checks that a shape lies where its tooltip says. This checks what it is given.
func TestFiguresHaveTheValidRunsOfTheTable(t *testing.T) {
	runs := slices.Concat(runsOf("a", .2, .21, .25), runsOf("b", .6, -1, .61, .68))
	for i := range runs {
		// Each run's percentage of control bytes is its hit ratio's.
		control := uint64(1000*max(runs[i].Metrics[metrics.HitRatio].Number, 0) + 0.5)
		log := &nodelog.Log{End: nodelog.End{Faces: []nodelog.Face{{ControlBytes: control, DataBytes: 1000 - control}}}}
		runs[i].Metrics[metrics.ControlBytes] = metrics.Value{Number: float64(control), Exists: true}
		runs[i].series = publish.Gather(results.Run{}, metrics.NewRun([]*nodelog.Log{log}), false)
	}
	r := &Report{Runs: runs, Points: compare(runs, byHitRatio)}
	dir := t.TempDir()
	if err := r.publish(&results.Folder{Dir: dir}); err != nil {
		t.Fatal(err)
	}

	for file, wanted := range map[string][]string{
		results.Page:           {"0.2200 ± 0.0657", "0.6300 ± 0.1083"},
		"figures/overview.svg": {"a: 0.22 ± 0.066", "b: 0.63 ± 0.11"},
		"figures/overhead.svg": {"a: 22 ± 6.6", "b: 63 ± 11"},
	} {
		content, err := os.ReadFile(filepath.Join(dir, file))
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range wanted {
			if !strings.Contains(string(content), ">"+want+"<") {
				t.Errorf("%s does not show %s", file, want)
			}
		}
	}
}
