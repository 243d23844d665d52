package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/report/internal/publish"
	"ndnlab/analysis/results"
	"ndnlab/analysis/stats"
)

// page is a medium for the comparison. It escapes all text that it is given.
type page interface {
	heading(text string)
	paragraph(text string)
	warning(text string, items []string)
	table(rows [][]string) // the first row is the header
}

// column is a metric in a table.
type column struct {
	metric   string
	decimals int
}

// shown are the metrics that every comparison table has.
var shown = []column{
	{metrics.HitRatio, 4},
	{metrics.MeanHops, 3},
	{metrics.LatencyP50, 2},
	{metrics.LatencyP95, 2},
	{metrics.ControlBytes, 0},
}

func headings(columns []column) (cells []string) {
	for _, c := range columns {
		cells = append(cells, c.metric)
	}
	return cells
}

func withColumn(columns []column, c column) []column {
	if slices.Contains(columns, c) {
		return columns
	}
	return append(slices.Clone(columns), c)
}

// furtherColumns are those without which this comparison's table would mislead.
func (r *Report) furtherColumns() []column {
	// Joined Interests take request_hops a little below mean_hops, and only detours and retries above.
	const detour = 1.05
	columns := shown
	if r.scenario.rule.updates {
		columns = slices.Concat(columns, []column{{metrics.FreshHitRatio, 4}, {metrics.Stale, 0}})
	}
	if r.hasEntry(func(e Entry) bool { return e.average(share(metrics.RequestHops, metrics.MeanHops)) > detour }) {
		columns = withColumn(columns, column{metrics.RequestHops, 3})
	}
	if r.hasDownloads() {
		columns = slices.Concat(columns, []column{{metrics.ObjectHitRatio, 4}, {metrics.ByteHitRatio, 4}, {metrics.DownloadTime, 2}})
	}
	if objective := r.scenario.rule.objective; objective.Name != metrics.Failed {
		columns = withColumn(columns, column{objective.Name, objective.Decimals})
	}
	return columns[len(shown):]
}

// hasDownloads tells whether the table shows them: if contents have sizes of their own, or the verdict is on downloads.
func (r *Report) hasDownloads() bool {
	_, objective := metrics.SplitGroup(r.scenario.rule.objective.Name)
	asked := slices.Contains([]string{metrics.ObjectHitRatio, metrics.ByteHitRatio, metrics.DownloadTime}, objective)
	return (asked || r.scenario.hasTrace) && r.hasEntry(func(e Entry) bool { return e.Means[metrics.ByteHitRatio] != nil })
}

func (r *Report) hasEntry(matches func(Entry) bool) bool {
	return slices.ContainsFunc(r.Points, func(p Point) bool { return slices.ContainsFunc(p.Entries, matches) })
}

func (r *Report) layOut(p page) {
	further := r.furtherColumns()
	for _, atSweep := range r.bySweep() {
		for _, point := range atSweep {
			if where := r.Where(point); where != "" {
				p.heading(where)
			}
			p.table(point.rows(further))
			for _, rows := range [][][]string{point.groupRows(further), point.recoveryRows(), point.tuningRows(), r.differenceRows(point)} {
				if len(rows) > 1 {
					p.table(rows)
				}
			}
			p.paragraph(point.Verdict)
		}
		if len(atSweep) > 1 {
			p.heading(strings.Join(append(r.settings(atSweep[0].Sweep), "engines side by side"), ", "))
			p.table(engineRows(atSweep))
		}
	}
	if len(r.Runs) > 0 {
		p.paragraph(r.legend() + r.ndndNote())
	}
	r.layOutWarnings(p)
}

func (r *Report) settings(sweep []string) []string {
	settings := make([]string, len(sweep))
	for i, value := range sweep {
		settings[i] = r.SweepKeys[i] + " = " + value
	}
	return settings
}

// Where names a point by its swept values, and by its engine if there are several.
func (r *Report) Where(point Point) string {
	parts := r.settings(point.Sweep)
	if len(r.Engines) > 1 {
		parts = append(parts, "engine "+point.Engine)
	}
	return strings.Join(parts, ", ")
}

// clockNote says nothing of the simulator, which has only one clock.
func (r *Report) clockNote() string {
	for _, run := range r.Runs {
		switch run.Clock {
		case results.RealClock:
			return " Clock: real."
		case results.LockstepClock:
			return " Clock: lockstep; latency is the link model's, as on sim, and was not measured."
		}
	}
	return ""
}

func (r *Report) legend() string {
	text := fmt.Sprintf("Engine: %s.", r.Runs[0].Engine)
	if len(r.Engines) > 1 {
		text = fmt.Sprintf("Engines: %s; no figure mixes them.", strings.Join(r.Engines, ", "))
	}
	text += r.clockNote()
	text += r.warmupNote() + r.tuningNote()
	if r.scenario.rule.updates {
		text += " Contents change: hit_ratio counts outdated hits, and fresh_hit_ratio does not."
	}
	if r.scenario.expires {
		text += " Data expires: a request for an expired copy is a miss, and not a stale delivery."
	}
	if r.hasDownloads() {
		text += " hit_ratio counts chunks. download_time_ms includes the workload's gaps between a download's requests."
	}
	text += r.recoveryNote()
	if !r.hasEntry(func(e Entry) bool { return e.Seeds > 1 }) {
		return text
	}
	text += " Figures are means over seeds ± their 95% interval; failed is the total."
	if slices.ContainsFunc(r.Points, func(p Point) bool { return len(p.Entries) > 2 }) {
		text += " The verdict, higher and lower allow for the number of schemes (Holm's method); the intervals do not."
	}
	if r.scenario.rule.looks > 1 {
		text += " The intervals of differences are widened, since the results decided the number of seeds."
	}
	if n := len(r.Points); n > 1 && r.Points[0].Against != "" {
		text += fmt.Sprintf(" Each of the %d comparisons has its own 5%% risk of a difference that is chance.", n)
	}
	return text
}

// warmupNote says what warmup: auto chose, as a sentence to append, or is empty.
func (r *Report) warmupNote() string {
	var chosen []int
	for _, w := range r.scenario.warmups {
		chosen = append(chosen, w.Requests)
	}
	switch {
	case chosen == nil:
		return ""
	case slices.Min(chosen) == slices.Max(chosen):
		return fmt.Sprintf(" Pilot runs chose a warm-up of %d requests.", chosen[0])
	}
	return fmt.Sprintf(" Pilot runs chose warm-ups of %d to %d requests; manifest.json has each.", slices.Min(chosen), slices.Max(chosen))
}

// rows puts the further columns last, so that the others are always in the same place.
func (p Point) rows(further []column) [][]string {
	rows := [][]string{slices.Concat([]string{"scheme", "seeds"}, headings(shown), []string{metrics.Failed}, headings(further))}
	for _, e := range p.Entries {
		failed := cmp.Or(e.total(metrics.Failed).String(), publish.Missing)
		rows = append(rows, slices.Concat([]string{e.Name, strconv.Itoa(e.Seeds)}, e.cells(shown), []string{failed}, e.cells(further)))
	}
	return rows
}

func (e Entry) cells(columns []column) (cells []string) {
	for _, c := range columns {
		cells = append(cells, formatEstimate(e.Means[c.metric], c.decimals))
	}
	return cells
}

func formatEstimate(e *stats.Estimate, decimals int) string {
	switch {
	case e == nil:
		return publish.Missing
	case e.Margin == nil:
		return fmt.Sprintf("%.*f", decimals, e.Mean)
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, e.Mean, decimals, *e.Margin)
}
