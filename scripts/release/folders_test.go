//go:build release

package release

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"ndnlab/scripts/testenv"
)

// scenarios are those in testdata. The release must be able to run them, so they take no later key.
var scenarios = []string{"clear-cut", "schemes", "policies", "sweep", "topologies", "trace", "files", "updates", "events", "sizings"}

// writeInputs returns a folder with the files of testdata and a trace.
func writeInputs(t *testing.T) string {
	dir := t.TempDir()
	noError(t, os.CopyFS(dir, os.DirFS("testdata")))
	random := rand.New(rand.NewPCG(1, 1))
	popularity := rand.NewZipf(random, 1.1, 2, 199)
	trace := []byte("time_ms,client,url,bytes\n")
	for i := range 2000 {
		content := popularity.Uint64()
		trace = fmt.Appendf(trace, "%d,host%d,/page/%d,%d\n", 3*i+random.IntN(3), random.IntN(20), content, 100+content)
	}
	noError(t, os.WriteFile(filepath.Join(dir, "requests.csv"), trace, 0o644))
	return dir
}

func (p pair) keepsFolders(t *testing.T) {
	for _, name := range scenarios {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run := "run " + name + ".yaml --engine sim"
			stored := p.released.write(t, run)

			rebuilt := withoutReport(t, stored)
			p.present.run(t, "report", rebuilt)
			keepsReport(t, stored, rebuilt)

			again := p.present.write(t, run)
			keepsReport(t, stored, again)
			keepsRecords(t, stored, again)
			p.takesBaseline(t, stored, again)
			p.takesResolvedScenario(t, stored)
		})
	}
}

func (p pair) mergesShards(t *testing.T) {
	const run = "run sweep.yaml --engine sim --shard "
	first, second := p.released.write(t, run+"1/2"), p.released.write(t, run+"2/2")
	whole := p.released.write(t, "report", first, second)
	t.Run("released", func(t *testing.T) {
		merged := p.present.write(t, "report", first, second)
		keepsReport(t, whole, merged)
		keepsRecords(t, whole, merged)
	})
	t.Run("mixed", func(t *testing.T) {
		again := p.present.write(t, run+"2/2")
		keepsRecords(t, second, again)
		keepsReport(t, whole, p.present.write(t, "report", first, again))
	})
	t.Run("merged", func(t *testing.T) {
		rebuilt := withoutReport(t, whole)
		p.present.run(t, "report", rebuilt)
		keepsReport(t, whole, rebuilt)
	})
}

// withoutReport copies what a report is computed from, so that no file of the release can pass for a new one.
func withoutReport(t *testing.T, stored string) string {
	dir := t.TempDir()
	noError(t, os.CopyFS(filepath.Join(dir, "runs"), os.DirFS(filepath.Join(stored, "runs"))))
	noError(t, os.WriteFile(filepath.Join(dir, "manifest.json"), read(t, stored, "manifest.json"), 0o644))
	return dir
}

// fileNames lists a folder's files but the hidden ones, which are ndnlab's own notes.
func fileNames(t *testing.T, dir string) []string {
	var names []string
	noError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, name)
		}
		return err
	}))
	return names
}

type manifest struct {
	Fingerprint string
	Scenario    json.RawMessage
}

func readManifest(t *testing.T, dir string) manifest {
	var m manifest
	noError(t, json.Unmarshal(read(t, dir, "manifest.json"), &m))
	return m
}

// keepsReport compares the file names, the fingerprint and the tables.
func keepsReport(t *testing.T, released, present string) {
	t.Helper()
	for _, name := range fileNames(t, released) {
		if _, err := os.Stat(filepath.Join(present, name)); err != nil {
			t.Errorf("the file %s is gone", name)
		}
	}
	was, now := readManifest(t, released), readManifest(t, present)
	if was.Fingerprint == "" || now.Fingerprint != was.Fingerprint {
		t.Errorf("the fingerprint is %q, was %q", now.Fingerprint, was.Fingerprint)
	}
	testenv.KeepsTables(t, released, present)
}

// keepsRecords compares the keys of the manifest, of each run.json and of the node logs.
func keepsRecords(t *testing.T, released, present string) {
	t.Helper()
	wasLogs, nowLogs := testenv.Document{}, testenv.Document{}
	for _, name := range fileNames(t, released) {
		switch path.Ext(name) {
		case ".json":
			keepsKeys(t, name, testenv.ParseJSON(t, read(t, released, name)), testenv.ParseJSON(t, read(t, present, name)))
		case ".jsonl":
			addLog(t, wasLogs, read(t, released, name))
			addLog(t, nowLogs, read(t, present, name))
		}
	}
	// Some maps of a log have a key for each router or bucket with a count, which is a figure.
	maps.DeleteFunc(wasLogs, func(path string, _ testenv.Value) bool { return numbered.MatchString(path) })
	keepsKeys(t, "node logs", wasLogs, nowLogs)
}

var numbered = regexp.MustCompile(`\.\d`)

// addLog lays a log's lines over one another, so that their number and order do not matter.
func addLog(t *testing.T, all testenv.Document, log []byte) {
	for line := range bytes.Lines(log) {
		maps.Copy(all, testenv.ParseJSON(t, line))
	}
}

// takesBaseline requires no failed check against the stored folder, and as many passed ones as the release has.
func (p pair) takesBaseline(t *testing.T, stored, again string) {
	t.Helper()
	was := p.released.baselineChecks(t, withoutReport(t, stored), stored)
	now := p.present.baselineChecks(t, again, stored)
	if was["passed"] == 0 {
		t.Fatal("the release passes no check against its own folder")
	}
	if now["failed"] > 0 || now["passed"] < was["passed"] {
		testenv.Differs(t, "baseline", fmt.Sprintf("the checks are %v, were %v", now, was))
	}
}

// baselineChecks counts the checks of a folder against a baseline, by their status.
func (p program) baselineChecks(t *testing.T, dir, baseline string) map[string]int {
	t.Helper()
	var report struct {
		Checks []struct{ Kind, Status string }
	}
	output := p.exits(t, []int{done, checkFailed}, "report --json", dir, "--baseline", baseline)
	noError(t, json.Unmarshal(output, &report))
	counts := map[string]int{}
	for _, check := range report.Checks {
		if check.Kind == "baseline" {
			counts[check.Status]++
		}
	}
	return counts
}

// takesResolvedScenario plans the scenario that the manifest holds, which spells out every key of the release.
func (p pair) takesResolvedScenario(t *testing.T, stored string) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "resolved.json")
	noError(t, os.WriteFile(file, readManifest(t, stored).Scenario, 0o644))
	const plan = "run --engine sim --dry-run --json"
	was := testenv.ParseJSON(t, p.released.run(t, plan, file))
	now := testenv.ParseJSON(t, p.present.run(t, plan, file))
	keepsKeys(t, "resolved scenario", was, now)
}
