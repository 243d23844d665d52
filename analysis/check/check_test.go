package check

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"ndnlab/analysis/metrics"
)

func lookUp(r Reference) (float64, bool) {
	value, exists := map[string]float64{"a": 0.5, "b": 0.25, "random-one": 0.1, "fixed(p=0.1)": 0.2, "zero": 0}[r.Scheme]
	return value, exists
}

func TestExpectations(t *testing.T) {
	for text, want := range map[string]Status{
		"a.hit_ratio > b.hit_ratio":                              Passed,
		"a.hit_ratio < b.hit_ratio":                              Failed,
		"a.hit_ratio > a.hit_ratio":                              Failed,
		"a.hit_ratio != b.hit_ratio":                             Passed,
		"a.hit_ratio-b.hit_ratio-.25==0":                         Passed,
		"1 + 2 * a.mean_hops == 2":                               Passed,
		"-(1 + 2) * a.mean_hops <= -15e-1":                       Passed,
		"8 / 4 / a.failed >= 4.1":                                Failed,
		"random-one.hit_ratio + 'fixed(p=0.1)'.hit_ratio == 0.3": Passed,
		`"fixed(p=0.1)".hit_ratio >= 0.2`:                        Passed,
		"absent.hit_ratio != 1":                                  Failed,
		"1 / (1 / zero.hit_ratio) < 1":                           Failed,
	} {
		e, err := Parse(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := e.Evaluate(lookUp); got.Status != want {
			t.Errorf("%s: %+v", text, got)
		}
	}
}

func TestBadExpectations(t *testing.T) {
	for text, want := range map[string]string{
		"":                           "found the end",
		"lce.hit_ratio":              "one of < <=",
		"lce.hit_ratio = 1":          `found "= 1"`,
		"0 < lce.hit_ratio < 1":      "one comparison",
		"(lce.hit_ratio > 1":         "parenthesis",
		"hit_ratio > 1":              "SCHEME.METRIC",
		"1 > 0":                      "names no metric",
		"lce.hit_ration > 1":         "did you mean hit_ratio?",
		"nacdi.hit_ratio > 1":        "did you mean nacid?",
		"fixed.hit_ratio > 1":        "could be any of",
		strings.Repeat("(", 100_000): "limit",
	} {
		e, err := Parse(text)
		if err == nil {
			err = e.CheckSchemes([]string{"lce", "nacid(range=6)", "fixed(p=0.1)", "fixed(p=0.2)"})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: %v", text, err)
		}
	}
}

func TestAnyTextIsRefusedOrEvaluated(t *testing.T) {
	token := rapid.SampledFrom([]string{"a.failed", "'b'.failed", "1", "1e999", "0", "(", ")", "+", "-", "*", "/", "<", "==", " ", `"`, "."})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(token, 0, 6).Draw(t, "tokens"), "") + " > a.failed"
		if e, err := Parse(text); err == nil && e.Evaluate(lookUp).Detail == "" {
			t.Fatal("no detail")
		}
	})
}

func TestRegressions(t *testing.T) {
	for name, c := range map[string]struct {
		metric        string
		before, after []float64
		realTime      bool
		want          Status
	}{
		"unchanged":               {"hit_ratio", []float64{.3, .5}, []float64{.3, .5}, false, Passed},
		"better":                  {"hit_ratio", []float64{.3, .5}, []float64{.4, .6}, false, Passed},
		"shown by pairing":        {"hit_ratio", []float64{.3, .5, .7}, []float64{.28, .481, .679}, false, Failed},
		"within the tolerance":    {"hit_ratio", []float64{.3, .5}, []float64{.299, .499}, false, Passed},
		"within noise":            {"hit_ratio", []float64{.3, .5, .7}, []float64{.35, .4, .7}, false, Skipped},
		"one seed, large":         {"hit_ratio", []float64{.3}, []float64{.28}, false, Failed},
		"one seed, small":         {"hit_ratio", []float64{.3}, []float64{.29}, false, Skipped},
		"more hops":               {"mean_hops", []float64{3, 3}, []float64{3.5, 3.5}, false, Failed},
		"fewer hops":              {"mean_hops", []float64{3, 3}, []float64{2, 2}, false, Passed},
		"failures appear":         {"failed", []float64{0}, []float64{50}, false, Failed},
		"latency in virtual time": {"latency_mean_ms", []float64{4}, []float64{5}, false, Failed},
		"latency of the host":     {"latency_mean_ms", []float64{4}, []float64{5}, true, Passed},
		"latency beyond the host": {"latency_mean_ms", []float64{4}, []float64{8}, true, Failed},
	} {
		values := func(v float64) map[string]metrics.Value {
			return map[string]metrics.Value{
				c.metric: {Number: v, Exists: true}, metrics.Requests: {Number: 10_000, Exists: true}, hostDelay: {Number: 0.5, Exists: c.realTime},
			}
		}
		var pairs []Pair
		for i := range c.before {
			pairs = append(pairs, Pair{values(c.before[i]), values(c.after[i])})
		}
		if got := Regressions("a", pairs, DefaultTolerance); len(got) != 1 || got[0].Status != c.want || got[0].Name != fmt.Sprint("a.", c.metric) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestMissingMetricNeverPassesTheBaseline(t *testing.T) {
	values := func(exists bool) map[string]metrics.Value {
		return map[string]metrics.Value{metrics.MeanHops: {Number: 3, Exists: exists}, metrics.Requests: {Number: 100, Exists: true}}
	}
	for has, want := range map[[2]bool]Status{{true, false}: Failed, {false, true}: Failed, {false, false}: Skipped} {
		got := Regressions("a", []Pair{{values(has[0]), values(has[1])}}, DefaultTolerance)
		if len(got) != 1 || got[0].Status != want || !strings.HasPrefix(got[0].Detail, "no data") {
			t.Errorf("before and after %v: %+v", has, got)
		}
	}
}
