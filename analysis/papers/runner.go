package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
	"unicode"
)

// A runner runs scenarios, each into a folder of its own.
type runner struct {
	binary, out  string
	short, reuse bool
	skipMissing  bool
	// shortened is added to the arguments of a short run.
	shortened string
}

func folderOf(root, scenario, engine string) string {
	words := strings.FieldsFunc(strings.ReplaceAll(scenario, "--set", ""), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '.' && r != '_'
	})
	return filepath.Join(root, engine, strings.Join(words, "-"))
}

// missingData is how ndnlab says that it lacks a public data set and may not fetch it.
const missingData = "NDNLAB_OFFLINE forbids downloads"

// runAll simulates a page's scenarios, and tells whether none was skipped.
func (r runner) runAll(page string, scenarios []string) (complete bool, err error) {
	for _, scenario := range scenarios {
		err := r.run(scenario, "sim")
		if err != nil && r.skipMissing && strings.Contains(err.Error(), missingData) {
			fmt.Fprintf(os.Stderr, "%s is left out: %s needs a public data set that is not on this machine\n", page, scenario)
			return false, nil
		}
		if err != nil {
			return false, err
		}
	}
	return true, nil
}

// run keeps what ndnlab prints beside the folder, since its warnings bear on the verdicts.
func (r runner) run(scenario, engine string) error {
	folder := folderOf(r.out, scenario, engine)
	printed := folder + ".txt"
	if _, err := os.Stat(printed); err == nil && r.reuse {
		return nil
	}
	args := append([]string{"run"}, strings.Fields(scenario)...)
	args = append(args, "--engine", engine, "--out", folder, "--set", "log.nodes=none")
	if r.short {
		args = append(args, strings.Fields("--set seeds=2 --set workload.warmup=300 --set workload.requests=700 "+r.shortened)...)
	}
	began := time.Now()
	command := exec.Command(r.binary, args...)
	output, err := command.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%s: %w\n%s", command, err, output)
	}
	cpu := command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	fmt.Fprintf(os.Stderr, "%s on %s: %.0f s, %.0f s of CPU\n", scenario, engine, time.Since(began).Seconds(), cpu.Seconds())
	return os.WriteFile(printed, output, 0o644)
}
