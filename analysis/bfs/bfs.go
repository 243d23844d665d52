// Package bfs counts the links between the nodes of a graph, by breadth-first search.
package bfs

import "slices"

// Unreached is the count of hops to a node that no path leads to.
const Unreached = -1

// Search walks one graph. It reuses its memory, so a walk costs only as much as it reaches.
type Search struct {
	neighbours  [][]int
	hops, order []int
}

// New returns a search of the graph in which each node has these neighbours.
func New(neighbours [][]int) *Search {
	return &Search{
		neighbours: neighbours,
		hops:       slices.Repeat([]int{Unreached}, len(neighbours)),
		order:      make([]int, 0, len(neighbours)),
	}
}

// From returns the fewest links from any of the sources to each node, and the nodes that it
// reached, nearest first. Both are valid until the next call, and must not be changed.
func (s *Search) From(sources ...int) (hops, order []int) {
	hops = s.hops
	for _, node := range s.order {
		hops[node] = Unreached
	}
	order = s.order[:0]
	for _, source := range sources {
		if hops[source] == Unreached {
			hops[source] = 0
			order = append(order, source)
		}
	}
	for i := 0; i < len(order); i++ {
		at := order[i]
		for _, next := range s.neighbours[at] {
			if hops[next] == Unreached {
				hops[next] = hops[at] + 1
				order = append(order, next)
			}
		}
	}
	s.order = order
	return hops, order
}
