package figure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Scatter is a chart of named points. Each has its name beside it, as a legend of many is hard to use.
type Scatter struct {
	Title string
	X, Y  Axis
	Dots  []Dot
	// Levels are horizontal lines, such as bounds.
	Levels []Level
}

// Dot is a point, and perhaps another from which it has moved.
type Dot struct {
	Name  string
	Style Style
	At    r2.Vec
	// From has a hollow marker, and a line to At. It equals At if the point has not moved.
	From r2.Vec
}

// Level names a value of Y.
type Level struct {
	Y    float64
	Text string
}

func (Scatter) height() float64 { return 400 }

func (Scatter) legend() []key { return nil }

func (s Scatter) draw(c *Canvas, box r2.Box) {
	var xs, ys []float64
	for _, dot := range s.Dots {
		xs, ys = append(xs, dot.At.X, dot.From.X), append(ys, dot.At.Y, dot.From.Y)
	}
	for _, level := range s.Levels {
		ys = append(ys, level.Y)
	}
	p := newPlane(box, s.X.fit(xs), s.Y.fit(ys))
	p.drawAxes(c, box, s.Title, s.X.Label, s.Y.Label)

	names := labeller{area: p.area}
	for _, level := range s.Levels {
		c.Line(Paint{Stroke: RGB(inkRGB), Width: 1, Dash: []float64{5, 3}}, p.at(p.x.low, level.Y), p.at(p.x.high, level.Y))
	}
	for _, dot := range s.Dots {
		from, to := p.at(dot.From.X, dot.From.Y), p.at(dot.At.X, dot.At.Y)
		if from != to {
			c.Line(Paint{Stroke: dot.Style.tint(110).Fill, Width: 1}, from, to)
			hollow := dot.Style
			hollow.hollow, hollow.marker.radius = true, 0.6*hollow.marker.radius
			hollow.mark(c, from, tooltip(dot.Name, dot.From.Y, 0))
		}
		names.keepClear(to)
	}
	for _, level := range s.Levels {
		names.write(c, level.Text, p.at(p.x.high, level.Y), Paint{})
	}
	for _, dot := range s.Dots {
		names.write(c, dot.Name, p.at(dot.At.X, dot.At.Y), Paint{Stroke: dot.Style.colour, Width: 0.9, Dash: []float64{1.5, 1.5}})
	}
	for _, dot := range s.Dots {
		dot.Style.mark(c, p.at(dot.At.X, dot.At.Y), tooltip(dot.Name, dot.At.Y, 0))
	}
}

// A labeller writes names as near to their points as it can without covering anything.
type labeller struct {
	area  r2.Box
	taken []r2.Box
	dots  []r2.Vec
}

func (l *labeller) keepClear(point r2.Vec) {
	const reach = 5
	l.taken = append(l.taken, r2.NewBox(point.X-reach, point.Y-reach, point.X+reach, point.Y+reach))
	l.dots = append(l.dots, point)
}

// write joins a name that lies far from its point to it by a line.
func (l *labeller) write(c *Canvas, name string, point r2.Vec, leader Paint) {
	name = fit(name, tickSize, l.area.Size().X/2)
	place := l.place(point, r2.Vec{X: textWidth(name, tickSize) + 4, Y: tickSize + 1})
	l.taken = append(l.taken, place)
	if !isBeside(place, point) && leader.Width > 0 {
		c.Line(leader, point, nearestIn(place, point))
	}
	c.Write(Text{At: r2.Vec{X: place.Center().X, Y: place.Max.Y - 3}, Text: name, Size: tickSize, Anchor: Middle, Halo: true})
}

// place tries ever wider rings around the point. If all are full, the name covers something.
func (l *labeller) place(point, size r2.Vec) r2.Box {
	const firstRing, ringStep, directions = 6, 6, 24
	around := func(distance, angle float64) r2.Box {
		sin, cos := math.Sincos(angle)
		stretch := max(math.Abs(sin), math.Abs(cos)) // so that the rings are rectangles, as the name is
		centre := r2.Add(point, r2.Vec{X: cos / stretch * (distance + size.X/2), Y: sin / stretch * (distance + size.Y/2)})
		return r2.Box{Min: r2.Sub(centre, r2.Scale(0.5, size)), Max: r2.Add(centre, r2.Scale(0.5, size))}
	}
	for distance := float64(firstRing); distance < l.area.Size().X; distance += ringStep {
		for i := range directions {
			if box := around(distance, 2*math.Pi*float64(i)/directions); l.isFree(box) && !l.misleads(box, point) {
				return box
			}
		}
	}
	return around(firstRing, 0)
}

// misleads tells whether a name there would seem to be another dot's.
func (l *labeller) misleads(box r2.Box, own r2.Vec) bool {
	return slices.ContainsFunc(l.dots, func(dot r2.Vec) bool { return dot != own && isBeside(box, dot) })
}

func isBeside(box r2.Box, point r2.Vec) bool {
	const reach = 11
	return r2.Norm(r2.Sub(nearestIn(box, point), point)) <= reach
}

func nearestIn(box r2.Box, point r2.Vec) r2.Vec {
	return r2.Vec{X: min(max(point.X, box.Min.X), box.Max.X), Y: min(max(point.Y, box.Min.Y), box.Max.Y)}
}

func (l *labeller) isFree(box r2.Box) bool {
	for _, other := range l.taken {
		if box.Min.X < other.Max.X && other.Min.X < box.Max.X && box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y {
			return false
		}
	}
	return l.area.Contains(box.Min) && l.area.Contains(box.Max)
}
