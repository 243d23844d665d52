package comon

import (
	"fmt"

	"ndnlab/router-image/netmap"
)

// Every container chooses the monitors for itself, so time and memory are limited.
const (
	maxRouters   = 2000
	maxLinks     = 20000
	maxGroupWork = 4e9 // monitors × routers × (routers + links)
)

// pathGraph holds all least-cost paths to one destination.
type pathGraph struct {
	steps []step    // those that start nearest the destination first
	share []float64 // by router: 1 over its number of paths, or 0 if it has none
}

type step struct{ from, to uint16 }

func newPathGraph(net *netmap.Map, destination int) pathGraph {
	routes := net.Toward(destination)
	g := pathGraph{share: make([]float64, len(net.Routers))}
	paths := make([]float64, len(net.Routers))
	paths[destination] = 1
	var faces []int
	for _, from := range routes.NearestFirst()[1:] {
		faces = routes.AppendEqualCost(faces[:0], from)
		for _, face := range faces {
			to := net.Faces(from)[face].Peer
			g.steps = append(g.steps, step{uint16(from), uint16(to)})
			paths[from] += paths[to]
		}
		if paths[from] > 0 {
			g.share[from] = 1 / paths[from]
		}
	}
	return g
}

// centralGroup picks routers one by one, each time the one that adds most to the group
// betweenness. A path counts also if it starts or ends in the group, as a monitor sees
// such traffic too. Ties go to the router that comes first.
func centralGroup(net *netmap.Map, size int) ([]int, error) {
	n, links := len(net.Routers), len(net.Links)
	if links > maxLinks {
		return nil, fmt.Errorf("comon chooses central monitors among at most %d links, not %d: set monitors to ingress", maxLinks, links)
	}
	if most := int(maxGroupWork / float64(n*(n+links))); size > most {
		return nil, fmt.Errorf("comon chooses at most %d central monitors on this topology, not %d: lower share, or set monitors to ingress", most, size)
	}
	graphs := make([]pathGraph, n)
	open := make([]float64, n) // 1 outside the group and 0 in it
	for r := range n {
		graphs[r], open[r] = newPathGraph(net, r), 1
	}
	// A router's gain is the unmonitored ways to it times those onward from it.
	gain, inward, onward := make([]float64, n), make([]float64, n), make([]float64, n)
	var group []int
	for len(group) < size {
		clear(gain)
		for destination, g := range graphs {
			if open[destination] == 0 {
				continue
			}
			clear(onward)
			onward[destination] = 1
			for _, s := range g.steps {
				onward[s.from] += float64(onward[s.to] * open[s.from])
			}
			copy(inward, g.share)
			for i := len(g.steps) - 1; i >= 0; i-- {
				s := g.steps[i]
				inward[s.to] += float64(inward[s.from] * open[s.from])
			}
			for r := range gain {
				gain[r] += float64(inward[r] * onward[r]) // converted, so that no processor fuses it
			}
		}
		const rounding = 1 + 1e-9
		best := netmap.None
		for r := range n {
			if open[r] == 1 && (best == netmap.None || gain[r] > gain[best]*rounding) {
				best = r
			}
		}
		group, open[best] = append(group, best), 0
	}
	return group, nil
}
