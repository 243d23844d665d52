package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/report/internal/publish"
	"ndnlab/analysis/stats"
)

// page is a medium for the comparison. It escapes all text that it is given.
type page interface {
	heading(text string)
	paragraph(text string)
	warning(text string, items []string)
	table(rows [][]string) // the first row is the header
}

// shown are the metrics of the comparison table, with their decimals.
var shown = []struct {
	metric   string
	decimals int
}{
	{metrics.HitRatio, 4},
	{metrics.MeanHops, 3},
	{metrics.LatencyP50, 2},
	{metrics.LatencyP95, 2},
	{metrics.ControlBytes, 0},
}

// problemsShown is how many of an invalid run's reasons are listed.
const problemsShown = 5

func (r *Report) layOut(p page) {
	for _, atSweep := range r.bySweep() {
		for _, point := range atSweep {
			if where := r.Where(point); where != "" {
				p.heading(where)
			}
			p.table(point.rows())
			if rows := point.differenceRows(); len(rows) > 1 {
				p.table(rows)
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

func (r *Report) legend() string {
	text := fmt.Sprintf("Engine: %s.", r.Runs[0].Engine)
	if len(r.Engines) > 1 {
		text = fmt.Sprintf("Engines: %s; no figure mixes them.", strings.Join(r.Engines, ", "))
	}
	if !slices.ContainsFunc(r.Points, func(p Point) bool {
		return slices.ContainsFunc(p.Entries, func(e Entry) bool { return e.Seeds > 1 })
	}) {
		return text
	}
	text += " Figures are means over seeds ± their 95% interval; failed is the total."
	if slices.ContainsFunc(r.Points, func(p Point) bool { return len(p.Entries) > 2 }) {
		text += " Higher and lower allow for the number of schemes in a table (Holm's method); the intervals do not."
	}
	if n := len(r.Points); n > 1 && r.Points[0].Against != "" {
		text += fmt.Sprintf(" Each of the %d comparisons has its own 5%% risk of a difference that is chance.", n)
	}
	return text
}

func (r *Report) layOutWarnings(p page) {
	if r.shard != "" {
		p.warning(fmt.Sprintf("This is shard %s alone. Merge it with the others by ndnlab report.", r.shard), nil)
	}
	if gap := r.Incomplete(); gap != "" {
		p.warning(gap, nil)
	}
	if text, items := r.DriftWarning(); len(items) > 0 {
		p.warning(text, items)
	}
	var failed, late, invalid []string
	for _, run := range r.Runs {
		if n := run.Metrics[metrics.Failed]; n.Number > 0 {
			failed = append(failed, fmt.Sprintf("%s: %s of %s", run.ID, n, run.Metrics[metrics.Requests]))
		}
		if run.LatencyCaveat != "" {
			late = append(late, run.ID+": "+run.LatencyCaveat)
		}
		for i, problem := range run.Problems {
			if i == problemsShown {
				invalid = append(invalid, fmt.Sprintf("%s: and %d more reasons", run.ID, len(run.Problems)-i))
				break
			}
			invalid = append(invalid, run.ID+": "+problem)
		}
	}
	if len(failed) > 0 {
		p.warning("Requests failed. They lower the hit ratios, and hops and latency leave them out.", failed)
	}
	if len(late) > 0 {
		p.warning("The latency of these serial runs measures the host. Their requests kept their order.", late)
	}
	if len(invalid) > 0 {
		p.warning("Invalid runs, left out of the comparison:", invalid)
	}
}

func (p Point) rows() [][]string {
	header := []string{"scheme", "seeds"}
	for _, column := range shown {
		header = append(header, column.metric)
	}
	rows := [][]string{append(header, metrics.Failed)}
	for _, e := range p.Entries {
		row := []string{e.Name, strconv.Itoa(e.Seeds)}
		for _, column := range shown {
			row = append(row, formatEstimate(e.Means[column.metric], column.decimals))
		}
		var failed metrics.Value
		for _, n := range e.values(metrics.Failed) {
			failed = metrics.Value{Number: failed.Number + n, Exists: true}
		}
		rows = append(rows, append(row, cmp.Or(failed.String(), publish.Missing)))
	}
	return rows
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
