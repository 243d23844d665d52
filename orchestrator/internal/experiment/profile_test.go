package experiment_test

import (
	"crypto/rand"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ndnlab/analysis/report"
	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/backend/docker"
	"ndnlab/orchestrator/internal/engine"
	"ndnlab/orchestrator/internal/engine/realtime"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/experiment"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/scripts/testenv"
)

const comparison = `
topology: line:4
links: {delay: 10ms}
cache: {size: 25}
workload: {zipf: {contents: 500}, warmup: 200, requests: 800, rate: 800}
schemes: [lce, {lce: {sizing: {ewma-pca: {estimate: mean}}}}]
`

type progress struct{ ended int }

func (*progress) StartingLab(plan.Network) {}
func (*progress) StartingRun(int)          {}
func (p *progress) Ended(requests int)     { p.ended = requests }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func planOf(t *testing.T, text string) (*plan.Experiment, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{"s.yaml": text, "t.dat": strings.Repeat("1 2 3 4 5\n", 20)} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return plan.New(t.Context(), must(scenario.Load(filepath.Join(dir, "s.yaml"), nil)))
}

// compareOn runs a comparison of two, checks what it stored, and returns the second run.
func compareOn(t *testing.T, on engine.Engine, text string) (*results.Folder, results.Run) {
	t.Helper()
	planned, dir, seen := must(planOf(t, text)), t.TempDir(), &progress{}
	finished, err := experiment.Run(t.Context(), planned, experiment.Options{Engine: on, Dir: dir, Progress: seen})
	if err != nil || len(finished.Invalid()) > 0 {
		t.Fatalf("got %+v, %v", finished, err)
	}
	if total := planned.Cases[0].Requests() + planned.Cases[1].Requests(); total != 3000 || seen.ended != total {
		t.Errorf("progress ended at %d of %d", seen.ended, total)
	}
	folder := must(results.Open(dir))
	runs := must(folder.Runs())
	if runs[0].Profile != nil || runs[1].Profile == nil {
		t.Fatalf("got %+v", runs)
	}
	sum := 0
	for i, log := range must(folder.Logs(runs[1])) {
		if sum += log.Start.CacheSize; log.Start.CacheSize != runs[1].Profile.Routers[i].Size || log.End.Estimates != nil {
			t.Errorf("the measured run has %+v and estimates %v", log.Start, log.End.Estimates)
		}
	}
	table := must(os.ReadFile(filepath.Join(dir, results.SizingTable)))
	if sum != 100 || strings.Count(string(table), "\n") != 5 {
		t.Errorf("sizes sum to %d:\n%s", sum, table)
	}
	return folder, runs[1]
}

func TestEWMAPCAOnSim(t *testing.T) {
	folder, run := compareOn(t, sim.New(), comparison)
	for i, log := range must(folder.ProfileLogs(run)) {
		// The forwarder integrates its PIT over time, apart from the samples. Eq. 7 adds a margin.
		sampled, exact := run.Profile.Routers[i].Features[1], log.End.Router.MeanPending
		if log.Start.CacheSize != 25 || sampled < 0.95*exact || sampled > 1.1*exact {
			t.Errorf("%+v: estimated %g pending Interests of %g", log.Start, sampled, exact)
		}
	}

	run.Profile.Measured++
	logs, profileLogs := must(folder.Logs(run)), must(folder.ProfileLogs(run))
	faulty := must(results.Create(t.TempDir(), false, folder.Manifest))
	if err := faulty.AddProfiledRun(run, logs, profileLogs); err != nil {
		t.Fatal(err)
	}
	finished := must(report.Write(faulty))
	if len(finished.Invalid()) != 1 {
		t.Errorf("a profiling run that lost a request gave %+v", finished.Runs)
	}
}

// fitOf returns the routers' features and sizes in a scenario's first run.
func fitOf(t *testing.T, text string) []results.RouterFit {
	t.Helper()
	dir := t.TempDir()
	must(experiment.Run(t.Context(), must(planOf(t, text)), experiment.Options{Engine: sim.New(), Dir: dir, Progress: &progress{}}))
	return must(must(results.Open(dir)).Runs())[0].Profile.Routers
}

// The values are the column BC in Table 2 of Mehran and Movahhedinia, in the order of Abilene's routers.
// It depends on the number of hosts at each router, and not on which of them produce.
func TestSixteenHostsGiveTheBetweennessOfTable2(t *testing.T) {
	table2 := []float64{0.06481895, 0.62963791, 0, 0.25, 0.24072418, 0.31481895, 0.75, 0.83331471, 1, 0.87963791, 0.78704738}
	for _, hosts := range []string{
		"producers: [r2, r4, r9, r10]\n" +
			"consumers: {routers: [r1, r2, r4, r5, r6, r7, r9, r10], weights: {r2: 2, r7: 2, r9: 2, r10: 2}}",
		"producers: {routers: [r1, r9], weights: {r9: 3}}\n" +
			"consumers: {routers: [r2, r4, r5, r6, r7, r10], weights: {r2: 3, r4: 2, r7: 2, r10: 3}}",
	} {
		routers := fitOf(t, "topology: abilene\nworkload: {requests: 200}\nschemes: [{lce: {sizing: ewma-pca}}]\n"+hosts)
		for i, router := range routers {
			if got := router.Scaled[0]; math.Abs(got-table2[i]) > 3e-5 {
				t.Errorf("%s\nr%d has a betweenness of %.5f, want %.5f", hosts, i+1, got, table2[i])
			}
		}
	}
}

func TestHostsThatBetweennessCounts(t *testing.T) {
	for _, e := range []struct {
		consumers, betweenness string
		want                   []float64
	}{
		{"all", "hosts", []float64{2, 1, 1}},
		{"all", "routers", []float64{0, 0, 0}},
		{"{routers: [r1, r3], weights: {r1: 0.1, r3: 2.6}}", "hosts", []float64{2, 0, 3}},
		{"[{routers: [r2, r3], weights: {r3: 4}}, {routers: [r2, r3], weights: {r3: 2}}]", "hosts", []float64{1, 1, 4}},
	} {
		sizing := "\ncache: {sizing: {ewma-pca: {betweenness: " + e.betweenness + "}}}"
		c := must(planOf(t, "topology: line:3\nschemes: [lce]\nconsumers: "+e.consumers+sizing)).Cases[0]
		if got := must(c.Profiling()).Hosts; !slices.Equal(got, e.want) {
			t.Errorf("%+v: got %v", e, got)
		}
	}
}

func TestExplicitSizesOutlastProfiling(t *testing.T) {
	if _, run := compareOn(t, sim.New(), comparison+"routers: {r2: {size: 7}}"); run.Profile.Routers[1].Size != 7 {
		t.Errorf("got %+v", run.Profile)
	}
}

func TestSlowEWMAPCAOnDocker(t *testing.T) {
	testenv.Slow(t)
	binary := filepath.Join(t.TempDir(), "ndnlab")
	build := exec.Command("go", "build", "-trimpath", "-pgo=off", "-ldflags=-buildid="+rand.Text(), "-o", binary, "ndnlab/orchestrator/cmd/ndnlab")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	containers := realtime.Engine(docker.NewWithExecutable(binary))
	if err := containers.Check(t.Context()); err != nil {
		testenv.Lacking(t, "needs Docker: "+err.Error())
	}
	_, emulated := compareOn(t, containers, comparison)
	_, simulated := compareOn(t, sim.New(), comparison)
	for i, got := range emulated.Profile.Routers {
		// Pending Interests follow the host's speed; hits do not.
		want := simulated.Profile.Routers[i]
		if ratio := got.Features[2] / want.Features[2]; ratio < 0.7 || ratio > 1.3 || i > 0 && got.Features[1] <= 0 {
			t.Errorf("docker: %+v\nsim: %+v", got, want)
		}
		t.Logf("r%d has %d chunks on docker and %d on sim", i+1, got.Size, want.Size)
	}
}

func TestProfilingRequests(t *testing.T) {
	for _, e := range []struct {
		workload, parameter, kind string
		count                     int
		sameItems, sameRouters    bool
	}{
		{"warmup: 40, requests: 60", "auto", "fresh", 100, false, false},
		{"warmup: 40, requests: 60, files: {mean_chunks: 3}", "auto", "fresh", 100, false, false},
		{"warmup: 40, requests: 60", "same", "same", 100, true, true},
		{"warmup: 40, trace: t.dat", "auto", "warmup", 40, true, true},
		{"trace: t.dat", "auto", "fresh", 100, true, false},
	} {
		c := must(planOf(t, "topology: line:4\nschemes: [lce]\nworkload: {"+e.workload+"}\ncache: {sizing: {ewma-pca: {requests: "+e.parameter+"}}}")).Cases[0]
		p, run := must(c.Profiling()), slices.Collect(must(c.Run()).Workload.Requests)
		got := slices.Collect(p.Workload.Requests)
		items := slices.EqualFunc(got, run[:e.count], func(a, b plan.Request) bool { return a.Item == b.Item })
		routers := slices.EqualFunc(got, run[:e.count], func(a, b plan.Request) bool { return a.Router == b.Router })
		warmup := slices.IndexFunc(got, func(r plan.Request) bool { return r.Measured })
		if p.Requests != e.kind || len(got) != e.count || c.Requests() != 100+e.count || warmup != p.Workload.Warmup ||
			items != e.sameItems || routers != e.sameRouters {
			t.Errorf("%+v: %d %s requests, %d of warm-up; same items %t, routers %t", e, len(got), p.Requests, warmup, items, routers)
		}
	}
	_, err := planOf(t, "topology: line:4\nschemes: [lce]\ncache: {sizing: {ewma-pca: {requests: warmup}}}")
	if err == nil || !strings.Contains(err.Error(), "set workload.warmup") {
		t.Errorf("got %v", err)
	}
}
