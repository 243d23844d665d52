package bfs

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
)

func TestAgreesWithFloydWarshall(t *testing.T) {
	const nodes = 20
	random := rand.New(rand.NewPCG(1, 2))
	for links := range 40 {
		peer := simple.NewUndirectedGraph()
		neighbours := make([][]int, nodes)
		for range links {
			a := random.IntN(nodes)
			b := (a + 1 + random.IntN(nodes-1)) % nodes
			peer.SetEdge(simple.Edge{F: simple.Node(a), T: simple.Node(b)})
			neighbours[a] = append(neighbours[a], b)
			neighbours[b] = append(neighbours[b], a)
		}
		paths, _ := path.FloydWarshall(peer)
		search := New(neighbours)
		for range 10 {
			first, second := random.IntN(nodes), random.IntN(nodes)
			hops, order := search.From(first, second, first)
			reached := 0
			for to, got := range hops {
				want := min(paths.Weight(int64(first), int64(to)), paths.Weight(int64(second), int64(to)))
				if to == first || to == second {
					want = 0
				}
				if math.IsInf(want, 1) {
					want = Unreached
				} else {
					reached++
				}
				if float64(got) != want {
					t.Fatalf("%v: from %d and %d to %d is %d, want %v", neighbours, first, second, to, got, want)
				}
			}
			if len(order) != reached || !slices.IsSortedFunc(order, func(a, b int) int { return hops[a] - hops[b] }) {
				t.Fatalf("the order %v does not fit the hops %v", order, hops)
			}
		}
	}
}
