package metrics

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"

	"ndnlab/router-image/nodelog"
)

type network []*nodelog.Log

func newNetwork(routers int) network {
	n := make(network, routers)
	for i := range n {
		n[i] = &nodelog.Log{}
	}
	return n
}

func (n network) join(a, b int) {
	n[a].End.Faces = append(n[a].End.Faces, nodelog.Face{Peer: b})
	n[b].End.Faces = append(n[b].End.Faces, nodelog.Face{Peer: a})
}

func TestDiameterMatchesGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, g := newNetwork(rapid.IntRange(1, 20).Draw(t, "routers")), simple.NewUndirectedGraph()
		router := rapid.IntRange(0, len(n)-1)
		for range rapid.IntRange(0, 40).Draw(t, "links") {
			if a, b := router.Draw(t, "a"), router.Draw(t, "b"); a != b {
				n.join(a, b)
				g.SetEdge(simple.Edge{F: simple.Node(a), T: simple.Node(b)})
			}
		}
		paths, want := path.DijkstraAllPaths(g), 0
		for pair := range len(n) * len(n) {
			if w := paths.Weight(int64(pair/len(n)), int64(pair%len(n))); !math.IsInf(w, 1) {
				want = max(want, int(w))
			}
		}
		if got := diameter(n); got != want {
			t.Fatalf("diameter %d, want %d", got, want)
		}
	})
}

// A ring is the worst case: no router's bounds help another's.
func BenchmarkDiameter(b *testing.B) {
	const side = 100
	grid, ring := newNetwork(side*side), newNetwork(side*side)
	for i := range grid {
		ring.join(i, (i+1)%len(ring))
		if i%side > 0 {
			grid.join(i, i-1)
		}
		if i >= side {
			grid.join(i, i-side)
		}
	}
	for name, n := range map[string]network{"grid": grid, "ring": ring} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				diameter(n)
			}
		})
	}
}
