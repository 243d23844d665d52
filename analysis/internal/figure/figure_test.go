package figure

import (
	"bytes"
	"encoding/xml"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   []string
	}{
		{Axis{}, []float64{0.11, 0.38}, []string{"0.10", "0.15", "0.20", "0.25", "0.30", "0.35", "0.40"}},
		{Axis{}, []float64{0, 1.9e6}, []string{"0", "0.5M", "1.0M", "1.5M", "2.0M"}},
		{Axis{Whole: true}, []float64{1, 2}, []string{"1", "2"}},
		{Axis{Share: true}, []float64{0, 2.5}, []string{"0.0", "0.2", "0.4", "0.6", "0.8", "1.0"}},
		{Axis{Log: true}, []float64{0, 0.1, 100}, []string{"0.1", "1", "10", "100"}},
	} {
		var got []string
		for _, tick := range c.axis.fit(c.values).ticks {
			got = append(got, tick.text)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%v: got %v, want %v", c.values, got, c.want)
		}
	}
}

func TestAnyChartIsWellFormedAndRepeatable(t *testing.T) {
	number := rapid.Map(rapid.Float64Range(0, 1e12), func(v float64) float64 { return math.Round(v*1e6) / 1e6 })
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.OneOf(rapid.String(), rapid.Just("</text><b>&)\\😀")).Draw(t, "name")
		curve := Curve{Name: name, Style: SeriesStyle(rapid.IntRange(0, 30).Draw(t, "style"))}
		for range rapid.IntRange(0, 5).Draw(t, "points") {
			curve.Points = append(curve.Points, Point{number.Draw(t, "x"), number.Draw(t, "y"), number.Draw(t, "margin")})
		}
		c := Panels(name, Lines{Title: name, X: Axis{Log: rapid.Bool().Draw(t, "log")}, Curves: []Curve{curve}},
			Bars{Bars: []Bar{{Name: name, Style: curve.Style, Value: number.Draw(t, "bar")}}})
		svg := c.SVG()
		if err := xml.Unmarshal(svg, new(struct{})); err != nil || bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("<b>")) {
			t.Fatalf("%v\n%s", err, svg)
		}
		var first, second bytes.Buffer
		if err := c.WritePDF(&first); err != nil || c.WritePDF(&second) != nil || !bytes.Equal(first.Bytes(), second.Bytes()) {
			t.Fatalf("the PDF failed or varies: %v", err)
		}
	})
}

func TestOnlyANoteShadesAChart(t *testing.T) {
	chart := Lines{X: Axis{Names: []string{"lru", "lfu"}}}
	if bytes.Contains(Panels("", chart).SVG(), []byte("#f0f1f3")) {
		t.Error("a chart with no note is shaded")
	}
	chart.Shaded = Note{X: 1}
	if !bytes.Contains(Panels("", chart).SVG(), []byte("#f0f1f3")) {
		t.Error("the note is not shaded")
	}
}
