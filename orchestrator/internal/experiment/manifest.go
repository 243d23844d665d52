package experiment

import (
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/release"
)

func newManifest(planned *plan.Experiment, options Options) results.Manifest {
	inputs := make([]results.Input, len(planned.Inputs))
	for i, in := range planned.Inputs {
		inputs[i] = results.Input{Role: in.Role, Name: in.Name, SHA256: in.SHA256, Credit: in.Credit, RequestsSHA256: in.RequestsSHA256}
		if _, err := os.Stat(in.Name); err == nil && in.SHA256 != "" {
			inputs[i].Path, _ = filepath.Abs(in.Name) // without it, the name is matched
		}
	}
	var shard *results.Shard
	if s := options.Shard; s.Count > 1 {
		shard = &results.Shard{Index: s.Index, Count: s.Count, Total: len(planned.Cases)}
	}
	return results.Manifest{
		Started:     time.Now().UTC().Truncate(time.Second),
		Command:     options.Command,
		Scenario:    planned.Resolved,
		SweepKeys:   planned.SweepKeys,
		SweepValues: sweepValues(planned),
		Warmups:     planned.Warmups,
		Tunings:     planned.Tunings,
		AutoSeeds:   (*results.AutoSeeds)(planned.AutoSeeds),
		Shard:       shard,
		Engines:     []string{options.Engine.Name()},
		Clock:       options.firstClock(),
		Replay:      options.Replay,
		Inputs:      inputs,
		Notes:       planned.Notes,
		Build:       thisBuild(),
		Host:        thisHost(),
	}
}

func sweepValues(planned *plan.Experiment) [][]string {
	values := make([][]string, len(planned.SweepKeys))
	for k := range values {
		seen := map[string]bool{}
		for _, c := range planned.Cases {
			if value := c.Sweep[k]; !seen[value] {
				seen[value], values[k] = true, append(values[k], value)
			}
		}
	}
	return values
}

func thisBuild() results.Build {
	build := results.Build{Version: release.Version(), Go: runtime.Version(), SHA256: ExecutableHash()}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return build
	}
	for _, setting := range info.Settings {
		switch setting.Key {
		case "vcs.revision":
			build.Revision = setting.Value
		case "vcs.modified":
			build.Modified = setting.Value == "true"
		}
	}
	return build
}

// ExecutableHash identifies a build that has no revision too. It is "" if the file
// cannot be read.
func ExecutableHash() string { return executableHash() }

var executableHash = sync.OnceValue(func() string {
	path, err := os.Executable()
	if err != nil {
		return ""
	}
	hash, _ := input.HashFile(path) // empty if unknown
	return hash
})

func thisHost() results.Host {
	kernel, _ := os.ReadFile("/proc/sys/kernel/osrelease") // only Linux has it
	return results.Host{OS: runtime.GOOS, Arch: runtime.GOARCH, Kernel: strings.TrimSpace(string(kernel)), CPUs: runtime.NumCPU()}
}
