package drawing

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"

	"ndnlab/analysis/internal/figure"
)

const (
	nodeRadius   = 6
	margin       = 20
	legendHeight = 24
	legendSteps  = 5
)

// SVG returns an svg element that is a whole file, and that a page can hold any number of.
func SVG(g Graph) []byte { return Pictures(g)[0].SVG() }

// Pictures draws one network with different marks, all in one layout and to one scale.
// Nodes go where their places say; without those, a grid is drawn as a grid, a tree in levels,
// and any other graph by forces.
func Pictures(graphs ...Graph) []*figure.Canvas {
	s := sheet{
		nodes: scale{plain: figure.RGB(0x2f6fb3), low: figure.RGB(0xdeebf7), high: figure.RGB(0x08306b)},
		links: scale{plain: figure.RGB(0xa0a8b2), low: figure.RGB(0xfacda0), high: figure.RGB(0xa63603)},
		at:    layout(graphs[0]),
	}
	for _, g := range graphs {
		for _, n := range g.Nodes {
			s.nodes.include(n.Mark)
		}
		for _, l := range g.Links {
			s.links.include(l.Mark)
		}
	}
	var extent []r2.Vec
	radii := make([]float64, len(s.at))
	for i := range radii {
		for _, g := range graphs {
			radii[i] = max(radii[i], s.radius(g.Nodes[i]))
		}
		box := around(s.at[i], r2.Vec{X: radii[i], Y: radii[i]})
		extent = append(extent, box.Min, box.Max)
	}
	if slices.ContainsFunc(graphs[0].Nodes, func(n Node) bool { return n.Label != "" }) {
		s.labels = placeLabels(graphs[0], s.at, radii)
	}
	for _, l := range s.labels {
		extent = append(extent, l.box.Min, l.box.Max)
	}
	s.box = bounds(extent)
	pictures := make([]*figure.Canvas, len(graphs))
	for i, g := range graphs {
		pictures[i] = s.draw(g)
	}
	return pictures
}

// A sheet is what the pictures of one network share.
type sheet struct {
	nodes, links scale
	at           []r2.Vec
	labels       []label
	box          r2.Box
}

func (s *sheet) radius(n Node) float64 { return nodeRadius * math.Sqrt(1+3*s.nodes.share(n.Mark)) }

func (s *sheet) draw(g Graph) *figure.Canvas {
	c := &figure.Canvas{Title: g.Title, Box: s.box}
	for _, l := range g.Links {
		c.Line(figure.Paint{Stroke: s.links.colour(l.Mark), Width: 1.3 + 5*s.links.share(l.Mark), Tooltip: l.Tooltip}, s.at[l.A], s.at[l.B])
	}
	for i, n := range g.Nodes {
		c.Circle(figure.Paint{Fill: s.nodes.colour(n.Mark), Stroke: figure.RGB(0x1d3a5c), Width: 1, Tooltip: cmp.Or(n.Tooltip, n.Label)}, s.at[i], s.radius(n))
	}
	for _, l := range s.labels {
		at := r2.Add(l.box.Center(), r2.Vec{X: -l.side.X * l.box.Size().X / 2, Y: 0.35 * fontSize})
		c.Write(figure.Text{At: at, Text: l.text, Size: fontSize, Anchor: figure.Middle - figure.Anchor(l.side.X), Halo: true})
	}
	s.nodes.legend(c, cmp.Or(g.NodeLegend, "routers"))
	s.links.legend(c, cmp.Or(g.LinkLegend, "links"))
	c.Box = around(c.Box.Center(), r2.Add(r2.Scale(0.5, c.Box.Size()), r2.Vec{X: margin, Y: margin}))
	return c
}

// legend draws the scale under the picture, if it is used, and makes room for it.
func (s *scale) legend(c *figure.Canvas, caption string) {
	if !s.used {
		return
	}
	zoom := max(1, c.Box.Size().X/1000) // a large picture is seen reduced
	x, y := c.Box.Min.X, c.Box.Max.Y+zoom*legendHeight
	for step := range legendSteps {
		c.Rect(figure.Paint{Fill: s.shade(float64(step) / (legendSteps - 1))}, r2.Vec{X: x, Y: y - zoom*10}, r2.Vec{X: x + zoom*16, Y: y})
		x += zoom * 16
	}
	largest := strconv.FormatFloat(s.largest, 'g', 3, 64)
	if s.largest >= 100 {
		largest = strconv.FormatFloat(s.largest, 'f', 0, 64)
	}
	caption += ": 0 to " + largest
	c.Write(figure.Text{At: r2.Vec{X: x + 8, Y: y}, Text: caption, Size: math.Round(zoom * fontSize)})
	c.Box.Max = r2.Vec{X: max(c.Box.Max.X, x+8+zoom*textWidth(caption)), Y: y}
}
