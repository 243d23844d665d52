package main

import (
	"fmt"
	"math"
	"slices"
)

// A comonLaw is one of the four popularities of Fig. 3.
type comonLaw struct {
	name, scenario string
	alpha, q       float64
}

var comonLaws = []comonLaw{
	{"Zipf 0.8", comonZipf, 0.8, 0},
	{"Zipf 1.2", comonSkewed, 1.2, 0},
	{"Zipf 1.5", comonSkewed, 1.5, 0},
	{"MZipf(0.8, 5)", comonMZipf, 0.8, 5},
}

func (l comonLaw) runs(r *results) table {
	runs := r.runs(l.scenario)
	if l.scenario == comonSkewed {
		return runs.where("workload.zipf.alpha", fmt.Sprint(l.alpha))
	}
	return runs
}

// bound is the server hit ratio, in percent, of caches that hold exactly the top contents.
func (l comonLaw) bound() float64 {
	const cached, contents = 790, 79_000
	var missed, all float64
	for rank := contents; rank > 0; rank-- {
		weight := math.Pow(float64(rank)+l.q, -l.alpha)
		all += weight
		if rank > cached {
			missed += weight
		}
	}
	return 100 * missed / all
}

// checkBound fails if a run is further below the bound than the sampling of its requests explains.
func (l comonLaw) checkBound(runs table) {
	const standardErrors = 4
	if runs.results.short {
		return
	}
	bound := l.bound()
	for _, id := range runs.values("run") {
		run := runs.where("run", id)
		served := 100 * run.of("server_hit_ratio").mean()
		noise := standardErrors * math.Sqrt(bound*(100-bound)/run.of("requests").mean())
		if served < bound-noise {
			runs.results.fail("%s: run %s has a server hit ratio of %.2f%%, below the bound of %.2f%%", runs.folder, id, served, bound)
		}
	}
}

func comonTables(r *results) string {
	return comonBoundTable(r) + "\n" + comonCostTable(r.runs(comonZipf))
}

func comonBoundTable(r *results) string {
	page := "These are the server hit ratios in percent. The *bound* is the share of requests outside the 790 most popular contents. " +
		"We check that no run is more than four standard errors below it.\n\n"
	page += markdownHead(slices.Concat([]string{"popularity"}, comonSystems, []string{"bound"})...)
	for _, law := range comonLaws {
		runs := law.runs(r)
		law.checkBound(runs)
		cells := []string{law.name}
		for _, scheme := range comonSystems {
			cells = append(cells, show(comonServed(runs, scheme), ""))
		}
		page += markdownRow(append(cells, fmt.Sprintf("%.2f", law.bound()))...)
	}
	return page
}

func comonCostTable(runs table) string {
	page := "These are the costs at Zipf 0.8. Prefetches also reach the producers, but are not in the server hit ratio.\n\n"
	page += markdownHead("scheme", "server hit ratio, %", "prefetches per 100 requests", "`request_hops`", "control bytes a request")
	for _, scheme := range []string{"lcd", comonV1, comonIngress, comonLong} {
		own := runs.scheme(scheme)
		page += markdownRow(scheme,
			fmt.Sprintf("%.1f", comonServed(runs, scheme).mean()),
			fmt.Sprintf("%.1f", comonCounted(runs, scheme, "prefetches").mean()),
			fmt.Sprintf("%.1f", own.of("request_hops").mean()),
			fmt.Sprintf("%.0f", own.of("control_bytes").over(own.of("requests")).mean()))
	}
	return page
}
