package netmap

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"
)

// drawMap makes a graph that may be disconnected, with weights that often tie.
func drawMap(t *rapid.T, heaviest int) *Map {
	n := rapid.IntRange(1, 12).Draw(t, "routers")
	spec := Spec{Routers: make([]Router, n)}
	weight := rapid.IntRange(1, heaviest)
	for a := range n {
		for b := range a {
			if rapid.IntRange(0, 2).Draw(t, "linked") == 0 {
				spec.Links = append(spec.Links, Link{a, b, float64(weight.Draw(t, "ab")), float64(weight.Draw(t, "ba"))})
			}
		}
	}
	m, err := New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func asGonum(m *Map) *simple.WeightedDirectedGraph {
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for i := range m.Routers {
		g.AddNode(simple.Node(i))
	}
	for _, l := range m.Links {
		g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(l.A), simple.Node(l.B), l.WeightAB))
		g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(l.B), simple.Node(l.A), l.WeightBA))
	}
	return g
}

func TestRoutesAgreeWithGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawMap(t, 3)
		all := path.DijkstraAllPaths(asGonum(m))
		for to := range m.Routers {
			routes := m.Toward(to)
			for from := range m.Routers {
				paths, cost := all.AllBetween(int64(from), int64(to))
				if routes.Cost(from) != cost {
					t.Fatalf("%d to %d costs %v, want %v", from, to, routes.Cost(from), cost)
				}
				firstHops, lowest := map[int64]bool{}, int64(len(m.Routers))
				for _, p := range paths {
					if len(p) > 1 {
						firstHops[p[1].ID()], lowest = true, min(lowest, p[1].ID())
					}
				}
				if got := routes.AppendEqualCost(nil, from); len(got) != len(firstHops) {
					t.Fatalf("%d to %d has the faces %v, want those to %v", from, to, got, firstHops)
				}
				if len(firstHops) == 0 {
					continue
				}
				next := m.Faces(from)[routes.Next(from)].Peer
				if int64(next) != lowest || routes.Hops(from) != routes.Hops(next)+1 {
					t.Fatalf("%d to %d goes by %d, want %d", from, to, next, lowest)
				}
			}
		}
	})
}
