package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/report"
	stored "ndnlab/analysis/results"
)

// A contest is one workload of the shootout, which is run as published and tuned.
type contest struct {
	name, title string
	sets        string // what it changes in the shootout's scenarios
}

func contests() []contest {
	return []contest{
		{"zipf", "Zipf", ""},
		{"retail", "Retail", " --set workload.trace=retail"},
		{"files", "Files", " --set workload.zipf.contents=1000 --set workload.files.mean_chunks=20"},
		{"sizes", "Sizes", " --set workload.trace=builtin:objects --set workload.sizes=trace --set workload.chunk_bytes=512"},
		{"shifting", "Shifting", " --set workload.shift.every=25000 --set workload.shift.share=50%"},
		{"regional", "Regional", " --set consumers=" + regions},
		{"grid", "Grid", " --set topology=grid:6x6 --set workload.warmup=160000"}, // CoMon needs that long
	}
}

// regions divides GÉANT's routers into three connected parts, each with a ranking of its own.
const regions = `[{"name":"a","ranking":"own","routers":[0,1,2,3,4,15,21]},` +
	`{"name":"b","ranking":"own","routers":[5,6,7,8,9,10,11,12,13]},` +
	`{"name":"c","ranking":"own","routers":[14,16,17,18,19,20]}]`

func (c contest) published() string { return "papers/shootout/published" + c.sets }
func (c contest) tuned() string     { return "papers/shootout/tuned" + c.sets }

func shootoutScenarios() (all []string) {
	for _, c := range contests() {
		all = append(all, c.published(), c.tuned())
	}
	return all
}

// A bout is a contest at one cache size, as ndnlab judges it.
type bout struct {
	contest
	cache            string
	published, tuned report.Point
	quickest         report.Point // tuned, and ranked by latency
}

// points has ndnlab's own verdicts on a scenario, by each of some objectives.
func (r *results) points(scenario string, objectives ...string) [][]report.Point {
	all := make([][]report.Point, len(objectives))
	folder, err := stored.Open(folderOf(r.root, scenario, "sim"))
	if err != nil {
		r.fail("%w", err)
		return all
	}
	whole, err := report.Write(folder)
	for i := 0; i < len(objectives) && err == nil; i++ {
		err = whole.Conclude(folder, report.Options{Objective: objectives[i]})
		all[i] = whole.Points
	}
	if err != nil {
		r.fail("%s: %w", scenario, err)
	}
	return all
}

func (c contest) bouts(r *results) (all []bout) {
	published := r.points(c.published(), metrics.HitRatio)[0]
	tuned := r.points(c.tuned(), metrics.LatencyMean, metrics.HitRatio)
	for i := range min(len(published), len(tuned[1])) {
		all = append(all, bout{c, published[i].Sweep[0], published[i], tuned[1][i], tuned[0][i]})
	}
	return all
}

func (p pages) addShootout(r *results) {
	var bouts []bout
	var figures, commands strings.Builder
	for _, c := range contests() {
		here := c.bouts(r)
		bouts = append(bouts, here...)
		p["papers/shootout-"+c.name+".svg"] = string(contestFigure(c, here, r).SVG())
		fmt.Fprintf(&figures, "\n![%s: hit ratio against latency and traffic](shootout-%s.svg)\n", c.title, c.name)
		commands.WriteString(command(c.tuned()) + " --engine sim --out " + c.name + "\n")
	}
	p["papers/shootout.md"] = generated + strings.NewReplacer(
		"{winners}\n", winnersTable(bouts),
		"{figures}\n", strings.TrimPrefix(figures.String(), "\n"),
		"{hit ratios}\n", hitRatioTables(bouts),
		"{commands}\n", commands.String(),
	).Replace(r.text(shootoutName))
}

func winnersTable(bouts []bout) string {
	rows := markdownHead("case", "cache", "most hits, as published", "most hits, tuned", "with", "lowest latency, tuned")
	for _, b := range bouts {
		chosen := ""
		if t := leaders(b.tuned)[0].Tuning; t != nil {
			chosen = "`" + t.Chosen + "`"
		}
		rows += markdownRow(b.title, b.cache, standing(b.published, "%.3f"), standing(b.tuned, "%.3f"), chosen, standing(b.quickest, "%.2f ms"))
	}
	return rows
}

// leaders lists the entries but for the oracle, from the best down.
func leaders(p report.Point) []report.Entry {
	objective, _ := metrics.FindObjective(p.Objective) // the report has checked it
	entries := slices.DeleteFunc(slices.Clone(p.Entries), func(e report.Entry) bool { return e.Name == oracle })
	slices.SortStableFunc(entries, func(a, b report.Entry) int {
		return cmp.Compare(objective.Gain(meanOf(b, p.Objective)), objective.Gain(meanOf(a, p.Objective)))
	})
	return entries
}

const oracle = "nrr (bound)"

func meanOf(e report.Entry, metric string) float64 {
	if e.Means[metric] == nil {
		return 0
	}
	return e.Means[metric].Mean
}

// standing names the first two. The first is in bold only if ndnlab's verdict names it.
func standing(p report.Point, format string) string {
	ranked := leaders(p)
	named := func(e report.Entry) string { return e.Name + " " + fmt.Sprintf(format, meanOf(e, p.Objective)) }
	first, second := named(ranked[0]), named(ranked[1])
	switch {
	case p.Withheld != nil:
		return first + ", " + second + " (no verdict)"
	case p.Best != "":
		return "**" + first + "**, " + second
	}
	return first + " ≈ " + second
}

func entryOf(p report.Point, name string) report.Entry {
	for _, e := range p.Entries {
		if e.Name == name {
			return e
		}
	}
	return report.Entry{}
}

// hitRatioTables has a table for each cache size.
func hitRatioTables(bouts []bout) string {
	byCache := map[string][]bout{}
	var caches, tables []string
	for _, b := range bouts {
		if byCache[b.cache] == nil {
			caches = append(caches, b.cache)
		}
		byCache[b.cache] = append(byCache[b.cache], b)
	}
	for _, cache := range caches {
		head := []string{"cache of " + cache}
		for _, b := range byCache[cache] {
			head = append(head, b.title)
		}
		rows := markdownHead(head...)
		for _, e := range byCache[cache][0].tuned.Entries[1:] { // the first has no cache
			cells := []string{e.Name}
			for _, b := range byCache[cache] {
				before, after := entryOf(b.published, e.Name), entryOf(b.tuned, e.Name)
				cells = append(cells, fmt.Sprintf("%.1f→%.1f", 100*meanOf(before, metrics.HitRatio), 100*meanOf(after, metrics.HitRatio)))
			}
			rows += markdownRow(cells...)
		}
		tables = append(tables, rows)
	}
	return strings.Join(tables, "\n")
}
