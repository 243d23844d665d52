package main

import (
	"cmp"
	"slices"

	"ndnlab/analysis/internal/figure"
)

// The routers of abilene-crossing that stand for the paper's.
const (
	ccndnsSeattle   = "r4" // R1
	ccndnsSunnyvale = "r5" // R2
	ccndnsKansas    = "r8" // R6, or R5
	ccndnsHouston   = "r9" // R5, or R6
)

const ccndnsNoMap = "Our map is a guess at Fig. 2."

// A ccndnsPoint is a scenario at one cache size. The sizes are no sweep, as smaller caches need shorter warm-ups and more seeds.
type ccndnsPoint struct {
	size     float64
	scenario string
}

// A ccndnsSeries is an experiment at several cache sizes, the smallest first.
type ccndnsSeries []ccndnsPoint

var (
	ccndnsStrategies = ccndnsSeries{
		{1000, "papers/ccndns/strategies --set cache.size=1000 --set seeds=15"},
		{5000, "papers/ccndns/strategies --set cache.size=5000 --set workload.warmup=500000 --set workload.requests=200000"},
		{25000, "papers/ccndns/strategies"},
	}
	ccndnsProbation = ccndnsSeries{{1000, "papers/ccndns/probation-small"}, {10000, "papers/ccndns/probation-large"}}
	ccndnsSkipping  = ccndnsSeries{
		{1000, "papers/ccndns/skipping --set cache.size=1000 --set workload.warmup=50000"},
		{25000, "papers/ccndns/skipping"},
	}
	ccndnsModel = ccndnsSeries{
		{1000, "papers/ccndns/model --set cache.size=1000 --set workload.warmup=50000 --set seeds=40"},
		{5000, "papers/ccndns/model --set cache.size=5000 --set workload.warmup=200000 --set seeds=30"},
		{25000, "papers/ccndns/model --set seeds=10"},
	}
)

func ccndns() study {
	var scenarios []string
	for _, point := range slices.Concat(ccndnsStrategies, ccndnsProbation, ccndnsSkipping, ccndnsModel) {
		scenarios = append(scenarios, point.scenario)
	}
	return study{
		name: "ccndns", title: "CCndn and CCndnS", headline: "papers/ccndns/docker",
		paper: "Mostafa Rezazad and Y. C. Tay, *CCndnS: A strategy for spreading content and decoupling NDN caches*.",
		summary: "On our map, spreading files saves copies, and skipping costs no hits. In small caches, CCndn needs SLRU to beat LCD with LRU. " +
			"Our copy lacks the plots and the map, so several claims stay open.",
		claims:   slices.Concat(ccndnsPlacementClaims(), ccndnsProbationClaims(), ccndnsSkippingClaims(), ccndnsModelClaims()),
		alsoRuns: scenarios,
		figure:   ccndnsFigure,
		caption:  "Our runs of the paper's Fig. 4 and 5. Its text gives no values for them.",
	}
}

// reading judges a claim that must hold at every size, and shows them all.
func (s ccndnsSeries) reading(name string, measure func(runs table, size float64) finding) reading {
	return reading{name: name, scenario: s[len(s)-1].scenario, measure: func(largest table) finding {
		findings := make([]finding, len(s))
		for i, point := range s {
			findings[i] = measure(largest.results.runs(point.scenario), point.size).and("(%gK)", point.size/1000)
		}
		return each(findings...)
	}}
}

// only is the one reading of a claim that must hold at every size.
func (s ccndnsSeries) only(measure func(runs table) finding) []reading {
	return []reading{s.reading("", func(runs table, _ float64) finding { return measure(runs) })}
}

func ccndnsByMean(a, b sample) int { return cmp.Compare(a.mean(), b.mean()) }

// ccndnsAhead judges leads that must all be positive, and shows the smallest of those that agree least.
func ccndnsAhead(unit string, leads ...sample) finding {
	slices.SortFunc(leads, ccndnsByMean)
	findings := make([]finding, len(leads))
	for i, lead := range leads {
		findings[i] = positive(lead, unit)
	}
	return weakest(findings...)
}

func ccndnsRouter(runs table, router string) table {
	return runs.detail("nodes.csv").where("node", router)
}

func ccndnsStoreHitRatio(runs table, router string) sample {
	return ccndnsRouter(runs, router).of("store_hit_ratio")
}

func ccndnsFigure(r *results) *figure.Canvas {
	panel := func(title, label string, y func(table) sample) figure.Chart {
		chart := figure.Lines{Title: title, X: figure.Axis{Label: "cache size (chunks)"}, Y: figure.Axis{Label: label}}
		for i, scheme := range []string{"ccndn", "lce", "lcd", "mcd"} {
			curve := figure.Curve{Name: scheme, Style: figure.SeriesStyle(i)}
			for _, point := range ccndnsStrategies {
				curve.Points = append(curve.Points, y(r.runs(point.scenario).scheme(scheme)).point(point.size))
			}
			chart.Curves = append(chart.Curves, curve)
		}
		return chart
	}
	at := func(router string) func(table) sample {
		return func(t table) sample { return ccndnsStoreHitRatio(t, router) }
	}
	column := func(name string) func(table) sample {
		return func(t table) sample { return t.of(name) }
	}
	return figure.Panels("CCndn against LCE, LCD and MCD",
		panel("Fig. 4a: edge router (Seattle)", "hit probability", at(ccndnsSeattle)),
		panel("Fig. 4b: core router (Kansas City)", "hit probability", at(ccndnsKansas)),
		panel("Fig. 5: network", "hit ratio", column("hit_ratio")),
		panel("Fig. 5: redundancy", "copies of a chunk", column("copies_per_chunk")),
		panel("Fig. 5: distance", "hops", column("mean_hops")),
	)
}
