package figure_test

import (
	"bytes"
	"compress/zlib"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"ndnlab/analysis/internal/figure"
)

// pointsIn returns the coordinates that a pattern's two groups find.
func pointsIn(t *testing.T, text []byte, pattern string) []r2.Vec {
	t.Helper()
	var points []r2.Vec
	for _, match := range regexp.MustCompile(pattern).FindAllSubmatch(text, -1) {
		x, errX := strconv.ParseFloat(string(match[1]), 64)
		y, errY := strconv.ParseFloat(string(match[2]), 64)
		if errX != nil || errY != nil {
			t.Fatalf("%q is not a point", match[0])
		}
		points = append(points, r2.Vec{X: x, Y: y})
	}
	return points
}

// pageOf returns the drawing operators of a canvas's PDF, which are its first stream.
func pageOf(t *testing.T, c *figure.Canvas) []byte {
	t.Helper()
	var pdf bytes.Buffer
	if err := c.WritePDF(&pdf); err != nil {
		t.Fatal(err)
	}
	_, stream, _ := bytes.Cut(pdf.Bytes(), []byte("stream\n"))
	inflated, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		t.Fatal(err)
	}
	page, err := io.ReadAll(inflated)
	if err != nil {
		t.Fatal(err)
	}
	return page
}

// The report's tests read values off the SVG. This one carries their findings over to the PDF.
func TestPDFHasTheGeometryOfTheSVG(t *testing.T) {
	style := figure.SeriesStyle(1) // its marks are polygons
	points := []figure.Point{{X: 1, Y: 0.2, Margin: 0.02}, {X: 2, Y: 0.7, Margin: 0.1}, {X: 5, Y: 0.4, Margin: 0.05}}
	canvas := figure.Panels("",
		figure.Lines{Curves: []figure.Curve{{Name: "curve", Style: style, Points: points}}},
		figure.Bars{Bars: []figure.Bar{{Name: "bar", Style: style, Value: 3, Margin: 0.5}}})
	svg, page := canvas.SVG(), pageOf(t, canvas)

	// A PDF's Y grows upward.
	height := canvas.Box.Size().Y
	const rounding = 0.06
	sameHeight := func(inSVG, inPDF r2.Vec) bool { return math.Abs(inSVG.Y-(height-inPDF.Y)) <= rounding }
	samePlace := func(inSVG, inPDF r2.Vec) bool {
		return sameHeight(inSVG, inPDF) && math.Abs(inSVG.X-inPDF.X) <= rounding
	}

	want := pointsIn(t, svg, `(?: |x[12]=")([\d.]+)(?:,|" y[12]=")([\d.]+)`)
	got := pointsIn(t, page, `([\d.]+) ([\d.]+) [ml]\n`)
	if len(want) == 0 || !slices.EqualFunc(want, got, samePlace) {
		t.Errorf("the SVG's shapes have the corners\n%v, and the PDF's\n%v", want, got)
	}

	// A PDF has no anchors, so its texts start further left.
	want = pointsIn(t, svg, `<text x="([\d.]+)" y="([\d.]+)"`)
	got = pointsIn(t, page, `BT ([\d.]+) ([\d.]+) Td`)
	if len(want) == 0 || !slices.EqualFunc(want, got, sameHeight) {
		t.Errorf("the SVG's texts are at\n%v, and the PDF's at\n%v", want, got)
	}
}
