//go:build release

// Package release holds this tree to the promises of the last release, by building that
// release and comparing the two: make test-release.
package release

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ndnlab/scripts/testenv"
)

// commit is the release.
const commit = "8af24e7ed08a6b36def1b8e4c8e9ea2d9d5c37ca"

var binary = flag.String("ndnlab", filepath.Join(testenv.Root(), "bin", "ndnlab"), "the executable to test")

// Exit statuses of ndnlab.
const (
	done        = 0
	badInput    = 2
	checkFailed = 3
)

func TestRelease(t *testing.T) {
	source := releasedSource(t)
	t.Run("api", func(t *testing.T) { keepsAPI(t, source) })
	t.Run("example", func(t *testing.T) { keepsExample(t, source) })

	executable := filepath.Join(t.TempDir(), "ndnlab")
	tool(t, source, "go", "build", "-buildvcs=false", "-o", executable, "./orchestrator/cmd/ndnlab")
	inputs := writeInputs(t)
	p := pair{released: program{executable, inputs}, present: program{*binary, inputs}}
	t.Run("help", p.keepsCommands)
	t.Run("json", p.keepsJSON)
	t.Run("status", p.keepsStatuses)
	t.Run("folder", p.keepsFolders)
	t.Run("earlier", p.keepsEarlierBehaviour)
	t.Run("shards", p.mergesShards)
	t.Run("summary", p.keepsSummaries)
}

// releasedSource unpacks the release, and returns its top folder.
func releasedSource(t *testing.T) string {
	probe := exec.Command("git", "cat-file", "-e", commit+"^{commit}")
	probe.Dir = testenv.Root()
	if err := probe.Run(); err != nil {
		testenv.Lacking(t, "needs git, and a history that holds the release "+commit[:7])
	}
	archive := filepath.Join(t.TempDir(), "release.tar")
	tool(t, testenv.Root(), "git", "archive", "--output", archive, commit)
	source := t.TempDir()
	tool(t, source, "tar", "-xf", archive)
	return source
}

// goEnvironment builds as make does, so that both trees share what is compiled.
func goEnvironment() []string {
	return append(os.Environ(), "CGO_ENABLED=0", "GOWORK=off", "GOFLAGS="+os.Getenv("GOFLAGS")+" -trimpath")
}

// tool runs a program other than ndnlab, which must succeed.
func tool(t *testing.T, dir, name string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = dir
	cmd.Env = goEnvironment()
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, output)
	}
}

// program is one build of ndnlab.
type program struct {
	executable string
	dir        string // where it runs, among the inputs
}

// pair is the two builds that are compared.
type pair struct{ released, present program }

// exits runs the words of line and then the paths as arguments. It requires one of the statuses, and returns stdout.
func (p program) exits(t *testing.T, statuses []int, line string, paths ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), p.executable, append(strings.Fields(line), paths...)...)
	cmd.Dir = p.dir
	cmd.Env = []string{"HOME=" + p.dir, "TMPDIR=" + os.TempDir(), "NDNLAB_OFFLINE=1"}
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if got := cmd.ProcessState.ExitCode(); !slices.Contains(statuses, got) {
		t.Fatalf("%s: status %d, want %v (%v)\n%s%.2000s", cmd, got, statuses, err, &stderr, stdout)
	}
	return stdout
}

// run is exits for a command that must succeed.
func (p program) run(t *testing.T, line string, paths ...string) []byte {
	t.Helper()
	return p.exits(t, []int{done}, line, paths...)
}

// write runs a command with a new folder as --out, and returns that.
func (p program) write(t *testing.T, line string, paths ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "results")
	p.run(t, line, slices.Concat(paths, []string{"--out", out})...)
	return out
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, dir, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	noError(t, err)
	return content
}
