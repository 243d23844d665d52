package publish

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ndnlab/analysis/internal/figure"
	"ndnlab/analysis/stats"
)

// estimate averages a figure over the runs that have it. It returns nil if none has.
func estimate(runs []*Series, of func(*Series) (float64, bool)) *stats.Estimate {
	var values []float64
	for _, run := range runs {
		if v, ok := of(run); ok {
			values = append(values, v)
		}
	}
	return stats.Mean(values)
}

func margin(e *stats.Estimate) float64 {
	if e.Margin == nil {
		return 0
	}
	return *e.Margin
}

func addPoint(points []figure.Point, x float64, e *stats.Estimate) []figure.Point {
	if e == nil {
		return points
	}
	return append(points, figure.Point{X: x, Y: e.Mean, Margin: margin(e)})
}

// detailed returns the points that get figures of their own, and a note if that is not all.
func (p *publisher) detailed() ([]Point, string) {
	points := slices.DeleteFunc(slices.Clone(p.Points), func(point Point) bool { return len(p.drawn(point)) == 0 })
	if len(points) > maxDetailPoints {
		return spread(points, maxDetailPoints), fmt.Sprintf(" Shown for %d of %d points.", maxDetailPoints, len(points))
	}
	return points, ""
}

// curves draws a curve for each scheme that has one.
func (p *publisher) curves(chart figure.Lines, point Point, of func([]*Series) []figure.Point) figure.Lines {
	chart.Title = point.Where
	entries := p.drawn(point)
	for _, e := range entries {
		if points := of(e.Runs); len(points) > 0 {
			if len(entries) > maxBands {
				for i := range points {
					points[i].Margin = 0
				}
			}
			chart.Curves = append(chart.Curves, figure.Curve{Name: e.Name, Style: p.style(e.Name), Points: points})
		}
	}
	return chart
}

func (p *publisher) bands() string {
	if len(p.schemes) > maxBands {
		return fmt.Sprintf(" Means over seeds; more than %d schemes get no bands.", maxBands)
	}
	return " Means over seeds, with 95% bands."
}

// sharingY puts the charts that have curves on one scale, as panels of one picture.
func sharingY(name, title, caption string, charts []figure.Lines) []*picture {
	var extent []float64
	for _, chart := range charts {
		extent = append(extent, chart.Extent()...)
	}
	var panels []figure.Chart
	for _, chart := range charts {
		if chart.Y.Cover = slices.Concat(chart.Y.Cover, extent); len(chart.Curves) > 0 {
			panels = append(panels, chart)
		}
	}
	return pictureOf(name, title, caption, panels)
}

func pictureOf(name, title, caption string, panels []figure.Chart) []*picture {
	if len(panels) == 0 {
		return nil
	}
	return []*picture{{Name: name, Caption: title + ". " + caption, canvas: figure.Panels(title, panels...)}}
}

func (p *publisher) overTime() []*picture {
	points, note := p.detailed()
	var charts []figure.Lines
	for _, point := range points {
		chart := figure.Lines{X: figure.Axis{Label: "time (s)", Cover: []float64{0}}, Y: figure.Axis{Label: "hit ratio", Share: true, Cover: []float64{0}}}
		runs := p.drawn(point)[0].Runs
		chart.Shaded = figure.Note{Text: "warm-up", X: estimate(runs, func(s *Series) (float64, bool) { return s.warmup.Seconds(), true }).Mean}
		for _, c := range runs[0].changes {
			chart.Rules = append(chart.Rules, figure.Note{X: c.at.Seconds(), Text: c.what})
		}
		slices.SortStableFunc(chart.Rules, func(a, b figure.Note) int { return cmp.Compare(a.X, b.X) })
		charts = append(charts, p.curves(chart, point, hitRatioOverTime))
	}
	return sharingY("time", "Hit ratio over time", "Cache hits among the requests answered in each interval."+p.bands()+note, charts)
}

// hitRatioOverTime cuts the time that all runs cover into intervals no shorter than their samples'.
func hitRatioOverTime(runs []*Series) (points []figure.Point) {
	const answersPerInterval = 250 // fewer show mostly noise
	intervals, end := 50, math.Inf(1)
	for _, run := range runs {
		last := run.samples[len(run.samples)-1]
		intervals, end = min(intervals, len(run.samples)-1, max(10, int(last.answered/answersPerInterval))), min(end, last.seconds)
	}
	for i := range intervals {
		from, to := end*float64(i)/float64(intervals), end*float64(i+1)/float64(intervals)
		points = addPoint(points, (from+to)/2, estimate(runs, func(s *Series) (float64, bool) {
			a, b := s.countsAt(from), s.countsAt(to)
			return (b.hits - a.hits) / (b.answered - a.answered), b.answered-a.answered >= 0.5
		}))
	}
	return points
}

func (p *publisher) distributions() []*picture {
	points, note := p.detailed()
	longest := 0
	for _, point := range points {
		for _, e := range point.Entries {
			for _, run := range e.Runs {
				longest = max(longest, len(run.hops)-1)
			}
		}
	}
	bin, share := max(1, (longest+maxCurvePoints-1)/maxCurvePoints), "share of answers"
	if bin > 1 {
		share += fmt.Sprintf(" per %d hops", bin)
	}
	var hops, latency []figure.Lines
	for _, point := range points {
		chart := figure.Lines{X: figure.Axis{Label: "hops", Whole: true}, Y: figure.Axis{Label: share, Share: true, Cover: []float64{0}}}
		hops = append(hops, p.curves(chart, point, func(runs []*Series) []figure.Point { return hopShares(runs, bin) }))
		chart = figure.Lines{X: figure.Axis{Label: "latency (ms)"}, Y: figure.Axis{Label: "share answered within it", Cover: []float64{0, 1}}}
		chart = p.curves(chart, point, latencyShares)
		if chart.X.Log = slices.ContainsFunc(chart.Curves, longTailed); chart.X.Log {
			chart.X.Label += "; 0 lies at the left edge"
		}
		latency = append(latency, chart)
	}
	return slices.Concat(
		sharingY("hops", "Hops to the serving node", "A hit at the first router is 1 hop."+p.bands()+note+p.omission("hops", points...), hops),
		sharingY("latency", "Latency of the answered requests", "Cumulative, over all seeds, in steps of 0.5%; the slowest 0.25% of a run are left out."+note, latency))
}

// longTailed tells whether a linear axis would press most of a distribution against its edge.
func longTailed(c figure.Curve) bool {
	most := c.Points[slices.IndexFunc(c.Points, func(p figure.Point) bool { return p.Y >= 0.8 })].X
	return most > 0 && c.Points[len(c.Points)-1].X > 15*most
}

func hopShares(runs []*Series, bin int) (points []figure.Point) {
	longest := 0
	for _, run := range runs {
		longest = max(longest, len(run.hops)-1)
	}
	for first := 1; first <= longest; first += bin {
		points = addPoint(points, float64(first)+float64(bin-1)/2, estimate(runs, func(s *Series) (float64, bool) {
			return floats.Sum(s.hops[min(first, len(s.hops)):min(first+bin, len(s.hops))]), len(s.latencies) > 0
		}))
	}
	return points
}

// latencyShares gives each seed the same weight.
func latencyShares(runs []*Series) (points []figure.Point) {
	var all []float64
	for _, run := range runs {
		all = append(all, run.latencies...)
	}
	slices.Sort(all)
	all = spread(all, keptLatencies)
	for i, ms := range all {
		if i == 0 || ms != all[i-1] {
			points = append(points, figure.Point{X: ms, Y: float64(i) / float64(len(all))})
		}
		if i == len(all)-1 || ms != all[i+1] {
			points = append(points, figure.Point{X: ms, Y: float64(i+1) / float64(len(all))})
		}
	}
	return points
}
