package figure

import (
	"bytes"
	"io"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/gonum/spatial/r2"
)

type pdfWriter struct {
	*fpdf.Fpdf
	origin r2.Vec
}

// WritePDF writes one page of the picture's size, a point to the pixel, with its font embedded.
func (c *Canvas) WritePDF(out io.Writer) error {
	w := pdfWriter{fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: c.Box.Size().X, Ht: c.Box.Size().Y}}), c.Box.Min}
	// Map order and the clock would otherwise reach the file.
	w.SetCatalogSort(true)
	w.SetCreationDate(time.Unix(0, 0).UTC())
	w.SetModificationDate(time.Unix(0, 0).UTC())
	w.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF)) // subsetting writes to it
	w.SetFont("sans", "", labelSize)
	w.SetAutoPageBreak(false, 0)
	w.AddPage()
	w.SetLineJoinStyle("round")
	ink := RGB(inkRGB)
	w.SetTextColor(int(ink.R), int(ink.G), int(ink.B))
	for _, s := range c.shapes {
		s.pdf(&w)
	}
	return w.Output(out)
}

// paint sets the colours and passes on the operator that uses them.
func (w *pdfWriter) paint(p Paint, draw func(style string)) {
	style := ""
	if p.Fill.A > 0 {
		style = "F"
		w.SetFillColor(int(p.Fill.R), int(p.Fill.G), int(p.Fill.B))
		if p.Fill.A < 255 {
			w.SetAlpha(float64(p.Fill.A)/255, "Normal")
			defer w.SetAlpha(1, "Normal")
		}
	}
	if p.Stroke.A > 0 {
		style += "D"
		w.SetDrawColor(int(p.Stroke.R), int(p.Stroke.G), int(p.Stroke.B))
		w.SetLineWidth(p.Width)
		w.SetDashPattern(p.Dash, 0)
	}
	draw(style)
}

func (p path) pdf(w *pdfWriter) {
	w.paint(p.Paint, func(style string) {
		w.MoveTo(p.points[0].X-w.origin.X, p.points[0].Y-w.origin.Y)
		for _, point := range p.points[1:] {
			w.LineTo(point.X-w.origin.X, point.Y-w.origin.Y)
		}
		if p.closed {
			w.ClosePath()
		}
		w.DrawPath(style)
	})
}

func (c circle) pdf(w *pdfWriter) {
	w.paint(c.Paint, func(style string) { w.Circle(c.centre.X-w.origin.X, c.centre.Y-w.origin.Y, c.radius, style) })
}

func (t Text) pdf(w *pdfWriter) {
	text := strings.Map(func(r rune) rune {
		if glyph, _ := typeface().GlyphIndex(nil, r); glyph == 0 || r > 0xffff {
			return '?'
		}
		return r
	}, t.Text)
	at := r2.Sub(t.At, w.origin)
	if t.Upright {
		w.TransformBegin()
		defer w.TransformEnd()
		w.TransformRotate(90, at.X, at.Y)
	}
	w.SetFontSize(t.Size)
	at.X -= float64(t.Anchor) / 2 * textWidth(text, t.Size)
	if t.Halo {
		w.paint(Paint{Stroke: RGB(0xffffff), Width: 3}, func(string) {
			w.SetTextRenderingMode(1) // the outline alone
			w.Text(at.X, at.Y, text)
			w.SetTextRenderingMode(0)
		})
	}
	w.Text(at.X, at.Y, text)
}
