package report

import (
	"fmt"
	"slices"

	"ndnlab/analysis/check"
	"ndnlab/analysis/report/internal/publish"
	"ndnlab/analysis/results"
)

// publish writes report.html, the figures and table.tex.
func (r *Report) publish(folder *results.Folder) error {
	further := r.furtherColumns()
	c := &publish.Comparison{SweepKeys: r.SweepKeys, Objective: r.scenario.rule.objective.Name}
	c.Table = r.joinedTable(func(p Point) [][]string { return p.rows(further) })
	for _, point := range r.Points {
		p := publish.Point{Sweep: point.Sweep, Engine: point.Engine, Where: r.Where(point), Verdict: point.Verdict, Best: point.Best}
		p.Withheld, p.Qualified = point.Withheld != nil, len(point.Caveats) > 0
		for _, e := range point.Entries {
			entry := publish.Entry{Name: e.Name, Means: e.Means}
			for _, run := range e.runs {
				entry.Runs = append(entry.Runs, run.series)
			}
			p.Entries = append(p.Entries, entry)
		}
		c.Points = append(c.Points, p)
	}
	if len(r.Runs) > 0 {
		c.Legend = r.legend() + r.ndndNote()
	}
	var alerts, parts, details blocks
	r.layOutChecks(&alerts)
	r.layOutWarnings(&alerts)
	r.layOutDetails(&details)
	r.layOutParts(&parts, further)
	c.Alerts, c.Parts, c.Details = alerts, parts, details
	return publish.Write(folder, c)
}

// joinedTable makes one table of those of all points, with columns that tell them apart.
func (r *Report) joinedTable(rowsOf func(Point) [][]string) publish.Table {
	labels := func(sweep []string, engine string) []string {
		if len(r.Engines) > 1 {
			return append(slices.Clone(sweep), engine)
		}
		return sweep
	}
	header := labels(r.SweepKeys, "engine")
	t := publish.Table{Header: slices.Concat(header, rowsOf(Point{})[0]), Labels: len(header) + 1}
	for _, point := range r.Points {
		for _, row := range rowsOf(point)[1:] {
			t.Rows = append(t.Rows, slices.Concat(labels(point.Sweep, point.Engine), row))
		}
	}
	return t
}

// layOutParts splits the comparison by group and by the time since a shift, and shows what was tuned.
func (r *Report) layOutParts(b *blocks, further []column) {
	if groups := r.joinedTable(func(p Point) [][]string { return p.groupRows(further) }); len(groups.Rows) > 0 {
		groups.Labels++ // the group, and then the scheme
		b.heading("Groups of consumers")
		b.add(groups)
	}
	if recovery := r.joinedTable(Point.recoveryRows); len(recovery.Rows) > 0 {
		b.heading("Recovery from a shift of popularity")
		b.add(recovery)
	}
	if tuning := r.joinedTable(Point.tuningRows); len(tuning.Rows) > 0 {
		tuning.Labels++ // the scheme, and then its settings
		b.heading("What tuning chose")
		b.add(tuning)
	}
}

func (r *Report) layOutDetails(b *blocks) {
	differences := r.joinedTable(func(p Point) [][]string {
		rows := r.differenceRows(p)
		rows[0] = slices.Concat([]string{"scheme", "against"}, rows[0][1:])
		for i := 1; i < len(rows); i++ {
			rows[i] = slices.Insert(rows[i], 1, p.Against)
		}
		return rows
	})
	if len(differences.Rows) > 0 {
		b.heading("Differences, paired by seed")
		b.add(differences)
	}
	if len(r.Checks) > 0 {
		t := publish.Table{Header: []string{"outcome", "kind", "check", "detail"}, Labels: 4}
		for _, status := range []check.Status{check.Failed, check.Skipped, check.Passed} {
			for _, c := range r.Checks {
				if c.Status == status {
					t.Rows = append(t.Rows, []string{fmt.Sprint(c.Status), fmt.Sprint(c.Kind), c.Title(), c.Detail})
				}
			}
		}
		b.heading("Checks")
		b.add(t)
	}
}

// blocks is the page of report.html.
type blocks []publish.Block

func (b *blocks) heading(text string)   { *b = append(*b, publish.Block{Heading: text}) }
func (b *blocks) paragraph(text string) { *b = append(*b, publish.Block{Paragraph: text}) }
func (b *blocks) add(t publish.Table)   { *b = append(*b, publish.Block{Table: &t}) }
func (b *blocks) table(rows [][]string) {
	b.add(publish.Table{Header: rows[0], Rows: rows[1:], Labels: 1})
}

func (b *blocks) warning(text string, items []string) {
	*b = append(*b, publish.Block{Warning: text, Items: items})
}
