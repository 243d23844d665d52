package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Lines is a chart of curves with error bands.
type Lines struct {
	Title  string
	X, Y   Axis
	Curves []Curve
	// Shaded covers X from the start to its value. Rules are vertical lines.
	Shaded Note
	Rules  []Note
}

// Note names a value of X.
type Note struct {
	X    float64
	Text string
}

// Curve is a series, in order of X.
type Curve struct {
	Name   string
	Style  Style
	Points []Point
}

// Point is a value, and half the width of its interval.
type Point struct{ X, Y, Margin float64 }

// Extent returns what the Y axis takes in, for the Cover of charts that share one. Wide
// intervals run off the chart rather than flatten its curves.
func (l Lines) Extent() (ends []float64) {
	for _, curve := range l.Curves {
		for _, p := range curve.Points {
			reach := min(p.Margin, math.Abs(p.Y)/5)
			ends = append(ends, p.Y-reach, p.Y+reach)
		}
	}
	return ends
}

func (Lines) height() float64 { return 310 }

func (l Lines) legend() (keys []key) {
	for _, curve := range l.Curves {
		keys = append(keys, key{curve.Name, curve.Style, len(l.X.Names) == 0})
	}
	return keys
}

func (l Lines) draw(c *Canvas, box r2.Box) {
	var xs []float64
	for _, curve := range l.Curves {
		for _, p := range curve.Points {
			xs = append(xs, p.X)
		}
	}
	x, y := l.X.fit(xs), l.Y.fit(l.Extent())
	p := newPlane(box, x, y)
	area, at := p.area, p.at
	if l.Shaded.X > max(x.low, 0) {
		c.Rect(Paint{Fill: RGB(0xf0f1f3)}, area.Min, at(l.Shaded.X, y.low))
	}
	p.drawAxes(c, box, l.Title, l.X.Label, l.Y.Label)
	if len(l.X.Names) > 0 {
		l.drawCategories(c, at)
	} else {
		l.drawCurves(c, at)
	}
	if l.Shaded.X > max(x.low, 0) {
		c.Write(Text{At: r2.Add(area.Min, r2.Vec{X: 5, Y: 15}), Text: l.Shaded.Text, Size: tickSize, Halo: true})
	}
	free := area.Min.X
	for _, rule := range l.Rules {
		foot := at(rule.X, y.low)
		c.Line(Paint{Stroke: RGB(frameRGB), Width: 1, Dash: []float64{3, 3}, Tooltip: rule.Text}, foot, at(rule.X, y.high))
		if foot.X >= free {
			c.Write(Text{At: r2.Vec{X: foot.X - 5, Y: area.Min.Y + 5}, Anchor: End, Text: fit(rule.Text, tickSize, area.Size().Y-16), Size: tickSize, Upright: true, Halo: true})
			free = foot.X + 16
		}
	}
}

func (l Lines) drawCurves(c *Canvas, at func(x, y float64) r2.Vec) {
	for _, curve := range l.Curves {
		if slices.ContainsFunc(curve.Points, func(p Point) bool { return p.Margin > 0 }) {
			band := make([]r2.Vec, 2*len(curve.Points))
			for i, p := range curve.Points {
				band[i], band[len(band)-1-i] = at(p.X, p.Y+p.Margin), at(p.X, p.Y-p.Margin)
			}
			// Many bands would hide the curves.
			c.polygon(curve.Style.tint(uint8(max(18, 50-3*len(l.Curves)))), band...)
		}
	}
	for n, curve := range slices.Backward(l.Curves) { // the first lies on top
		line := make([]r2.Vec, len(curve.Points))
		for i, p := range curve.Points {
			line[i] = at(p.X, p.Y)
		}
		c.Line(curve.Style.line(), line...)
		every := 1
		if len(line) > 16 {
			every = len(line) / 6
		}
		for i := 3 * n % every; i < len(line); i += every { // staggered, for curves that coincide
			curve.Style.mark(c, line[i], tooltip(curve.Name, curve.Points[i].Y, curve.Points[i].Margin))
		}
	}
}

// drawCategories sets the series side by side, with no line to suggest values in between.
func (l Lines) drawCategories(c *Canvas, at func(x, y float64) r2.Vec) {
	for n, curve := range l.Curves {
		shift := 0.7 * ((float64(n)+0.5)/float64(len(l.Curves)) - 0.5)
		for _, p := range curve.Points {
			c.Line(Paint{Stroke: curve.Style.colour, Width: 1.4}, at(p.X+shift, p.Y-p.Margin), at(p.X+shift, p.Y+p.Margin))
			curve.Style.mark(c, at(p.X+shift, p.Y), tooltip(curve.Name, p.Y, p.Margin))
		}
	}
}

func tooltip(name string, value, margin float64) string {
	if margin == 0 {
		return fmt.Sprintf("%s: %.4g", name, value)
	}
	return fmt.Sprintf("%s: %.4g ± %.2g", name, value, margin)
}
