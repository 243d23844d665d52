// Package figure draws charts as SVG and PDF. The same input always gives the same bytes.
//
// It writes PDF through fpdf rather than gonum/plot, which parses its fonts when a program
// starts: this binary is also every router. Nothing here runs before the first figure.
package figure

import (
	"image/color"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/gonum/spatial/r2"
)

// Canvas is a picture on white, in pixels, with Y growing downward.
type Canvas struct {
	Title  string // for screen readers
	Box    r2.Box
	shapes []shape
}

type shape interface {
	svg(*svgWriter)
	pdf(*pdfWriter)
}

// Paint is how a shape looks. A colour that is left out is not painted.
type Paint struct {
	Fill, Stroke color.NRGBA
	Width        float64
	Dash         []float64
	Tooltip      string
}

// Anchor says which part of a text lies at its position.
type Anchor int

// The anchors of a text.
const (
	Start Anchor = iota
	Middle
	End
)

// Text is one line. At is on its baseline.
type Text struct {
	At      r2.Vec
	Text    string
	Size    float64
	Anchor  Anchor
	Upright bool // read from bottom to top
	Halo    bool // edged in white, to be read over lines
}

type path struct {
	points []r2.Vec
	closed bool
	Paint
}

type circle struct {
	centre r2.Vec
	radius float64
	Paint
}

// RGB returns the opaque colour 0xRRGGBB.
func RGB(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

const inkRGB = 0x1b1f24

// Line joins points.
func (c *Canvas) Line(p Paint, points ...r2.Vec) {
	if len(points) > 1 {
		c.shapes = append(c.shapes, path{points, false, p})
	}
}

func (c *Canvas) polygon(p Paint, points ...r2.Vec) {
	c.shapes = append(c.shapes, path{points, true, p})
}

// Rect draws the rectangle between two corners.
func (c *Canvas) Rect(p Paint, a, b r2.Vec) {
	c.polygon(p, a, r2.Vec{X: b.X, Y: a.Y}, b, r2.Vec{X: a.X, Y: b.Y})
}

// Circle draws a circle.
func (c *Canvas) Circle(p Paint, centre r2.Vec, radius float64) {
	c.shapes = append(c.shapes, circle{centre, radius, p})
}

// Write draws a text.
func (c *Canvas) Write(t Text) {
	t.Text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, t.Text)
	c.shapes = append(c.shapes, t)
}

// typeface has the widths of Arial and Helvetica, which viewers of the SVG fall back on.
var typeface = sync.OnceValue(func() *sfnt.Font {
	f, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // it is compiled in
	}
	return f
})

// fallbackWidth is how much wider a text is in DejaVu Sans, for viewers that have none of those.
const fallbackWidth = 1.17

func textWidth(text string, size float64) (width float64) {
	const em = 1000
	var buffer sfnt.Buffer
	for _, r := range text {
		advance := fixed.I(em)
		if glyph, _ := typeface().GlyphIndex(&buffer, r); glyph != 0 {
			advance, _ = typeface().GlyphAdvance(&buffer, glyph, fixed.I(em), font.HintingNone)
		}
		width += float64(advance.Round()) * size / em
	}
	return width
}

// fit shortens a text in the middle, as names often differ at their ends.
func fit(text string, size, room float64) string {
	runes := []rune(text)
	for keep := min(len(runes), 200) / 2; keep > 0 && fallbackWidth*textWidth(text, size) > room; keep-- {
		text = string(runes[:keep]) + "…" + string(runes[len(runes)-keep+1:])
	}
	return text
}
