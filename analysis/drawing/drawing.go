// Package drawing lays out a network and draws it. The same graph always gives the
// same picture.
package drawing

import (
	"image/color"
	"math"
)

// Graph is what to draw.
type Graph struct {
	Title string // for screen readers
	Nodes []Node
	Links []Link
	// NodeLegend and LinkLegend say what the values are, such as "hits".
	NodeLegend, LinkLegend string
}

// Node is a router.
type Node struct {
	Label string
	Place *Place // nil if unknown
	Mark
}

// Link joins two nodes, by their index.
type Link struct {
	A, B int
	Mark
}

// Mark is how a node or link looks. The zero value is plain.
type Mark struct {
	// Value sets the size and the shade, on a scale from 0 to the largest of its kind.
	Value *float64
	// Colour, if set, replaces the shade.
	Colour  color.Color
	Tooltip string
}

// Place is where a node stands. Y grows upward.
type Place struct {
	X, Y float64
	// OnEarth says that X is a longitude and Y a latitude, in degrees.
	OnEarth bool
}

// A scale turns the values of nodes, or of links, into sizes and shades.
type scale struct {
	plain, low, high color.NRGBA
	largest          float64
	used             bool
}

func (m Mark) value() (float64, bool) {
	if m.Value == nil || math.IsNaN(*m.Value) || math.IsInf(*m.Value, 0) {
		return 0, false
	}
	return max(*m.Value, 0), true
}

func (s *scale) include(m Mark) {
	if v, ok := m.value(); ok {
		s.largest, s.used = max(s.largest, v), true
	}
}

// share is from 0 to 1.
func (s *scale) share(m Mark) float64 {
	if v, ok := m.value(); ok && s.largest > 0 {
		return v / s.largest
	}
	return 0
}

func (s *scale) colour(m Mark) color.NRGBA {
	if m.Colour != nil {
		return color.NRGBAModel.Convert(m.Colour).(color.NRGBA)
	}
	if _, ok := m.value(); !ok {
		return s.plain
	}
	return s.shade(s.share(m))
}

func (s *scale) shade(share float64) color.NRGBA {
	mix := func(low, high uint8) uint8 { return uint8(math.Round(float64(low)*(1-share) + float64(high)*share)) }
	return color.NRGBA{mix(s.low.R, s.high.R), mix(s.low.G, s.high.G), mix(s.low.B, s.high.B), 255}
}
