package experiment_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ndnlab/analysis/report"
	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/experiment"
	"ndnlab/router-image/nodelog"
	"ndnlab/scripts/testenv"
)

// Release 8af24e7 wrote this folder, by the command in its manifest; of the report, only the tables are kept.
// It has a sweep, events, loss, updates, a profiling run, a scheme's counters and logged requests. Never regenerate it.
const releasedFolder = "testdata/release-8af24e7"

func TestReleasedFolderGivesItsTables(t *testing.T) {
	// A merge takes the manifest and the runs, and none of the stored tables.
	merged, _ := merge(t, must(results.Open(releasedFolder)))
	testenv.KeepsTables(t, releasedFolder, merged.Dir)
}

func TestReleasedScenarioGivesItsTablesAndFingerprint(t *testing.T) {
	stored := must(results.Open(releasedFolder)).Manifest
	run := func(text string) *results.Folder {
		dir := t.TempDir()
		must(experiment.Run(t.Context(), must(planOf(t, text)), experiment.Options{Engine: sim.New(), Dir: dir, Progress: &progress{}}))
		return must(results.Open(dir))
	}
	if got := run(string(stored.Scenario)).Manifest.Fingerprint; got != stored.Fingerprint {
		t.Errorf("the fingerprint is %s, was %s", got, stored.Fingerprint)
	}

	// The release's betweenness left the hosts out.
	const asReleased = `{"ewma-pca": {"betweenness": "routers"}}, "label": "lcd(sizing=ewma-pca)"`
	again := run(strings.Replace(string(stored.Scenario), `"ewma-pca"`, asReleased, 1))
	must(report.Write(again))
	testenv.KeepsTables(t, releasedFolder, again.Dir)
}

// The tables do not show every field, so each record is also written again and searched for what it held.
func TestReleasedFolderOpensWhole(t *testing.T) {
	folder := must(results.Open(releasedFolder))
	keepsValues(t, filepath.Join(releasedFolder, "manifest.json"), must(json.Marshal(folder.Manifest)))
	for _, run := range must(folder.Runs()) {
		keepsValues(t, filepath.Join(releasedFolder, "runs", run.ID, "run.json"), must(json.Marshal(run)))
	}
	logs := must(filepath.Glob(filepath.Join(releasedFolder, "runs", "*", "*", "*.jsonl")))
	if len(logs) != 6 {
		t.Fatalf("found the logs %v, want 6", logs)
	}
	for _, path := range logs {
		log := must(nodelog.Read(bytes.NewReader(must(os.ReadFile(path)))))
		var written bytes.Buffer
		check(t, log.Write(&written))
		keepsValues(t, path, written.Bytes())
	}
}

func keepsValues(t *testing.T, path string, written []byte) {
	t.Helper()
	stored := testenv.ParseJSON(t, asList(must(os.ReadFile(path))))
	kept := testenv.ParseJSON(t, asList(written))
	for _, key := range stored.Paths() {
		if kept[key] != stored[key] {
			t.Errorf("%s: %s is read as %v, and stored as %v", path, key, kept[key], stored[key])
			return
		}
	}
}

// asList makes one JSON list of one object, or of an object a line.
func asList(text []byte) []byte {
	elements := bytes.ReplaceAll(text, []byte("}\n{"), []byte("},{"))
	return []byte("[" + string(elements) + "]")
}
