package drawing

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"
)

func TestAShuffledGridIsDrawnAsAGrid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, columns := rapid.IntRange(1, 7).Draw(t, "rows"), rapid.IntRange(1, 7).Draw(t, "columns")
		g := Graph{Nodes: make([]Node, rows*columns)}
		id := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)).Perm(rows * columns)
		for i := range id {
			if (i+1)%columns != 0 {
				g.Links = append(g.Links, Link{A: id[i], B: id[i+1]})
			}
			if i+columns < len(id) {
				g.Links = append(g.Links, Link{A: id[i], B: id[i+columns]})
			}
		}
		size := bounds(layout(g)).Size()
		if min(size.X, size.Y) != float64(min(rows, columns)-1)*gridStep || max(size.X, size.Y) != float64(max(rows, columns)-1)*gridStep {
			t.Fatalf("size %v", size)
		}
	})
}

func TestATreeHangsInLevels(t *testing.T) {
	g := Graph{Nodes: make([]Node, 15)}
	for i := 1; i < 15; i++ {
		g.Links = append(g.Links, Link{A: (i - 1) / 2, B: i})
	}
	at := layout(g)
	for _, l := range g.Links {
		if at[l.B].Y-at[l.A].Y != levelStep {
			t.Errorf("%v is not under %v", at[l.B], at[l.A])
		}
	}
}

func TestAMapSpansTheDateLine(t *testing.T) {
	at := layout(Graph{Nodes: []Node{{Place: &Place{139.7, 35.7, true}}, {Place: &Place{-157.9, 21.3, true}}, {Place: &Place{-122.3, 47.6, true}}}})
	if tokyo, honolulu, seattle := at[0], at[1], at[2]; tokyo.X > honolulu.X || honolulu.X > seattle.X || seattle.Y > honolulu.Y {
		t.Errorf("got %v", at)
	}
}

func TestAnyGraphGivesOneWellFormedPicture(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var g Graph
		for i := range rapid.IntRange(0, 20).Draw(t, "nodes") {
			n := Node{Label: rapid.OneOf(rapid.String(), rapid.Just("</text><b>&")).Draw(t, "label")}
			if rapid.Bool().Draw(t, "placed") {
				n.Place = &Place{X: float64(rapid.IntRange(0, 2).Draw(t, "x"))}
			}
			g.Nodes = append(g.Nodes, n)
			for _, other := range rapid.SliceOfNDistinct(rapid.IntRange(0, i), 0, 2, rapid.ID).Draw(t, "links") {
				if other != i {
					g.Links = append(g.Links, Link{A: other, B: i})
				}
			}
		}
		var got struct {
			Lines []struct{} `xml:"line"`
			Texts []string   `xml:"text"`
		}
		labels := 0
		if slices.ContainsFunc(g.Nodes, func(n Node) bool { return n.Label != "" }) {
			labels = len(g.Nodes)
		}
		svg := SVG(g)
		if err := xml.Unmarshal(svg, &got); err != nil || len(got.Lines) != len(g.Links) || len(got.Texts) != labels || !bytes.Equal(svg, SVG(g)) {
			t.Fatalf("%v\n%s", err, svg)
		}
		at := layout(g)
		for a := range at {
			for b := range a {
				if d := r2.Norm(r2.Sub(at[a], at[b])); math.IsNaN(d) || d < 2*nodeRadius {
					t.Fatalf("nodes %d and %d are %v apart", a, b, d)
				}
			}
		}
	})
}

func TestValuesAndColours(t *testing.T) {
	svg := SVG(Graph{
		Nodes:      []Node{{Mark: Mark{Value: new(250.0)}}, {Mark: Mark{Value: new(math.NaN()), Colour: color.RGBA{R: 255, A: 255}}}},
		Links:      []Link{{0, 1, Mark{Value: new(0.5)}}},
		NodeLegend: "hits", LinkLegend: "load",
	})
	for _, want := range []string{`r="12.0" fill="#08306b"`, `r="6.0" fill="#ff0000"`, `stroke-width="6.3"`, "hits: 0 to 250", "load: 0 to 0.5"} {
		if !bytes.Contains(svg, []byte(want)) {
			t.Errorf("no %s in\n%s", want, svg)
		}
	}
}
