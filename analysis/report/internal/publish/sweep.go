package publish

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"ndnlab/analysis/internal/figure"
	"ndnlab/analysis/metrics"
)

// sweptKeys returns the indexes of the keys that take several values.
func (p *publisher) sweptKeys() (keys []int) {
	for key := range p.SweepKeys {
		if slices.ContainsFunc(p.Points, func(point Point) bool { return point.Sweep[key] != p.Points[0].Sweep[key] }) {
			keys = append(keys, key)
		}
	}
	return keys
}

// settings names a point by all swept keys but one.
func (p *publisher) settings(point Point, but int) string {
	var parts []string
	for key, value := range point.Sweep {
		if key != but {
			parts = append(parts, p.SweepKeys[key]+" = "+value)
		}
	}
	return strings.Join(parts, ", ")
}

func groupPoints(points []Point, key func(Point) []string) (groups [][]Point) {
	places := map[string]int{}
	for _, point := range points {
		k := fmt.Sprintf("%q", key(point))
		if _, seen := places[k]; !seen {
			places[k], groups = len(groups), append(groups, nil)
		}
		groups[places[k]] = append(groups[places[k]], point)
	}
	return groups
}

// sweeps draws the metrics against each swept key. With other keys or engines, each metric
// is a picture, with a panel for each of their combinations.
func (p *publisher) sweeps() (pictures []*picture) {
	shown := p.headlines()
	if p.sendsControl() && p.Objective != metrics.ControlBytes {
		shown = append(slices.Clone(shown), metric{metrics.ControlBytes, "control bytes"})
	}
	keys, noHops := p.sweptKeys(), p.omission("hops", p.Points...)
	for _, key := range keys[:min(len(keys), maxSweptKeys)] {
		name, caption := "sweep-"+fileWord(p.SweepKeys[key], key), "Means over seeds, with 95% intervals."
		if len(p.models) > 0 {
			caption += " Hollow marks come from models, not from runs."
		}
		groups := groupPoints(p.Points, func(point Point) []string { return []string{p.settings(point, key), point.Engine} })
		if len(groups) == 1 {
			var panels []figure.Chart
			for _, m := range shown {
				if chart := p.sweepChart(groups[0], key, m); len(chart.Curves) > 0 {
					panels = append(panels, chart)
				}
			}
			pictures = append(pictures, pictureOf(name, "The schemes against "+p.SweepKeys[key], caption+noHops, panels)...)
			continue
		}
		if len(groups) > maxPanels {
			caption += fmt.Sprintf(" Shown for %d of %d combinations of the other settings.", maxPanels, len(groups))
		}
		for _, m := range shown {
			var charts []figure.Lines
			for _, group := range spread(groups, maxPanels) {
				charts = append(charts, p.sweepChart(group, key, m))
			}
			title := strings.ToUpper(m.label[:1]) + m.label[1:] + " against " + p.SweepKeys[key]
			caption := caption
			if m.name == metrics.MeanHops {
				caption += noHops
			}
			pictures = append(pictures, sharingY(name+"-"+m.name, title, caption, charts)...)
		}
	}
	return pictures
}

// fileWord is a key as part of a file's name. Its number keeps it apart from keys that read the same.
func fileWord(key string, index int) string {
	words := strings.FieldsFunc(strings.ToLower(key), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	word := strings.Join(append([]string{strconv.Itoa(index + 1)}, words...), "-")
	return word[:min(len(word), 40)]
}

func (p *publisher) sweepChart(points []Point, key int, m metric) figure.Lines {
	values := make([]string, len(points))
	for i, point := range points {
		values[i] = point.Sweep[key]
	}
	chart := figure.Lines{Title: p.settings(points[0], key), Y: m.axis()}
	if slices.ContainsFunc(p.Points, func(other Point) bool { return other.Engine != points[0].Engine }) {
		chart.Title = strings.TrimPrefix(chart.Title+", engine "+points[0].Engine, ", ")
	}
	var xs []float64
	chart.X, xs = sweepAxis(p.SweepKeys[key], values)
	order := make([]int, len(points))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(xs[a], xs[b]) })
	measured, modelled := map[string][]figure.Point{}, map[[2]string][]figure.Point{}
	for _, i := range spread(order, maxCurvePoints) {
		for _, e := range p.drawn(points[i]) {
			measured[e.Name] = addPoint(measured[e.Name], xs[i], e.Means[m.name])
			for _, model := range p.models {
				if value := predicted(e, model, m.name); value != nil && e.Means[m.name] != nil {
					k := [2]string{model, e.Name}
					modelled[k] = append(modelled[k], figure.Point{X: xs[i], Y: value.Mean})
				}
			}
		}
	}
	for _, scheme := range p.schemes {
		if len(measured[scheme]) > 0 {
			chart.Curves = append(chart.Curves, figure.Curve{Name: scheme, Style: p.style(scheme), Points: measured[scheme]})
		}
	}
	chart.Curves = append(chart.Curves, p.modelCurves(modelled)...)
	return chart
}

// modelCurves draws a model once, in black, if it says the same of several schemes.
func (p *publisher) modelCurves(byModelAndScheme map[[2]string][]figure.Point) (all []figure.Curve) {
	for i, model := range p.models {
		var curves []figure.Curve
		for _, scheme := range p.schemes {
			if points := byModelAndScheme[[2]string{model, scheme}]; len(points) > 0 {
				curves = append(curves, figure.Curve{Name: model + " for " + scheme, Style: figure.ModelStyle(i).Predicting(p.style(scheme)), Points: points})
			}
		}
		if len(curves) > 1 && !slices.ContainsFunc(curves, func(c figure.Curve) bool { return !slices.Equal(c.Points, curves[0].Points) }) {
			curves = []figure.Curve{{Name: model, Style: figure.ModelStyle(i), Points: curves[0].Points}}
		}
		all = append(all, curves...)
	}
	return all
}

// sweepAxis places the values by size if they are durations or numbers with one unit, and
// otherwise side by side in their order.
func sweepAxis(key string, values []string) (figure.Axis, []float64) {
	xs, units := make([]float64, len(values)), []string{}
	for i, value := range values {
		number := strings.TrimRightFunc(value, func(r rune) bool { return r == '%' || unicode.IsLetter(r) })
		if d, err := time.ParseDuration(value); err == nil && number != value {
			xs[i], units = float64(d)/float64(time.Millisecond), appendNew(units, "ms")
		} else if xs[i], err = strconv.ParseFloat(number, 64); err == nil && math.Abs(xs[i]) < 1e18 {
			units = appendNew(units, value[len(number):])
		} else {
			units = nil
			break
		}
	}
	if len(units) != 1 {
		for i := range xs {
			xs[i] = float64(i)
		}
		return figure.Axis{Label: key, Names: values}, xs
	}
	if units[0] != "" {
		key += " (" + units[0] + ")"
	}
	whole := !slices.ContainsFunc(xs, func(x float64) bool { return x != math.Trunc(x) })
	return figure.Axis{Label: key, Whole: whole, Log: slices.Min(xs) > 0 && slices.Max(xs) >= 50*slices.Min(xs)}, xs
}
