package report

import (
	"slices"
	"strconv"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/stats"
)

// Finding says in a few words how the entry's hit ratio compares with the point's Against.
func (e Entry) Finding() string {
	switch d := e.Differences[metrics.HitRatio]; {
	case e.Differences == nil:
		return ""
	case d == nil:
		return "no seed in common"
	case d.Margin == nil:
		return "one seed: unknown"
	case !e.Clear:
		return "no clear difference"
	case d.Mean > 0:
		return "higher"
	}
	return "lower"
}

func (p Point) differenceRows() [][]string {
	rows := [][]string{{"difference from " + p.Against, "pairs", metrics.HitRatio, metrics.MeanHops, metrics.LatencyP50, "hit_ratio is"}}
	for _, e := range p.Entries {
		if d := e.Differences; d[metrics.HitRatio] != nil {
			rows = append(rows, []string{
				e.Name, strconv.Itoa(d[metrics.HitRatio].N),
				signed(d[metrics.HitRatio], 4), signed(d[metrics.MeanHops], 3), signed(d[metrics.LatencyP50], 2), e.Finding(),
			})
		}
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
