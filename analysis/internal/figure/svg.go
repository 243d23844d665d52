package figure

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/color"
	"strings"
)

type svgWriter struct{ bytes.Buffer }

// SVG returns an svg element that is a whole file, and that a page can hold any number of.
func (c *Canvas) SVG() []byte {
	var w svgWriter
	x, y, width, height := c.Box.Min.X, c.Box.Min.Y, c.Box.Size().X, c.Box.Size().Y
	fmt.Fprintf(&w, `<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="%.0f %.0f %.0f %.0f" width="%.0f" height="%.0f"`, x, y, width, height, width, height)
	fmt.Fprintf(&w, ` font-family="Liberation Sans,Arial,Helvetica,sans-serif" fill="%s" stroke-linejoin="round">%s`+"\n", hex(RGB(inkRGB)), title(c.Title))
	fmt.Fprintf(&w, `<rect x="%.0f" y="%.0f" width="%.0f" height="%.0f" fill="#fff"/>`+"\n", x, y, width, height)
	for _, s := range c.shapes {
		s.svg(&w)
	}
	w.WriteString("</svg>\n")
	return w.Bytes()
}

func (p path) svg(w *svgWriter) {
	if len(p.points) == 2 {
		fmt.Fprintf(w, `<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f"`, p.points[0].X, p.points[0].Y, p.points[1].X, p.points[1].Y)
		w.finish("line", p.Paint)
		return
	}
	w.WriteString(`<path d="M`)
	for _, point := range p.points {
		fmt.Fprintf(w, " %.1f,%.1f", point.X, point.Y)
	}
	if p.closed {
		w.WriteByte('Z')
	}
	w.WriteByte('"')
	w.finish("path", p.Paint)
}

func (c circle) svg(w *svgWriter) {
	fmt.Fprintf(w, `<circle cx="%.1f" cy="%.1f" r="%.1f"`, c.centre.X, c.centre.Y, c.radius)
	w.finish("circle", c.Paint)
}

func (w *svgWriter) finish(element string, p Paint) {
	fmt.Fprintf(w, ` fill="%s"`, hex(p.Fill))
	if p.Fill.A > 0 && p.Fill.A < 255 {
		fmt.Fprintf(w, ` fill-opacity="%.2f"`, float64(p.Fill.A)/255)
	}
	if p.Stroke.A > 0 {
		fmt.Fprintf(w, ` stroke="%s" stroke-width="%.1f"`, hex(p.Stroke), p.Width)
	}
	if len(p.Dash) > 0 {
		fmt.Fprintf(w, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(p.Dash), "[]"))
	}
	fmt.Fprintf(w, ">%s</%s>\n", title(p.Tooltip), element)
}

func (t Text) svg(w *svgWriter) {
	fmt.Fprintf(w, `<text x="%.1f" y="%.1f" font-size="%g" text-anchor="%s"`, t.At.X, t.At.Y, t.Size, [...]string{"start", "middle", "end"}[t.Anchor])
	if t.Upright {
		fmt.Fprintf(w, ` transform="rotate(-90 %.1f %.1f)"`, t.At.X, t.At.Y)
	}
	if t.Halo {
		w.WriteString(` stroke="#fff" stroke-width="3" paint-order="stroke"`)
	}
	fmt.Fprintf(w, ">%s</text>\n", escape(t.Text))
}

func hex(c color.NRGBA) string {
	if c.A == 0 {
		return "none"
	}
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}

func title(text string) string {
	if text == "" {
		return ""
	}
	return "<title>" + escape(text) + "</title>"
}

func escape(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder does not fail
	return out.String()
}
