package results

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ndnlab/router-image/nodelog"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func addRun(f *Folder, id string, position int, routers ...string) error {
	var logs []*nodelog.Log
	for i, router := range routers {
		logs = append(logs, &nodelog.Log{Start: nodelog.Start{Version: nodelog.Version, Node: router, Index: i}})
	}
	return f.AddProfiledRun(Run{Identity: Identity{ID: id}, Position: position, Routers: routers}, logs, nil)
}

func TestRunsAreStoredWholeAndReadInOrder(t *testing.T) {
	dir := t.TempDir()
	f, err := Create(dir, false, Manifest{})
	must(t, err)
	must(t, addRun(f, "z", 0, "r2", "r10"))
	must(t, addRun(f, "a", 1, "r2", "r10"))
	if addRun(f, "half", 2, "r1", "r1") == nil {
		t.Error("one log overwrote another")
	}
	must(t, os.Mkdir(filepath.Join(dir, runsDir, partialPrefix+"killed"), 0o777))

	f, err = Open(dir)
	must(t, err)
	runs, err := f.Runs()
	must(t, err)
	if len(runs) != 2 || runs[0].ID != "z" || runs[1].ID != "a" {
		t.Fatalf("got %+v", runs)
	}
	logs, err := f.Logs(runs[0])
	must(t, err)
	if logs[1].Start.Node != "r10" {
		t.Errorf("the second log is %s's", logs[1].Start.Node)
	}

	must(t, os.Truncate(logPath(filepath.Join(dir, runsDir, "z", nodesDir), "r10"), 20))
	if _, err := f.Logs(runs[0]); err == nil || !strings.Contains(err.Error(), "r10.jsonl") {
		t.Errorf("a truncated log gave %v", err)
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	f, err := Create(t.TempDir(), false, Manifest{PlannedRuns: 3})
	must(t, err)
	full := errors.New("disk full")
	if err := f.WriteFile(manifestFile, func(io.Writer) error { return full }); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	f, err = Open(f.Dir)
	must(t, err)
	if entries, _ := os.ReadDir(f.Dir); len(entries) != 2 || f.Manifest.PlannedRuns != 3 {
		t.Errorf("the folder holds %v and %+v", entries, f.Manifest)
	}
}
