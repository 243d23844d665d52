package plan_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/router-image/impair"
	"ndnlab/scripts/testenv"
)

// load plans a scenario that lies beside a trace of 6 requests.
func load(t *testing.T, text string) (*plan.Experiment, error) {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, "s.yaml")
	if err := errors.Join(os.WriteFile(path, []byte(text), 0o600), os.WriteFile(filepath.Join(dir, "a & é.dat"), []byte("5 0 5\n9 8 7\n"), 0o600)); err != nil {
		t.Fatal(err)
	}
	s, err := scenario.Load(path, nil)
	if err != nil {
		return nil, err
	}
	return plan.New(t.Context(), s)
}

func runs(t *testing.T, text string) (*plan.Experiment, []*plan.Run) {
	t.Helper()
	e, err := load(t, text)
	if err != nil {
		t.Fatal(err)
	}
	all := make([]*plan.Run, len(e.Cases))
	for i, c := range e.Cases {
		if all[i], err = c.Run(); err != nil {
			t.Fatal(err)
		}
	}
	return e, all
}

func TestDefaults(t *testing.T) {
	e, all := runs(t, "topology: abilene\nschemes: [lce]")
	run := all[0]
	if len(all) != 1 || e.Cases[0].ID != "lce_seed1" || e.Cases[0].Requests() != 100_000 || len(e.Notes) != 0 {
		t.Errorf("cases %+v, notes %q", e.Cases, e.Notes)
	}
	n := run.Nodes
	if run.Network.Links[13].BA != (impair.Profile{Delay: time.Millisecond, Rate: 1e9}) || n.Patience.Timeout != time.Second ||
		n.SampleEvery != 2*time.Second || n.Network.Routers[10].CacheSize != 100 || !slices.Equal(n.Network.Producers, []int{0}) {
		t.Errorf("run %+v", run)
	}
}

func TestSchemesArePairedAndRequestsRepeat(t *testing.T) {
	_, all := runs(t, "topology: tree:2x2\nconsumers: leaves\nproducers: [r1, r2]\nschemes: [none, lce, lcd]\nseeds: 2\nworkload: {requests: 2000}")
	got := make([][]plan.Request, len(all)+1)
	var group sync.WaitGroup
	for i, run := range append(all, all[5]) {
		group.Go(func() { got[i] = slices.Collect(run.Workload.Requests) })
	}
	group.Wait()
	for i := range got {
		if len(got[i]) != 2000 || !slices.Equal(got[i], got[min(i/3, 1)*3]) {
			t.Errorf("run %d differs from the first of its seed", i)
		}
	}
	if slices.Equal(got[0], got[3]) || slices.ContainsFunc(got[0], func(r plan.Request) bool { return r.Router < 3 }) {
		t.Error("seeds must differ, and only leaves ask")
	}
}

func TestTraceIsReplayedInOrder(t *testing.T) {
	e, all := runs(t, "topology: line:2\nschemes: [lce]\nworkload: {trace: a & é.dat, warmup: 2}\nsweep: {workload.requests: [1, auto]}")
	for i, want := range [][]uint32{{5, 0, 5}, {5, 0, 5, 9, 8, 7}} {
		var items []uint32
		for r := range all[i].Workload.Requests {
			items = append(items, r.Item)
		}
		if !slices.Equal(items, want) || all[i].Workload.Measured != len(want)-2 {
			t.Errorf("items %v, want %v", items, want)
		}
	}
	if len(e.Inputs) != 2 || e.Inputs[1].Role != "trace" || len(e.Inputs[1].SHA256) != 64 {
		t.Errorf("inputs %+v", e.Inputs)
	}
}

func TestOrderAndIDs(t *testing.T) {
	e, all := runs(t, "topology: line:2\nschemes: [lce, lcd]\nseeds: 2\nsweep: {cache.size: [1, 2], links.rate: [1Mbit, 2Mbit, 1mbit]}")
	ids, changes := map[string]bool{}, 0
	for i, c := range e.Cases {
		if ids[strings.ToLower(c.ID)] = true; !regexp.MustCompile(`^lc[\w.-]+$`).MatchString(c.ID) {
			t.Errorf("unsafe ID %q", c.ID)
		}
		if i > 0 && !reflect.DeepEqual(all[i].Network, all[i-1].Network) {
			changes++
		} else if i > 0 && c.Seed < e.Cases[i-1].Seed {
			t.Errorf("%s follows %s", c.ID, e.Cases[i-1].ID)
		}
	}
	if last := e.Cases[len(e.Cases)-1].ID; len(ids) != 24 || changes != 1 || last != "lcd_size-2_rate-2Mbit_seed2" {
		t.Errorf("%d IDs, %d changes of network, last %s", len(ids), changes, last)
	}
}

func TestResolvedScenarioGivesTheSameRuns(t *testing.T) {
	for _, text := range []string{
		"topology: abilene\nschemes: lce,lcd\nworkload: {requests: 50}\nseeds: [18446744073709551615]",
		"topology: abilene\nschemes: [{lce: {forwarding: flood}}]\nseeds: 3\nlinks: {delay: 1s}\nproducers: {routers: rest, random: 2}\n" +
			"workload: {requests: 50, update_every: 1s}\nsweep: {consumers.random: [2, 70%]}",
		"topology: line:4\nschemes: [lce]\nproducers: r1,r4\nconsumers: [{routers: r1, producers: r4}, {routers: edge, weights: {r4: 2}}]\n" +
			"workload: {requests: 50, catalogue: per-producer, files: {mean_chunks: 3}}",
		"schemes: [lcd]\nlinks: {delay: 1s}\nworkload: {trace: a & é.dat}\nsweep: {topology: [line:2, line:4], workload.warmup: [0, 1]}",
	} {
		e, want := runs(t, text)
		var indented bytes.Buffer
		if err := json.Indent(&indented, e.Resolved, "", "  "); err != nil {
			t.Fatal(err)
		}
		compact, _ := json.Marshal(e.Resolved)
		for _, form := range []string{indented.String(), string(compact)} {
			_, got := runs(t, form)
			if !slices.EqualFunc(got, want, func(a, b *plan.Run) bool {
				return reflect.DeepEqual(a.Nodes, b.Nodes) && reflect.DeepEqual(a.Network, b.Network) &&
					slices.Equal(slices.Collect(a.Workload.Requests), slices.Collect(b.Workload.Requests))
			}) {
				t.Errorf("other runs from %s", form)
			}
		}
	}
}

func TestTimeoutFollowsTheRoundTrip(t *testing.T) {
	_, all := runs(t, "topology: line:3\nschemes: [lce]\nlinks: {delay: 200ms, rate: unlimited, access_delay: 50ms}")
	if got := all[0].Nodes.Patience.Timeout; got != 4*time.Second {
		t.Errorf("timeout %s for a round trip of 1s", got)
	}
}

func TestNotes(t *testing.T) {
	for added, want := range map[string]string{
		"links: {rate: 1Mbit}": "busiest link", "workload: {timeout: 2ms}": "round trip", "cache: {size: 5000}": "evicted", "links: {jitter: 5ms}": "jitter",
	} {
		if e, _ := runs(t, "topology: line:3\nschemes: [lce]\n"+added); len(e.Notes) != 1 || !strings.Contains(e.Notes[0], want) {
			t.Errorf("%s: notes %q", added, e.Notes)
		}
	}
}

func TestErrors(t *testing.T) {
	for added, want := range map[string]string{
		"producers: [r12]":                                                "r1, r2",
		"producers: rest":                                                 "no router of abilene is left",
		"producers: {random: 12}":                                         "there are 11",
		"consumers: {routers: r2, weights: {r1: 2}}":                      "not among",
		"workload: {files: {mean_chunks: 9, chunk_gap: 1h}}":              "shorten the gap",
		"consumers: {producers: r2}\nworkload: {catalogue: per-producer}": "r2 has no producer",
		"consumers: leaves":                                               "no leaves",
		"workload: {trace: a & é.dat, requests: 7}":                       "at most 6",
		"workload: {trace: a & é.dat, warmup: 6}":                         "leaves none",
		"workload: {trace: .}":                                            "folder",
		"workload: {rate: 0.001}":                                         "a year",
		"workload: {warmup: 1e9}":                                         "limit",
		"sweep: {topology: [line:2, torus]}":                              "line:N, tree:",
		"sweep: {topology: [line:2, grid:999x9999]}":                      "limit",
	} {
		_, err := load(t, "topology: abilene\nschemes: [lce]\n"+added)
		if e, ok := errors.AsType[*input.Error](err); !ok || e.Line != 3 || !strings.Contains(e.Message, want) {
			t.Errorf("%s: got %v, want %q at line 3", added, err, want)
		}
	}
}

func TestTheDemoPlansWithoutWarnings(t *testing.T) {
	s, err := scenario.Load("demo", nil)
	if err != nil {
		t.Fatal(err)
	}
	if e, err := plan.New(t.Context(), s); err != nil || len(e.Notes) > 0 {
		t.Errorf("%+v, %v", e, err)
	}
}

func TestEveryBuiltinPlans(t *testing.T) {
	t.Setenv("NDNLAB_DATA", testenv.Shared(t, "data"))
	for _, name := range scenario.Builtins() {
		s, err := scenario.Load(name, nil)
		if err == nil {
			_, err = plan.New(t.Context(), s)
		}
		// Some name the whole of Kosarak, of which the shared data has only a prefix.
		if err != nil && !strings.Contains(err.Error(), "the kosarak trace was not found") {
			t.Errorf("%s: %v", name, err)
		}
	}
}
