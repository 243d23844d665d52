package drawing

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	nodeRadius   = 6
	margin       = 20
	legendHeight = 24
	legendSteps  = 5
)

// SVG returns an svg element that is a whole file, and that a page can hold any number of.
// Nodes go where their places say; without those, a grid is drawn as a grid, a tree in levels,
// and any other graph by forces.
func SVG(g Graph) []byte {
	nodes := scale{plain: color.RGBA{47, 111, 179, 255}, low: color.RGBA{222, 235, 247, 255}, high: color.RGBA{8, 48, 107, 255}}
	links := scale{plain: color.RGBA{160, 168, 178, 255}, low: color.RGBA{250, 205, 160, 255}, high: color.RGBA{166, 54, 3, 255}}
	for _, n := range g.Nodes {
		nodes.include(n.Mark)
	}
	for _, l := range g.Links {
		links.include(l.Mark)
	}
	at, radii := layout(g), make([]float64, len(g.Nodes))
	var extent []r2.Vec
	for i, n := range g.Nodes {
		radii[i] = nodeRadius * math.Sqrt(1+3*nodes.share(n.Mark))
		box := around(at[i], r2.Vec{X: radii[i], Y: radii[i]})
		extent = append(extent, box.Min, box.Max)
	}
	labels := placeLabels(g, at, radii)
	for _, l := range labels {
		extent = append(extent, l.box.Min, l.box.Max)
	}

	var body bytes.Buffer
	body.WriteString(`<g stroke-linecap="round">` + "\n")
	for _, l := range g.Links {
		fmt.Fprintf(&body, `<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" stroke="%s" stroke-width="%.1f">%s</line>`+"\n",
			at[l.A].X, at[l.A].Y, at[l.B].X, at[l.B].Y, links.colour(l.Mark), 1.3+5*links.share(l.Mark), title(l.Tooltip))
	}
	body.WriteString("</g>\n" + `<g stroke="#1d3a5c">` + "\n")
	for i, n := range g.Nodes {
		fmt.Fprintf(&body, `<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s">%s</circle>`+"\n",
			at[i].X, at[i].Y, radii[i], nodes.colour(n.Mark), title(cmp.Or(n.Tooltip, n.Label)))
	}
	body.WriteString("</g>\n" + `<g stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke">` + "\n")
	for _, l := range labels {
		anchor := [...]string{"end", "middle", "start"}[int(l.side.X)+1]
		fmt.Fprintf(&body, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`+"\n",
			l.box.Center().X-l.side.X*l.box.Size().X/2, l.box.Center().Y+0.35*fontSize, anchor, escape(l.text))
	}
	body.WriteString("</g>\n")
	extent = append(extent, nodes.legend(&body, cmp.Or(g.NodeLegend, "routers"), bounds(extent)))
	extent = append(extent, links.legend(&body, cmp.Or(g.LinkLegend, "links"), bounds(extent)))

	box := bounds(extent)
	x, y, width, height := box.Min.X-margin, box.Min.Y-margin, box.Size().X+2*margin, box.Size().Y+2*margin
	var out bytes.Buffer
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="%.0f %.0f %.0f %.0f" width="%.0f" height="%.0f"`, x, y, width, height, width, height)
	fmt.Fprintf(&out, ` font-family="sans-serif" font-size="%d" fill="#1b1f24">%s`+"\n", fontSize, title(g.Title))
	fmt.Fprintf(&out, `<rect x="%.0f" y="%.0f" width="%.0f" height="%.0f" fill="#fff"/>`+"\n%s</svg>\n", x, y, width, height, body.Bytes())
	return out.Bytes()
}

// legend writes the scale under the picture, if it is used, and returns the far corner of both.
func (s *scale) legend(out *bytes.Buffer, caption string, picture r2.Box) r2.Vec {
	if !s.used {
		return picture.Max
	}
	x, y := picture.Min.X, picture.Max.Y+legendHeight
	for step := range legendSteps {
		fmt.Fprintf(out, `<rect x="%.1f" y="%.1f" width="16" height="10" fill="%s"/>`, x, y-10, s.shade(float64(step)/(legendSteps-1)))
		x += 16
	}
	largest := strconv.FormatFloat(s.largest, 'g', 3, 64)
	if s.largest >= 100 {
		largest = strconv.FormatFloat(s.largest, 'f', 0, 64)
	}
	caption += ": 0 to " + largest
	fmt.Fprintf(out, `<text x="%.1f" y="%.1f">%s</text>`+"\n", x+8, y, escape(caption))
	return r2.Vec{X: x + 8 + textWidth(caption), Y: y}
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
