package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ndnlab/analysis/metrics"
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
	for _, point := range r.Points {
		if len(point.Sweep) > 0 {
			settings := make([]string, len(point.Sweep))
			for i, value := range point.Sweep {
				settings[i] = r.SweepKeys[i] + " = " + value
			}
			p.heading(strings.Join(settings, ", "))
		}
		p.table(point.rows())
		p.paragraph(point.Verdict)
	}
	if len(r.Runs) > 0 {
		p.paragraph(r.legend())
	}
	r.layOutWarnings(p)
}

func (r *Report) legend() string {
	text := fmt.Sprintf("Engine: %s.", r.Runs[0].Engine)
	for _, point := range r.Points {
		if slices.ContainsFunc(point.Entries, func(e Entry) bool { return e.Seeds > 1 }) {
			return text + " Figures are means over seeds ± their 95% interval; failed is the total."
		}
	}
	return text
}

func (r *Report) layOutWarnings(p page) {
	if len(r.Runs) < r.PlannedRuns {
		p.warning(fmt.Sprintf("Incomplete: %d of %d runs finished.", len(r.Runs), r.PlannedRuns), nil)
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
		rows = append(rows, append(row, failed.String()))
	}
	return rows
}

func formatEstimate(e *stats.Estimate, decimals int) string {
	switch {
	case e == nil:
		return ""
	case e.Margin == nil:
		return fmt.Sprintf("%.*f", decimals, e.Mean)
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, e.Mean, decimals, *e.Margin)
}
