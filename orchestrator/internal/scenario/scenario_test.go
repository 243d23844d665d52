package scenario

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

const minimal = "topology: line:3\nschemes: [lce]\n"

func init() {
	def, _, _ := scheme.Registry.Resolve(param.Choice{Name: "lce"})
	def.About = param.About{Name: "tuned", Params: []param.Spec{param.Float("p", 0.5, 0, 1, ""), param.Int("n", 1, 1, 9, "")}}
	scheme.Registry.Add(def)
}

func parse(text string, settings ...Setting) (*Scenario, error) {
	source, err := input.NewSource("s.yaml", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return read(source, settings)
}

func wantInputError(t *testing.T, err error, prefix, part string) {
	t.Helper()
	if _, ok := errors.AsType[*input.Error](err); !ok || !strings.HasPrefix(err.Error(), prefix) || !strings.Contains(err.Error(), part) {
		t.Errorf("got %v, want an input error %q ... %q", err, prefix, part)
	}
}

func TestErrorsNameTheLineAndTheCure(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [%sx]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	var many string
	for i := range 200 {
		many += fmt.Sprint(i+1, ", ")
	}
	for _, c := range []struct {
		added string
		line  int
		want  string
	}{
		{"cahce: {size: 1}", 3, "links, producers, consumers, forwarding, cache"},
		{"cache:\n  size: 1\n  polcy: lru", 5, "size, policy, sizing"},
		{"cache: 100", 3, "a map"},
		{"cache: {size: -1}", 3, "from 0"},
		{"cache:\n  size:\n  policy: lru", 4, "is empty"},
		{"cache: {policy: mru}", 3, "lru"},
		{"cache: {sizing: odd}", 3, "uniform"},
		{"workload: {rate: .nan}", 3, "a number"},
		{"workload: {zipf: {alpha: -0.1}}", 3, "from 0"},
		{"workload: {trace: retail, zipf: {}}", 3, "keep one"},
		{"workload: {trace: missing.dat}", 3, "retail"},
		{"workload: {arrivals: trace}", 3, "timestamps"},
		{"workload: {requests: 0}", 3, "from 1"},
		{"links: {delay: 10}", 3, "unit"},
		{"links: {loss: 100%}", 3, "below 100%"},
		{"links: {rate: 0Mbit}", 3, "10Mbit"},
		{"links: {queue: 100B}", 3, "1280B"},
		{"consumers: []", 3, "at least one"},
		{"producers: [r1, r1]", 3, "twice"},
		{"forwarding: random", 3, "best-route, flood, fastest"},
		{"consumers:\n  random: 0%", 4, "above 0%"},
		{"consumers: {random: 0.7}", 3, "percentage"},
		{"consumers:\n  weights:\n    r1: 0", 5, "a number from"},
		{"consumers:\n- {routers: r1}\n- {ruoters: r2}", 5, "routers, random, weights"},
		{"consumers:\n- {routers: r1}\n- r2", 5, "a group"},
		{"consumers: [{routers: r1, share: 10%}, {routers: r2}]", 3, "all or to none"},
		{"consumers: {producers: r1}", 3, "per-producer"},
		{"consumers: {producers: r1}\nproducers: {random: 1}", 3, "at random"},
		{"producers: rest\nconsumers: rest", 4, "both"},
		{"producers: {weights: {r1: 2}}", 3, "needs routers"},
		{"workload: {files: {mean_chunks: 0.5}}", 3, "from 1"},
		{"workload: {trace: retail, files: {mean_chunks: 2}}", 3, "single chunks"},
		{"workload: {trace: retail, catalogue: per-producer}", 3, "one catalogue"},
		{"workload: {update_every: 5}", 3, "never"},
		{"sweep: {schemes.lce.forwarding: [flood, x]}", 3, "best-route"},
		{"seeds: 0", 3, "from 1"},
		{"seeds: [1, 1]", 3, "twice"},
		{"topology: abilene", 3, "twice"},
		{"novel: 1\nversion: 2", 4, "upgrade"},
		{"sweep:\n  cache.size:\n  - 1\n  - x", 6, "whole number"},
		{"sweep: {cache.sise: [1]}", 3, "size, policy"},
		{"sweep: {seeds: [1, 2]}", 3, "cannot be swept"},
		{"sweep: {schemes.lcd.p: [1]}", 3, "it has lce"},
		{"sweep: {cache.size: [" + many + "], workload.rate: [" + many + "]}", 3, "limit"},
		{"seeds: 10000\nsweep: {cache.size: [" + many + "]}", 4, "limit"},
		{"---\nseeds: 2", 4, "second YAML document"},
		{"seeds: [1", 3, "not valid YAML"},
		{"seeds: *none", 3, "anchor"},
		{"seeds: " + strings.Repeat("[", 50_000), 3, "nested"},
		{"seeds:\n" + strings.Repeat("- ", 5000) + "1", 4, "nested"},
		{strings.Repeat("a: 1\n", 9000), 5001, "keys"},
		{bomb, 7, "aliases"},
		{strings.Repeat("#", maxFileBytes), 3, "limit"},
	} {
		_, err := parse(minimal + c.added)
		wantInputError(t, err, fmt.Sprintf("s.yaml:%d: ", c.line), c.want)
	}
	for text, want := range map[string]string{
		"": "a map", "schemes: [lce]": "no topology", "topology: abilene": "no schemes",
		"{topology: abilene, schemes: [lcx]}":             "lcd, lce, mcd",
		"{topology: abilene, schemes: [lce, lce]}":        "twice",
		"{topology: abilene, schemes: [{tuned: {p: 2}}]}": "from 0 to 1",
	} {
		_, err := parse(text)
		wantInputError(t, err, "s.yaml:1: ", want)
	}
}

func TestSweepIsACrossProductInFileOrder(t *testing.T) {
	s, err := parse("topology: abilene\nschemes: [lce, {tuned: {n: 2}}]\nsweep: {schemes.tuned.p: [0.1, 0.2], cache.size: [5, 6]}")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, p := range s.Points {
		got = append(got, fmt.Sprint(p.Sweep, p.Schemes, p.Cache.Size))
	}
	want := []string{
		"[0.1 5] [lce tuned(n=2 p=0.1)] 5", "[0.1 6] [lce tuned(n=2 p=0.1)] 6",
		"[0.2 5] [lce tuned(n=2 p=0.2)] 5", "[0.2 6] [lce tuned(n=2 p=0.2)] 6",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestColonsInsideValuesAndPastedSpaces(t *testing.T) {
	s, err := parse("schemes:\u00a0[lce]\nsweep:\n\u00a0\u00a0{topology: [line:5, tree:2x3, 'grid:2x2']}")
	if err != nil || len(s.Points) != 3 || s.Points[1].Topology != "tree:2x3" || s.Points[2].Topology != "grid:2x2" {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestSettingsReplaceWhatTheyContradict(t *testing.T) {
	s, err := parse(minimal+"workload: {zipf: {alpha: 1}}\nsweep: {cache.size: [1, 2]}",
		Setting{"cache.size", "9", "f"}, Setting{"workload.trace", "retail", "f"}, Setting{"seeds", "[4, 2]", "f"},
		Setting{"schemes", "lcd,tuned:p=0.1,n=3,tuned:p=1:n=2", "f"}, Setting{"sweep.links.delay", "2ms,3ms", "f"})
	if err != nil {
		t.Fatal(err)
	}
	p := s.Points[1]
	got := fmt.Sprintln(s.SweepKeys, p.Links.Delay, p.Cache.Size, p.Workload.Trace, p.Seeds, p.Schemes)
	if want := "[links.delay] 3ms 9 retail [4 2] [lcd tuned(n=3 p=0.1) tuned(n=2 p=1)]\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestErrorsNameTheFlag(t *testing.T) {
	for _, bad := range []Setting{{"schemes", "lce,lcx", "--schemes"}, {"schemes", "tuned:p", "--schemes"}, {"schemes", "", "--schemes"}, {"workload.rate", "0", "--rate"}} {
		_, err := FromFlags([]Setting{{"topology", "abilene", "--topology"}, {"schemes", "lce", "--other"}, bad})
		wantInputError(t, err, bad.Flag+": ", "")
	}
	_, err := Load("demo", []string{"cache.sise=1"})
	wantInputError(t, err, "--set cache.sise: ", "size, policy")
	_, err = Load("demo", []string{"cache.size"})
	wantInputError(t, err, "--set", "key=value")
	_, err = Load("nowhere.yaml", nil)
	wantInputError(t, err, "there is no", "demo")
}

func TestPathsAreRelativeToWhereTheyWereGiven(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(os.Mkdir("sub", 0o700), os.WriteFile("retail", nil, 0o600), os.WriteFile("t.dat", nil, 0o600),
		os.WriteFile("sub/s.yaml", []byte(minimal+"workload: {trace: ../retail}"), 0o600))
	if err != nil {
		t.Fatal(err)
	}
	for want, sets := range map[string][]string{"./retail": nil, "t.dat": {"workload.trace=t.dat"}} {
		s, err := Load("sub/s.yaml", sets)
		if err != nil || filepath.ToSlash(s.Points[0].Workload.Trace) != want {
			t.Errorf("got %+v, %v; want trace %s", s, err, want)
		}
	}
}

func FuzzScenario(f *testing.F) {
	f.Add(minimal + "links: {delay: 2ms, loss: 1%}\nworkload: {zipf: {q: 1}}\nseeds: [1, 2]\nconsumers: [r1]")
	f.Add("topology: &t abilene\nschemes:\n  - tuned: {p: 0.1}\nsweep: {topology: [*t], schemes.tuned.n: [1, 2]}")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := parse(text)
		if err != nil {
			wantInputError(t, err, "s.yaml", "")
			return
		}
		resolved := string(s.Resolved(nil))
		again, err := parse(resolved)
		if err != nil {
			t.Fatalf("%s: %v", resolved, err)
		}
		if second := string(again.Resolved(nil)); second != resolved || len(again.Points) != len(s.Points) {
			t.Errorf("%s became %s", resolved, second)
		}
	})
}
