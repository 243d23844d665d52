package netmap

import (
	"math"

	"ndnlab/router-image/agenda"
)

// Betweenness returns, for each router, the sum over ordered pairs of other routers of
// the share of their least-cost paths that pass through it. Values that differ only by
// rounding come out equal.
func (m *Map) Betweenness() []float64 {
	return m.betweenness(make([]float64, len(m.Routers)))
}

// BetweennessWithHosts is Betweenness in the graph where consumers and producers are
// nodes of their own, each linked to its router.
func (m *Map) BetweennessWithHosts() []float64 {
	hosts := make([]float64, len(m.Routers))
	for i, r := range m.Routers {
		if r.Consumer {
			hosts[i]++
		}
	}
	for _, i := range m.Producers {
		hosts[i]++
	}
	return m.betweenness(hosts)
}

// betweenness is Brandes's algorithm. It is written here because gonum's sums in map
// order, so that two routers would not break a tie the same way.
func (m *Map) betweenness(hosts []float64) []float64 {
	n := len(m.Routers)
	total, paths, through := make([]float64, n), make([]float64, n), make([]float64, n)
	var faces []int
	for destination := range n {
		routes := m.dijkstra(destination, nil) // not Toward, which would keep them all
		order := routes.NearestFirst()
		clear(through)
		for _, at := range order {
			paths[at] = 0
			faces = routes.AppendEqualCost(faces[:0], at)
			for _, face := range faces {
				paths[at] += paths[m.faces[at][face].Peer]
			}
			if at == destination {
				paths[at] = 1
			}
		}
		for i := len(order) - 1; i > 0; i-- {
			at := order[i]
			// Paths that pass here: from further routers and hosts, and from this router's hosts.
			through[at] += hosts[at]
			total[at] += through[at] * (1 + hosts[destination])
			faces = routes.AppendEqualCost(faces[:0], at)
			for _, face := range faces {
				next := m.faces[at][face].Peer
				through[next] += (through[at] + 1) * paths[next] / paths[at]
			}
		}
		total[destination] += hosts[destination] * (through[destination] + hosts[destination] - 1)
	}
	for i, value := range total {
		total[i] = roundSignificant(value)
	}
	return total
}

func roundSignificant(value float64) float64 {
	const bits = 1 << 30
	fraction, exponent := math.Frexp(value)
	return math.Ldexp(math.Round(fraction*bits)/bits, exponent)
}

// NearestFirst returns the routers that have a route, by ascending cost and then by
// index. The first is the destination.
func (r *Routes) NearestFirst() []int {
	var queue agenda.Queue[float64, int]
	for router, cost := range r.cost {
		if !math.IsInf(cost, 1) {
			queue.Push(cost, router)
		}
	}
	order := make([]int, queue.Len())
	for i := range order {
		_, order[i] = queue.Pop()
	}
	return order
}
