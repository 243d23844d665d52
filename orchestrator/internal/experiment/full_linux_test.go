package experiment_test

import (
	"errors"
	"testing"

	"golang.org/x/sys/unix"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/experiment"
	"ndnlab/scripts/testenv"
)

func TestFullDiskLosesNoRun(t *testing.T) {
	testenv.NeedRoot(t)
	dir := t.TempDir()
	if err := unix.Mount("tmpfs", dir, "tmpfs", 0, "size=256k"); err != nil {
		testenv.Lacking(t, "needs to mount a tmpfs: "+err.Error())
	}
	t.Cleanup(func() { check(t, unix.Unmount(dir, 0)) })
	stored := 0
	for range 2 { // trying again on the full disk does no harm
		if _, _, err := attempt(t, experiment.Options{Dir: dir}); !errors.Is(err, unix.ENOSPC) {
			t.Fatalf("got %v", err)
		}
		now := len(must(must(results.Open(dir)).Runs()))
		if now < max(stored, 1) || now == sweepRuns {
			t.Fatalf("%d runs are stored, after %d", now, stored)
		}
		stored = now
	}
	check(t, unix.Mount("", dir, "", unix.MS_REMOUNT, "size=64m"))
	if _, agenda := finish(t, experiment.Options{Dir: dir}); agenda.Kept != stored {
		t.Errorf("kept %d of %d runs: %v", agenda.Kept, stored, agenda.Damaged)
	}
	sameResults(t, dir, whole(t))
}
