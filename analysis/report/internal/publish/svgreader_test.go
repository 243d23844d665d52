package publish_test

import (
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

// This file reads a figure as a person does: the frame bounds a panel, the labelled grid
// lines give its scales, and the legend names its colours. It shares no code with the drawing.

const (
	frameColour = "#6b737c"
	gridColour  = "#e3e6ea"
	// slack is in pixels. The SVG rounds to a tenth of one, both the shapes and the ticks.
	slack = 0.3
)

// element is a child of the svg element.
type element struct {
	XMLName xml.Name
	X       float64 `xml:"x,attr"`
	Y       float64 `xml:"y,attr"`
	X1      float64 `xml:"x1,attr"`
	Y1      float64 `xml:"y1,attr"`
	X2      float64 `xml:"x2,attr"`
	Y2      float64 `xml:"y2,attr"`
	CX      float64 `xml:"cx,attr"`
	CY      float64 `xml:"cy,attr"`
	Path    string  `xml:"d,attr"`
	Fill    string  `xml:"fill,attr"`
	Opacity float64 `xml:"fill-opacity,attr"` // zero if opaque
	Stroke  string  `xml:"stroke,attr"`
	Dash    string  `xml:"stroke-dasharray,attr"`
	Tooltip string  `xml:"title"`
	Text    string  `xml:",chardata"`

	points []r2.Vec
}

func (e element) readPoints(t *testing.T) []r2.Vec {
	t.Helper()
	switch e.XMLName.Local {
	case "line":
		return []r2.Vec{{X: e.X1, Y: e.Y1}, {X: e.X2, Y: e.Y2}}
	case "circle":
		return []r2.Vec{{X: e.CX, Y: e.CY}}
	case "text":
		return []r2.Vec{{X: e.X, Y: e.Y}}
	}
	var points []r2.Vec
	for _, pair := range strings.Fields(strings.Trim(e.Path, "MZ")) {
		var p r2.Vec
		if _, err := fmt.Sscanf(pair, "%f,%f", &p.X, &p.Y); err != nil {
			t.Fatalf("the path %q: %v", e.Path, err)
		}
		points = append(points, p)
	}
	return points
}

func (e element) centre() r2.Vec {
	var sum r2.Vec
	for _, p := range e.points {
		sum = r2.Add(sum, p)
	}
	return r2.Scale(1/float64(len(e.points)), sum)
}

func (e element) isLine() bool { return e.Fill == "none" }

func (e element) isMark() bool { return e.Tooltip != "" && !e.isLine() && e.Opacity == 0 }

func filter(elements []element, keep func(element) bool) []element {
	return slices.DeleteFunc(slices.Clone(elements), func(e element) bool { return !keep(e) })
}

// only returns the one element that matches.
func only(t *testing.T, what string, elements []element, matches func(element) bool) element {
	t.Helper()
	found := filter(elements, matches)
	if len(found) != 1 {
		t.Fatalf("%s: found %d, want one", what, len(found))
	}
	return found[0]
}

// inside reports whether a point lies in a box, or on its edge.
func inside(p r2.Vec, box r2.Box) bool {
	return p.X >= box.Min.X-slack && p.X <= box.Max.X+slack && p.Y >= box.Min.Y-slack && p.Y <= box.Max.Y+slack
}

func near(a, b r2.Vec) bool { return math.Abs(a.X-b.X) <= slack && math.Abs(a.Y-b.Y) <= slack }

// svgFigure is a whole file.
type svgFigure struct {
	t             *testing.T
	texts, shapes []element
	panels        []svgPanel
}

// svgPanel is one chart of a figure.
type svgPanel struct {
	*svgFigure
	area   r2.Box
	x, y   svgAxis
	title  string
	inArea []element // the shapes but for the grid and the frame
}

// svgAxis has its ticks in the order of reading: rightward, or upward.
type svgAxis struct {
	label  string
	texts  []string
	pixels []float64
	start  float64 // the pixel at which the frame begins
}

func readFigure(t *testing.T, svg []byte) *svgFigure {
	t.Helper()
	var root struct {
		Elements []element `xml:",any"`
	}
	if err := xml.Unmarshal(svg, &root); err != nil {
		t.Fatal(err)
	}
	f := &svgFigure{t: t}
	for _, e := range root.Elements {
		e.points = e.readPoints(t)
		if e.XMLName.Local == "text" {
			f.texts = append(f.texts, e)
		} else if len(e.points) > 0 {
			f.shapes = append(f.shapes, e)
		}
	}
	for _, e := range f.shapes {
		if e.Stroke == frameColour && e.Dash == "" {
			f.panels = append(f.panels, f.readPanel(r2.Box{Min: e.points[0], Max: e.points[2]}))
		}
	}
	return f
}

// textIn returns the text that is anchored in a box, or "".
func (f *svgFigure) textIn(left, top, right, bottom float64) string {
	for _, e := range f.texts {
		if inside(e.centre(), r2.NewBox(left, top, right, bottom)) {
			return e.Text
		}
	}
	return ""
}

func (f *svgFigure) readPanel(area r2.Box) svgPanel {
	left, top, bottom, middle := area.Min.X, area.Min.Y, area.Max.Y, area.Center()
	p := svgPanel{svgFigure: f, area: area, title: f.textIn(left, top-15, left, top)}
	p.x = svgAxis{start: left, label: f.textIn(middle.X, bottom+25, middle.X, bottom+45)}
	p.y = svgAxis{start: bottom, label: f.textIn(left-60, middle.Y, left-30, middle.Y)}

	var vertical, horizontal []float64
	for _, e := range f.shapes {
		switch {
		case !inside(e.centre(), area) || e.Stroke == frameColour && e.Dash == "":
			continue
		case e.Stroke != gridColour:
			p.inArea = append(p.inArea, e)
		case e.X1 == e.X2:
			vertical = append(vertical, e.X1)
		default:
			horizontal = append(horizontal, e.Y1)
		}
	}
	slices.Sort(vertical)
	for _, x := range vertical {
		p.x.pixels = append(p.x.pixels, x)
		p.x.texts = append(p.x.texts, f.textIn(x, bottom+5, x, bottom+24))
	}
	slices.Sort(horizontal)
	for _, y := range slices.Backward(horizontal) {
		p.y.pixels = append(p.y.pixels, y)
		p.y.texts = append(p.y.texts, p.textBeside(y))
	}
	return p
}

// textBeside returns the text to the left of the frame at a height: a tick's, or a bar's name.
func (p svgPanel) textBeside(y float64) string {
	return p.textIn(p.area.Min.X-12, y, p.area.Min.X-1, y+6)
}

// panel returns the one with a title that has the label on an axis.
func (f *svgFigure) panel(title, label string) svgPanel {
	f.t.Helper()
	var known []string
	for _, p := range f.panels {
		if p.title == title && (p.x.label == label || p.y.label == label) {
			return p
		}
		known = append(known, fmt.Sprintf("%q: %q by %q", p.title, p.y.label, p.x.label))
	}
	f.t.Fatalf("no panel %q shows %q; there are %s", title, label, known)
	return svgPanel{}
}

// swatch returns the shapes that the legend shows before a name.
func (f *svgFigure) swatch(name string) []element {
	f.t.Helper()
	bottom := f.panels[len(f.panels)-1].area.Max.Y
	key := only(f.t, name+" in the legend", f.texts, func(e element) bool { return e.Text == name && e.Y > bottom })
	before := r2.NewBox(key.X-40, key.Y-9, key.X, key.Y)
	return filter(f.shapes, func(e element) bool { return inside(e.centre(), before) })
}

// values reads the ticks as numbers, which must grow in the order of reading.
func (a svgAxis) values(t *testing.T) []float64 {
	t.Helper()
	exponents := strings.NewReplacer("k", "e3", "M", "e6", "G", "e9", "T", "e12")
	var values []float64
	for _, text := range a.texts {
		value, err := strconv.ParseFloat(exponents.Replace(text), 64)
		if err != nil {
			t.Fatalf("the axis %q has the ticks %q", a.label, a.texts)
		}
		values = append(values, value)
	}
	if len(values) < 2 || !slices.IsSorted(values) {
		t.Fatalf("the axis %q must grow rightward or upward, but has the ticks %q", a.label, a.texts)
	}
	return values
}

// isLog relies on linear ticks being multiples of their step, of which none is ten times the last.
func (a svgAxis) isLog(t *testing.T) bool {
	t.Helper()
	values := a.values(t)
	return values[0] > 0 && values[1] > 9*values[0]
}

// scale returns where a value belongs by the first and the last tick. The others must agree.
func (a svgAxis) scale(t *testing.T) func(float64) float64 {
	t.Helper()
	values, isLog := a.values(t), a.isLog(t)
	last := len(values) - 1
	pixel := func(value float64) float64 {
		share := (value - values[0]) / (values[last] - values[0])
		if isLog {
			if value <= 0 {
				return a.start
			}
			share = math.Log(value/values[0]) / math.Log(values[last]/values[0])
		}
		return a.pixels[0] + share*(a.pixels[last]-a.pixels[0])
	}
	for i, value := range values {
		if math.Abs(pixel(value)-a.pixels[i]) > slack {
			t.Fatalf("the axis %q has its ticks %q at %v", a.label, a.texts, a.pixels)
		}
	}
	return pixel
}
