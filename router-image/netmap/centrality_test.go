package netmap

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"
)

func TestBetweennessAgreesWithGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawMap(t, 2)
		g := asGonum(m)
		check := func(got []float64) {
			want := network.BetweennessWeighted(g, path.DijkstraAllPaths(g))
			for i, value := range got {
				if math.Abs(value-want[int64(i)]) > 1e-6 {
					t.Fatalf("router %d has %v, want %v", i, value, want[int64(i)])
				}
			}
		}
		check(m.Betweenness())

		attachHost := func(router int) {
			host := g.NewNode()
			g.SetWeightedEdge(g.NewWeightedEdge(host, simple.Node(router), 1))
			g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(router), host, 1))
		}
		for i := range m.Routers {
			if m.Routers[i].Consumer = rapid.Bool().Draw(t, "consumer"); m.Routers[i].Consumer {
				attachHost(i)
			}
		}
		m.Producers = []int{0}
		attachHost(0)
		check(m.BetweennessWithHosts())
	})
}
