package figure

import "gonum.org/v1/gonum/spatial/r2"

// A plane is the area of a chart with two scales.
type plane struct {
	area r2.Box
	x, y scale
}

func newPlane(box r2.Box, x, y scale) plane {
	return plane{r2.NewBox(box.Min.X+62, box.Min.Y+titleHeight, box.Max.X-20, box.Max.Y-axisHeight), x, y}
}

func (p plane) at(x, y float64) r2.Vec {
	return r2.Vec{X: p.x.place(x, p.area.Min.X, p.area.Max.X), Y: p.y.place(y, p.area.Max.Y, p.area.Min.Y)}
}

func (p plane) drawAxes(c *Canvas, box r2.Box, title, xLabel, yLabel string) {
	for _, t := range p.y.ticks {
		left := p.at(p.x.low, t.value)
		c.Line(Paint{Stroke: RGB(gridRGB), Width: 0.8}, r2.Add(left, r2.Vec{X: -4}), p.at(p.x.high, t.value))
		c.Write(Text{At: r2.Add(left, r2.Vec{X: -7, Y: 4}), Text: t.text, Size: tickSize, Anchor: End})
	}
	drawFrame(c, box, p.area, title, xLabel, p.x)
	c.Write(Text{At: r2.Vec{X: box.Min.X + 16, Y: p.area.Center().Y}, Text: yLabel, Size: labelSize, Anchor: Middle, Upright: true})
}
