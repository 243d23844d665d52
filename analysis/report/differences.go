package report

import (
	"slices"
	"strconv"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/stats"
)

// finding says in a few words how an entry's objective compares with that of the point's Against.
func (p Point) finding(e Entry) string {
	switch d := e.Differences[p.Objective]; {
	case e.Differences == nil:
		return ""
	case d == nil:
		return "unknown"
	case d.Margin == nil:
		return "one seed: unknown"
	case p.Withheld != nil:
		return "no verdict"
	case !e.Clear:
		return "no clear difference"
	case d.Mean > 0:
		return "higher"
	}
	return "lower"
}

func (r *Report) differenceRows(p Point) [][]string {
	objective := r.scenario.rule.objective
	columns := withColumn(shown[:3], column{objective.Name, objective.Decimals})
	header := append([]string{"difference from " + p.Against, "pairs"}, headings(columns)...)
	rows := [][]string{append(header, objective.Name+" is")}
	for _, e := range p.Entries {
		if e.Differences[metrics.HitRatio] == nil {
			continue
		}
		row := []string{e.Name, strconv.Itoa(e.Differences[metrics.HitRatio].N)}
		for _, c := range columns {
			row = append(row, signed(e.Differences[c.metric], c.decimals))
		}
		rows = append(rows, append(row, p.finding(e)))
	}
	return rows
}

func signed(e *stats.Estimate, decimals int) string {
	if e != nil && e.Mean > 0 {
		return "+" + formatEstimate(e, decimals)
	}
	return formatEstimate(e, decimals)
}

// bySweep gathers the points that differ only in their engine.
func (r *Report) bySweep() [][]Point {
	var groups [][]Point
	for i, point := range r.Points {
		if i == 0 || !slices.Equal(point.Sweep, r.Points[i-1].Sweep) {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], point)
	}
	return groups
}

// engineRows puts the engines' figures for one point of the sweep side by side.
func engineRows(points []Point) [][]string {
	rows := [][]string{{"scheme"}}
	for _, point := range points {
		for _, e := range point.Entries {
			if !slices.ContainsFunc(rows[1:], func(row []string) bool { return row[0] == e.Name }) {
				rows = append(rows, []string{e.Name})
			}
		}
	}
	for _, column := range shown[:3] {
		for _, point := range points {
			rows[0] = append(rows[0], column.metric+" on "+point.Engine)
			for i := 1; i < len(rows); i++ {
				var cell string
				if at := slices.IndexFunc(point.Entries, func(e Entry) bool { return e.Name == rows[i][0] }); at >= 0 {
					cell = formatEstimate(point.Entries[at].Means[column.metric], column.decimals)
				}
				rows[i] = append(rows[i], cell)
			}
		}
	}
	return rows
}
