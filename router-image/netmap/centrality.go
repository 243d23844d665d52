package netmap

import (
	"math"
	"slices"

	"ndnlab/router-image/agenda"
)

// Betweenness returns, for each router, the sum over ordered pairs of other routers of
// the share of their least-cost paths that pass through it. Values that differ only by
// rounding come out equal.
//
// Like the other centralities, it is computed on all cores, and once for all maps of the same
// graph in a process. The result is the caller's own.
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

// BetweennessWithHostCounts is BetweennessWithHosts where router i has hosts[i] hosts.
func (m *Map) BetweennessWithHostCounts(hosts []float64) []float64 {
	return m.betweenness(hosts)
}

// betweenness is Brandes's algorithm. It is written here because gonum's sums in map
// order, so that two routers would not break a tie the same way.
func (m *Map) betweenness(hosts []float64) []float64 {
	return centralities.get(m.graphKey("betweenness", hosts), func() []float64 {
		total := sumOverRouters(len(m.Routers), func() term { return m.pathsToward(hosts) })
		for i, value := range total {
			total[i] = roundSignificant(value)
		}
		return total
	})
}

// pathsToward returns the term of betweenness that the paths to one destination make.
func (m *Map) pathsToward(hosts []float64) term {
	n := len(m.Routers)
	paths, through := make([]float64, n), make([]float64, n)
	// The equal-cost next hops of the router at place i of the order are next[starts[i]:starts[i+1]].
	starts := make([]int, n+1)
	var order, next []int
	return func(destination int, part []float64) {
		order = order[:0]
		routes := m.search(destination, nil, func(_ *Routes, router int) { order = append(order, router) })
		routes.sortTies(order)
		next = next[:0]
		for i, at := range order {
			paths[at] = 0
			for _, face := range m.faces[at] {
				if routes.isShortest(at, face) {
					paths[at] += paths[face.Peer]
					next = append(next, face.Peer)
				}
			}
			starts[i+1] = len(next)
			if at == destination {
				paths[at] = 1
			}
		}
		clear(through)
		for i := len(order) - 1; i > 0; i-- {
			at := order[i]
			// Paths that pass here: from further routers and hosts, and from this router's hosts.
			through[at] += hosts[at]
			part[at] = through[at] * (1 + hosts[destination])
			for _, peer := range next[starts[i]:starts[i+1]] {
				through[peer] += (through[at] + 1) * paths[peer] / paths[at]
			}
		}
		part[destination] = hosts[destination] * (through[destination] + hosts[destination] - 1)
	}
}

// sortTies turns routers by ascending cost into the order of NearestFirst, at a fraction of its price.
func (r *Routes) sortTies(order []int) {
	for len(order) > 0 {
		tied := 1
		for tied < len(order) && r.cost[order[tied]] == r.cost[order[0]] {
			tied++
		}
		slices.Sort(order[:tied])
		order = order[tied:]
	}
}

// Closeness returns, for each router, 1 / the sum of the fewest links to the others, scaled by the
// square of the routers reached, as Wasserman and Faust do. That changes no router's share in a
// connected network, and keeps an island from looking central.
func (m *Map) Closeness() []float64 {
	return centralities.get(m.graphKey("closeness", nil), func() []float64 {
		return sumOverRouters(len(m.Routers), m.closenessOf)
	})
}

// closenessOf returns the term that is a router's closeness at its own place.
func (m *Map) closenessOf() term {
	seen := make([]bool, len(m.Routers))
	var reached []int
	return func(source int, part []float64) {
		clear(seen)
		seen[source] = true
		reached = append(reached[:0], source)
		sum := 0
		for hops, done := 0, 0; done < len(reached); hops++ {
			ring := reached[done:]
			done = len(reached)
			sum += hops * len(ring)
			for _, at := range ring {
				for _, face := range m.faces[at] {
					if !seen[face.Peer] {
						seen[face.Peer] = true
						reached = append(reached, face.Peer)
					}
				}
			}
		}
		others := float64(len(reached) - 1)
		part[source] = others * others / float64(max(sum, 1))
	}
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
