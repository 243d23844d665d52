package figure

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

func TestNamesOfCrowdedDotsDoNotOverlap(t *testing.T) {
	chart := Scatter{X: Axis{Cover: []float64{0, 10}}, Y: Axis{Cover: []float64{0, 1}}}
	for i := range 19 {
		at := r2.Vec{X: 9.9 - 0.01*float64(i), Y: 0.99}
		chart.Dots = append(chart.Dots, Dot{Name: fmt.Sprint("scheme ", i), Style: SeriesStyle(i), At: at, From: at})
	}
	c := Panels("", chart)
	var names []Text
	for _, s := range c.shapes {
		if text, ok := s.(Text); ok && text.Halo {
			names = append(names, text)
		}
	}
	if len(names) != len(chart.Dots) {
		t.Fatalf("%d names for %d dots", len(names), len(chart.Dots))
	}
	for i, a := range names {
		half := textWidth(a.Text, a.Size) / 2
		if a.At.X+half > c.Box.Max.X || a.At.Y < a.Size {
			t.Errorf("%q lies outside the picture", a.Text)
		}
		for _, b := range names[:i] {
			if math.Abs(a.At.X-b.At.X) < half+textWidth(b.Text, b.Size)/2 && math.Abs(a.At.Y-b.At.Y) < a.Size {
				t.Errorf("%q covers %q", a.Text, b.Text)
			}
		}
	}
}

func TestADotLiesAtItsValues(t *testing.T) {
	at := r2.Vec{X: 2.5, Y: 0.75}
	chart := Scatter{X: Axis{Cover: []float64{0, 10}}, Y: Axis{Cover: []float64{0, 1}}, Dots: []Dot{{Style: SeriesStyle(0), At: at, From: at}}}
	c := Panels("", chart)
	area := newPlane(r2.NewBox(0, 0, c.Box.Max.X, chart.height()), scale{}, scale{}).area
	want := r2.Vec{X: area.Min.X + 0.25*area.Size().X, Y: area.Min.Y + 0.25*area.Size().Y}
	if got := c.shapes[len(c.shapes)-1].(circle).centre; r2.Norm(r2.Sub(got, want)) > 1e-6 {
		t.Errorf("the dot is at %v, not %v", got, want)
	}
}
