package publish_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
)

// reading is a value that a figure must show, with half the width of its interval.
type reading struct{ x, value, margin float64 }

type wantedBar struct {
	name string
	reading
	marks map[string]float64 // by model
}

// says reports whether a tooltip has a name and its reading, to four digits and the margin to two.
func says(tooltip, name string, want reading) bool {
	numbers, named := strings.CutPrefix(tooltip, name+": ")
	valueText, marginText, hasMargin := strings.Cut(numbers, " ± ")
	if !hasMargin {
		marginText = "0"
	}
	agrees := func(text string, want, share float64) bool {
		got, err := strconv.ParseFloat(text, 64)
		return err == nil && math.Abs(got-want) <= share*want+1e-9
	}
	return named && agrees(valueText, want.value, 0.001) && agrees(marginText, want.margin, 0.05)
}

// span returns the leftmost and the rightmost pixel of a shape.
func (e element) span() (left, right float64) {
	left, right = math.Inf(1), math.Inf(-1)
	for _, p := range e.points {
		left = min(left, p.X)
		right = max(right, p.X)
	}
	return left, right
}

func (p svgPanel) bars() []element {
	return filter(p.inArea, func(e element) bool { return e.Opacity > 0 })
}

// expectBars checks all that is drawn in a panel of bars, from top to bottom.
func (p svgPanel) expectBars(want []wantedBar) {
	p.t.Helper()
	bars := p.bars()
	if len(bars) != len(want) {
		p.t.Fatalf("%s: %d bars, want %d", p.x.label, len(bars), len(want))
	}
	shapes, above := len(bars), p.area.Min.Y
	for i, bar := range bars {
		row := bar.centre().Y
		if row <= above {
			p.t.Errorf("%s: %s is not below the bar before it", p.x.label, want[i].name)
		}
		above = row
		shapes += p.expectBar(bar, want[i])
	}
	if len(p.inArea) != shapes {
		p.t.Errorf("%s: %d shapes are drawn, want %d", p.x.label, len(p.inArea), shapes)
	}
}

// expectBar returns how many whiskers and marks belong to the bar.
func (p svgPanel) expectBar(bar element, want wantedBar) int {
	p.t.Helper()
	what, pixel, row := p.x.label+" of "+want.name, p.x.scale(p.t), bar.centre().Y
	expectSpan := func(part string, e element, low, high float64) {
		p.t.Helper()
		left, right := e.span()
		if math.Abs(left-pixel(low)) > slack || math.Abs(right-pixel(high)) > slack {
			p.t.Errorf("%s: the %s spans %.1f to %.1f, but %g to %g lie at %.1f to %.1f",
				what, part, left, right, low, high, pixel(low), pixel(high))
		}
	}
	if name := p.textBeside(row); name != want.name || !says(bar.Tooltip, want.name, want.reading) {
		p.t.Errorf("%s: the bar is named %q and says %q, want %+v", what, name, bar.Tooltip, want.reading)
	}
	expectSpan("bar", bar, 0, want.value)

	for model, value := range want.marks {
		p.expectMark(model, r2.Vec{X: pixel(value), Y: row}, reading{value: value})
	}
	if want.margin == 0 {
		return len(want.marks)
	}
	whisker := only(p.t, what+": whisker", p.inArea, func(e element) bool { return e.isLine() && math.Abs(e.centre().Y-row) <= slack })
	expectSpan("whisker", whisker, want.value-want.margin, want.value+want.margin)
	return len(want.marks) + 1
}

// expectMark checks that a mark lies at a place, looks as the legend shows it, and tells its reading.
func (p svgPanel) expectMark(name string, at r2.Vec, want reading) {
	p.t.Helper()
	what := fmt.Sprintf("the mark of %s for %+v at %.1f", name, want, at)
	mark := only(p.t, what, p.inArea, func(e element) bool { return e.isMark() && near(e.centre(), at) && says(e.Tooltip, name, want) })
	key := only(p.t, "the legend's mark of "+name, p.swatch(name), func(e element) bool { return !e.isLine() })
	if mark.Fill != key.Fill || mark.Stroke != key.Stroke || len(mark.points) != len(key.points) {
		p.t.Errorf("%s does not look as in the legend", what)
	}
}

func (p svgPanel) expectPoints(what string, got, want []r2.Vec) {
	p.t.Helper()
	if !slices.EqualFunc(got, want, near) {
		p.t.Errorf("%s in %q (%s) goes through\n%.1f, but the ticks put it at\n%.1f", what, p.title, p.y.label, got, want)
	}
}

// expectCurves checks all the lines, bands and marks of a panel.
func (p svgPanel) expectCurves(want map[string][]reading) {
	p.t.Helper()
	bands := 0
	for name, readings := range want {
		p.expectCurve(name, readings)
		if hasInterval(readings) {
			bands++
		}
	}
	gotLines := len(filter(p.inArea, func(e element) bool { return e.isLine() && e.Stroke != frameColour }))
	gotBands := len(filter(p.inArea, func(e element) bool { return e.Opacity > 0 }))
	if gotLines != len(want) || gotBands != bands {
		p.t.Errorf("%q (%s) has %d curves and %d bands, want %d and %d", p.title, p.y.label, gotLines, gotBands, len(want), bands)
	}
}

func hasInterval(readings []reading) bool {
	return slices.ContainsFunc(readings, func(r reading) bool { return r.margin > 0 })
}

func (p svgPanel) expectCurve(name string, want []reading) {
	p.t.Helper()
	x, y := p.x.scale(p.t), p.y.scale(p.t)
	var middle, upper, lower []r2.Vec
	for _, r := range want {
		middle = append(middle, r2.Vec{X: x(r.x), Y: y(r.value)})
		upper = append(upper, r2.Vec{X: x(r.x), Y: y(r.value + r.margin)})
		lower = append(lower, r2.Vec{X: x(r.x), Y: y(r.value - r.margin)})
	}
	key := only(p.t, "the legend's line of "+name, p.swatch(name), element.isLine)
	line := only(p.t, "the curve of "+name, p.inArea, func(e element) bool {
		return e.isLine() && e.Stroke == key.Stroke && e.Dash == key.Dash
	})
	p.expectPoints("the curve of "+name, line.points, middle)

	if hasInterval(want) {
		band := only(p.t, "the band of "+name, p.inArea, func(e element) bool { return e.Fill == key.Stroke && e.Opacity > 0 })
		slices.Reverse(lower)
		p.expectPoints("the band of "+name, band.points, slices.Concat(upper, lower))
	}

	// A long curve has marks at only some of its points.
	marks := filter(p.inArea, func(e element) bool { return e.isMark() && strings.HasPrefix(e.Tooltip, name+": ") })
	if len(marks) == 0 || len(want) <= 16 && len(marks) != len(want) {
		p.t.Errorf("%s has %d marks for %d points", name, len(marks), len(want))
	}
	for _, mark := range marks {
		i := slices.IndexFunc(middle, func(at r2.Vec) bool { return near(at, mark.centre()) })
		if i < 0 {
			p.t.Fatalf("the mark %q lies at no point of its curve", mark.Tooltip)
		}
		p.expectMark(name, middle[i], want[i])
	}
}

// expectCategory checks the mark and whisker of a series above a tick that is a name.
func (p svgPanel) expectCategory(name, category string, want reading) {
	p.t.Helper()
	what, y := name+" at "+category, p.y.scale(p.t)
	tick := p.x.pixels[slices.Index(p.x.texts, category)]
	reach := (p.x.pixels[1] - p.x.pixels[0]) / 2
	mark := only(p.t, what, p.inArea, func(e element) bool {
		return strings.HasPrefix(e.Tooltip, name+": ") && math.Abs(e.centre().X-tick) < reach
	})
	x := mark.centre().X
	p.expectMark(name, r2.Vec{X: x, Y: y(want.value)}, want)

	whisker := only(p.t, what+": whisker", p.inArea, func(e element) bool { return e.isLine() && math.Abs(e.X1-x) <= slack })
	ends := []r2.Vec{{X: x, Y: y(want.value - want.margin)}, {X: x, Y: y(want.value + want.margin)}}
	p.expectPoints("the whisker of "+what, whisker.points, ends)
}

// expectOneScale checks that the panels can be compared by eye.
func (f *svgFigure) expectOneScale(of func(svgPanel) svgAxis) {
	f.t.Helper()
	first := of(f.panels[0])
	for _, p := range f.panels[1:] {
		if !slices.Equal(of(p).texts, first.texts) {
			f.t.Errorf("%s has the ticks %q in one panel and %q in another", first.label, first.texts, of(p).texts)
		}
	}
}

func xAxis(p svgPanel) svgAxis { return p.x }

func yAxis(p svgPanel) svgAxis { return p.y }
