package figure

import "gonum.org/v1/gonum/spatial/r2"

// Bars is a chart of horizontal bars from zero, with intervals.
type Bars struct {
	Title string
	X     Axis
	Bars  []Bar
}

// Bar is a value, half the width of its interval, and values to compare it with.
type Bar struct {
	Name          string
	Style         Style
	Value, Margin float64
	Pale          bool
	Marks         []Mark
}

// Mark is a value beside a bar's.
type Mark struct {
	Name  string
	Style Style
	Value float64
}

const barStep = 22

func (b Bars) height() float64 { return titleHeight + barStep*float64(len(b.Bars)) + 8 + axisHeight }

func (b Bars) legend() (keys []key) {
	for _, bar := range b.Bars {
		for _, m := range bar.Marks {
			keys = append(keys, key{name: m.Name, style: m.Style})
		}
	}
	return keys
}

func (b Bars) draw(c *Canvas, box r2.Box) {
	values, names, indent := []float64{0}, make([]string, len(b.Bars)), 0.0
	for i, bar := range b.Bars {
		values = append(values, bar.Value+bar.Margin)
		for _, m := range bar.Marks {
			values = append(values, m.Value)
		}
		names[i] = fit(bar.Name, labelSize, 0.45*box.Size().X)
		indent = max(indent, fallbackWidth*textWidth(names[i], labelSize))
	}
	x := b.X.fit(values)
	area := r2.NewBox(box.Min.X+indent+14, box.Min.Y+titleHeight, box.Max.X-20, box.Max.Y-axisHeight)
	drawFrame(c, box, area, b.Title, b.X.Label, x)
	for i, bar := range b.Bars {
		at := func(value, down float64) r2.Vec {
			return r2.Vec{X: x.place(value, area.Min.X, area.Max.X), Y: area.Min.Y + 4 + barStep*(float64(i)+0.5) + down}
		}
		c.Write(Text{At: r2.Vec{X: area.Min.X - 7, Y: at(0, 4.5).Y}, Text: names[i], Size: labelSize, Anchor: End})
		paint := bar.Style.tint(215)
		if bar.Pale {
			paint = bar.Style.tint(100)
		}
		paint.Tooltip = tooltip(bar.Name, bar.Value, bar.Margin)
		c.Rect(paint, at(0, -7), at(bar.Value, 7))
		if low, high := bar.Value-bar.Margin, bar.Value+bar.Margin; bar.Margin > 0 {
			c.Line(Paint{Stroke: RGB(inkRGB), Width: 1}, at(low, -4), at(low, 4), at(low, 0), at(high, 0), at(high, -4), at(high, 4))
		}
		for _, m := range bar.Marks {
			m.Style.mark(c, at(m.Value, 0), tooltip(m.Name, m.Value, 0))
		}
	}
}
