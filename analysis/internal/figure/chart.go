package figure

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	figureWidth = 920
	titleSize   = 14
	labelSize   = 13
	tickSize    = 12
	titleHeight = 28
	axisHeight  = 46
	gridRGB     = 0xe3e6ea
	frameRGB    = 0x6b737c
)

// Chart is a panel of a figure: Lines, Bars or Scatter.
type Chart interface {
	height() float64
	legend() []key
	draw(c *Canvas, box r2.Box)
}

type key struct {
	name  string
	style Style
	line  bool
}

// Panels draws charts in rows, over one legend.
func Panels(title string, charts ...Chart) *Canvas {
	columns, width := min(len(charts), 2), float64(figureWidth)
	switch len(charts) {
	case 1:
		width *= 0.75
	case 3:
		columns = 3
	}
	c, top, each := &Canvas{Title: title}, 0.0, width/float64(max(columns, 1))
	var keys []key
	for row := range slices.Chunk(charts, max(columns, 1)) {
		height := 0.0
		for i, chart := range row {
			chart.draw(c, r2.NewBox(float64(i)*each, top, float64(i+1)*each, top+chart.height()))
			height = max(height, chart.height())
			for _, k := range chart.legend() {
				if !slices.ContainsFunc(keys, func(known key) bool { return known.name == k.name }) {
					keys = append(keys, k)
				}
			}
		}
		top += height
	}
	c.Box.Max = r2.Vec{X: width, Y: drawLegend(c, keys, top, width)}
	return c
}

// drawLegend returns where it ends.
func drawLegend(c *Canvas, keys []key, top, width float64) float64 {
	if len(keys) == 0 {
		return top
	}
	const indent, lineHeight = 56, 20
	each := 0.0
	for i := range keys {
		keys[i].name = fit(keys[i].name, labelSize, 250)
		each = max(each, swatchWidth+20+fallbackWidth*textWidth(keys[i].name, labelSize))
	}
	for row := range slices.Chunk(keys, max(1, int((width-indent)/each))) {
		for i, k := range row {
			at := r2.Vec{X: indent + float64(i)*each, Y: top + lineHeight/2}
			k.style.swatch(c, at, k.line)
			c.Write(Text{At: r2.Add(at, r2.Vec{X: swatchWidth + 6, Y: 4.5}), Text: k.name, Size: labelSize})
		}
		top += lineHeight
	}
	return top + 6
}

// drawFrame draws what all charts have around their area: the title and the lower axis.
func drawFrame(c *Canvas, box, area r2.Box, title, label string, x scale) {
	c.Write(Text{At: r2.Vec{X: area.Min.X, Y: area.Min.Y - 9}, Text: fit(title, titleSize, box.Max.X-area.Min.X-4), Size: titleSize})
	room := area.Size().X / float64(max(len(x.ticks), 1))
	for _, t := range x.ticks {
		at := x.place(t.value, area.Min.X, area.Max.X)
		c.Line(Paint{Stroke: RGB(gridRGB), Width: 0.8}, r2.Vec{X: at, Y: area.Min.Y}, r2.Vec{X: at, Y: area.Max.Y + 4})
		c.Write(Text{At: r2.Vec{X: at, Y: area.Max.Y + 17}, Text: fit(t.text, tickSize, max(room, 44)), Size: tickSize, Anchor: Middle})
	}
	c.Line(Paint{Stroke: RGB(frameRGB), Width: 1}, area.Min, r2.Vec{X: area.Min.X, Y: area.Max.Y}, area.Max)
	c.Write(Text{At: r2.Vec{X: area.Center().X, Y: area.Max.Y + 35}, Text: fit(label, labelSize, area.Size().X+30), Size: labelSize, Anchor: Middle})
}
