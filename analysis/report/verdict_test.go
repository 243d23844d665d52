package report

import (
	"slices"
	"strings"
	"testing"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/stats"
)

// steady makes three runs of a scheme that differ a little, and applies edits to each.
func steady(scheme string, first, second float64, edits ...func(*Run)) (runs []Run) {
	for seed := 1; seed <= 3; seed++ {
		noise := 0.0001 * float64(seed*len(scheme))
		run := halved(scheme, seed, first+noise, second+2*noise)
		run.Metrics[metrics.Requests], run.schemeName, run.policies = value(1000), scheme, "lru"
		for _, edit := range edits {
			edit(&run)
		}
		runs = append(runs, run)
	}
	return runs
}

func with(metric string, number float64) func(*Run) {
	return func(r *Run) { r.Metrics[metric] = value(number) }
}

func TestWhatAVerdictSays(t *testing.T) {
	uncached := func(r *Run) { r.uncached = true }
	undisturbed := func(r *Run) { r.undisturbed = true }
	cold := func(r *Run) { r.unsettled, r.settling, r.warmup = true, 900, 100 }
	lfu := func(r *Run) { r.policies = "lfu" }
	late := func(r *Run) { r.LatencyCaveat = "slow" }
	rising := func(r *Run) { r.drift = &stats.Drift{First: .1, Second: .2} }
	full := func(r *Run) { r.filling = metrics.Filling{AtStart: 1, AtEnd: 1} }
	filling := func(r *Run) { r.filling = metrics.Filling{AtStart: .1, AtEnd: .2, Growing: true} }
	hops := func(n float64) func(*Run) { return with(metrics.MeanHops, n) }
	latency := func(ms float64) func(*Run) { return with(metrics.LatencyMean, ms) }
	failed := func(n float64) func(*Run) { return with(metrics.Failed, n) }
	for name, c := range map[string]struct {
		runs      [][]Run
		objective string
		schemes   int
		best      string
		says      string // empty for a verdict of one sentence
	}{
		"nothing to add":                {runs: [][]Run{steady("a", .5, .5, hops(3)), steady("bb", .3, .3, hops(4))}, best: "a"},
		"drift that changes no ranking": {runs: [][]Run{steady("a", .3, .5), steady("bb", .1, .2)}, best: "a"},
		"a rival that still rises":      {runs: [][]Run{steady("a", .3, .5), steady("bb", .1, .2, rising)}, best: "a", says: "bb was still rising"},
		"a rival that catches up":       {runs: [][]Run{steady("a", .5, .5), steady("bb", .1, .4)}, best: "a", says: "bb is catching up"},
		"the winner is overtaken":       {runs: [][]Run{steady("a", .5, .5), steady("bb", .1, .6)}, says: "a leads in hit_ratio in the first half"},
		"the winner overtakes":          {runs: [][]Run{steady("a", .5, .5), steady("bb", .45, .9)}, says: "and bb in the second"},
		"a swap with equal means":       {runs: [][]Run{steady("a", .5, .3), steady("b", .3, .5)}, says: "and b in the second"},
		"losers swap":                   {runs: [][]Run{steady("a", .9, .9), steady("bb", .1, .15), steady("ccc", .15, .1)}, best: "a"},
		"not settled":                   {runs: [][]Run{steady("a", .5, .5), steady("bb", 0, 0, cold)}, says: "bb had not settled"},
		"a scheme is missing":           {runs: [][]Run{steady("a", .5, .5), steady("bb", .3, .3)}, schemes: 3, says: "only 2 of the 3"},
		"nearly all fail":               {runs: [][]Run{steady("a", .05, .05, failed(950)), steady("bb", .01, .01, failed(990))}, says: "95% or more"},
		"the only rival fails":          {runs: [][]Run{steady("a", .5, .5, failed(0)), steady("bb", 0, 0, failed(1000))}, says: "failed with bb"},
		"the only scheme fails":         {runs: [][]Run{steady("a", 0, 0, failed(1000))}, says: "every request failed"},
		"one of many fails": {
			runs: [][]Run{steady("a", .5, .5, hops(3)), steady("bb", .3, .3, hops(4)), steady("ccc", 0, 0, failed(990), hops(1))}, best: "a",
		},
		"a failing scheme has the fewest hops": {
			runs:      [][]Run{steady("a", .5, .5, hops(3)), steady("bb", .3, .3, hops(4)), steady("ccc", 0, 0, failed(990), hops(1))},
			objective: metrics.MeanHops, says: "failed with ccc",
		},
		"less is better": {
			runs:      [][]Run{steady("a", .5, .5, hops(4)), steady("bb", .3, .3, hops(3))},
			objective: metrics.MeanHops, best: "bb", says: "worse than a in hit_ratio",
		},
		"a missing objective": {runs: [][]Run{steady("a", .5, .5, hops(4)), steady("bb", .3, .3)}, objective: metrics.MeanHops, says: "do not have"},
		"a slow host": {
			runs:      [][]Run{steady("a", .5, .5, latency(4)), steady("bb", .3, .3, latency(9), late)},
			objective: metrics.LatencyMean, says: "measures the host",
		},
		"worse than no cache": {
			runs: [][]Run{steady("a", .5, .5, latency(9)), steady("bb", .3, .3, latency(4)), steady("none", 0, 0, latency(6), uncached, lfu)},
			best: "a", says: "than no cache in latency_mean_ms (9.00 against 6.00). It is worse than bb in latency_mean_ms (9.00 against 4.00).",
		},
		"worse than no cache, which did not run": {
			runs: [][]Run{steady("a", .5, .5, hops(6), with(metrics.PathStretch, 1.5), undisturbed), steady("bb", .3, .3)},
			best: "a", says: "than no cache in mean_hops (6.00 against 4.00)",
		},
		"a stretch that events explain": {runs: [][]Run{steady("a", .5, .5, hops(6), with(metrics.PathStretch, 1.5)), steady("bb", .3, .3)}, best: "a"},
		"a long tail": {
			runs: [][]Run{steady("a", .5, .5, with(metrics.LatencyP99, 1000)), steady("bb", .3, .3, with(metrics.LatencyP99, 10))},
			best: "a", says: "latency_p99_ms (1000.00 against 10.00)",
		},
		"coordination": {
			runs: [][]Run{
				steady("a", .5, .5, with(metrics.DataBytes, 1e6), with(metrics.ControlBytes, 2e6)), steady("bb", .3, .3, with(metrics.DataBytes, 2e6)),
			},
			best: "a", says: "traffic (3000 against 2000 bytes a request)",
		},
		"a stand-in that says nothing of the objective": {
			runs:      [][]Run{steady("a", .5, .3, with("replacements", 9)), steady("b", .3, .5, with("replacements", 900))},
			objective: "replacements", best: "a",
		},
		"the winner fails too": {
			runs: [][]Run{steady("a", .2, .2, failed(770), hops(2)), steady("bb", .1, .1, failed(890), hops(1))},
			best: "a", says: "seeds). Of its requests, 77% failed.",
		},
		"a rival's caches are filling":   {runs: [][]Run{steady("a", .5, .5), steady("bb", .3, .3, filling)}, best: "a", says: "bb were still filling"},
		"full caches against empty ones": {runs: [][]Run{steady("a", .5, .5, full), steady("bb", .3, .3, filling)}, says: "bb had not settled"},
		"a price too small to notice":    {runs: [][]Run{steady("a", .5, .5, hops(4.01)), steady("bb", .3, .3, hops(4))}, best: "a"},
		"another policy too":             {runs: [][]Run{steady("a", .5, .5, lfu), steady("bb", .3, .3)}, best: "a", says: "policy (lfu) differs from that of bb (lru)"},
		"only another policy":            {runs: [][]Run{steady("a", .5, .5, lfu), steady("bb", .3, .3, func(r *Run) { r.schemeName = "a" })}, best: "a"},
		"sick":                           {runs: [][]Run{steady("a", .5, .5, func(r *Run) { r.Sick = []string{"loops"} }), steady("bb", .3, .3)}, best: "a", says: "a are sick"},
	} {
		s := scenario{schemes: c.schemes}
		if err := s.aimAt(c.objective); err != nil {
			t.Fatal(err)
		}
		point := compare(slices.Concat(c.runs...), s)[0]
		if point.Best != c.best || (c.best == "") != (point.Withheld != nil) {
			t.Errorf("%s: best %q, withheld %q", name, point.Best, point.Withheld)
		}
		if !strings.Contains(point.Verdict, c.says) || c.says == "" && len(point.Caveats) > 0 {
			t.Errorf("%s: %s", name, point.Verdict)
		}
		if point.Withheld != nil && slices.ContainsFunc(point.Entries, func(e Entry) bool { return e.Clear }) {
			t.Errorf("%s: there is no verdict, but a difference is clear", name)
		}
	}
}

func TestABestMeanOverOtherSeedsDoesNotLead(t *testing.T) {
	// a has the better mean only since b lacks the easy seed.
	point := compare(slices.Concat(runsOf("a", .9, .1, .2, .3), runsOf("b", -1, .15, .251, .349)), byHitRatio)[0]
	if point.Best != "b" {
		t.Error(point.Verdict)
	}
}
