package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// Style tells one series from the others, also in grey.
type Style struct {
	colour color.NRGBA
	dash   []float64
	marker marker
	hollow bool
}

// A marker is a regular polygon, or a circle if it has no corners.
type marker struct {
	corners      int
	turn, radius float64
}

// SeriesStyle returns the style of the i-th series. The colours are from the palettes of
// Okabe and Ito and of Paul Tol. No twelve colours are distinct to every reader, so dash
// and marker change too.
func SeriesStyle(i int) Style {
	colours := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x882255, 0x999933, 0x117733, 0x777777, 0xaa4499}
	dashes := [...][]float64{nil, {7, 3}, {2, 2}, {8, 2, 2, 2}, {4, 2}}
	markers := [...]marker{{0, 0, 3.4}, {4, 45, 4.3}, {3, -90, 4.6}, {4, 0, 4.4}, {3, 90, 4.6}, {3, 0, 4.6}, {5, -90, 4}}
	return Style{RGB(colours[i%len(colours)]), dashes[i%len(dashes)], markers[i%len(markers)], false}
}

// ModelStyle returns the style of the i-th prediction: black, with a hollow marker.
func ModelStyle(i int) Style {
	s := SeriesStyle(i + 3)
	return Style{RGB(inkRGB), []float64{1.5, 3}, s.marker, true}
}

// Predicting returns the style in the colour of the series that it predicts.
func (s Style) Predicting(series Style) Style {
	s.colour = series.colour
	return s
}

// Swatch returns a sample of the style, for a table.
func (s Style) Swatch() *Canvas {
	c := &Canvas{Box: r2.Box{Max: r2.Vec{X: swatchWidth, Y: 12}}}
	s.swatch(c, r2.Vec{Y: 6}, true)
	return c
}

const swatchWidth = 30

func (s Style) swatch(c *Canvas, at r2.Vec, withLine bool) {
	if withLine {
		c.Line(s.line(), at, r2.Add(at, r2.Vec{X: swatchWidth}))
	}
	s.mark(c, r2.Add(at, r2.Vec{X: swatchWidth / 2}), "")
}

func (s Style) line() Paint { return Paint{Stroke: s.colour, Width: 1.6, Dash: s.dash} }

func (s Style) tint(alpha uint8) Paint {
	s.colour.A = alpha
	return Paint{Fill: s.colour}
}

func (s Style) mark(c *Canvas, at r2.Vec, tooltip string) {
	paint := Paint{Fill: s.colour, Tooltip: tooltip}
	if s.hollow {
		s.marker.radius *= 1.25
		paint = Paint{Fill: RGB(0xffffff), Stroke: s.colour, Width: 1.2, Tooltip: tooltip}
	}
	if s.marker.corners == 0 {
		c.Circle(paint, at, s.marker.radius)
		return
	}
	corners := make([]r2.Vec, s.marker.corners)
	for i := range corners {
		sin, cos := math.Sincos((s.marker.turn/360 + float64(i)/float64(len(corners))) * 2 * math.Pi)
		corners[i] = r2.Add(at, r2.Scale(s.marker.radius, r2.Vec{X: cos, Y: sin}))
	}
	c.polygon(paint, corners...)
}
