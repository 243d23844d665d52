// Package topology gives the graphs of routers that scenarios name: from files, the
// catalogue, built-ins and generators.
package topology

import (
	"fmt"
	"slices"

	"ndnlab/analysis/bfs"
	"ndnlab/orchestrator/internal/topology/formats"
)

// The size of the largest topology.
const (
	MaxRouters = 10_000
	MaxLinks   = 200_000
)

// Graph is routers and the links between them, with no loops and no parallel links.
type Graph struct {
	Routers []Router
	Links   []Link
	// Producers and Consumers are the routers at which the file puts them, as sorted indexes.
	// They are nil if it names none, and for every topology that is not given by its path.
	Producers, Consumers []int
	// Ignored names the attributes and columns of the file's routers and links that were not used, sorted.
	Ignored []string
	// Notes tell the user what was merged, dropped or worked out.
	Notes []string
	// Format is that of the file, and empty for a generated graph.
	Format string
	// SHA256 is that of the file, and empty for what is part of the binary.
	SHA256 string
	Credit string
}

// Router is one node of a Graph.
type Router struct {
	Name  string // unique whatever the case, and safe in file and container names
	Label string // for people; may be empty or repeated
	ID    string // what its file calls it, if that is not Name
	Place *formats.Place
}

// Link joins two routers, by their index, and has what the topology says of each direction.
type Link struct {
	A, B   int
	AB, BA formats.Properties
}

// Names returns the routers' names in order.
func (g *Graph) Names() []string {
	names := make([]string, len(g.Routers))
	for i, r := range g.Routers {
		names[i] = r.Name
	}
	return names
}

// NamesOf returns the names of some routers.
func (g *Graph) NamesOf(routers []int) []string {
	var names []string
	for _, i := range routers {
		names = append(names, g.Routers[i].Name)
	}
	return names
}

// Degrees returns each router's number of links.
func (g *Graph) Degrees() []int {
	degrees := make([]int, len(g.Routers))
	for _, l := range g.Links {
		degrees[l.A]++
		degrees[l.B]++
	}
	return degrees
}

func (g *Graph) note(format string, args ...any) {
	g.Notes = append(g.Notes, fmt.Sprintf(format, args...))
}

func (g *Graph) neighbours() [][]int {
	neighbours := make([][]int, len(g.Routers))
	for _, l := range g.Links {
		neighbours[l.A] = append(neighbours[l.A], l.B)
		neighbours[l.B] = append(neighbours[l.B], l.A)
	}
	return neighbours
}

// Components returns the routers of each connected part, the largest part first. Parts of
// one size are in the order of their first routers.
func (g *Graph) Components() [][]int {
	search := bfs.New(g.neighbours())
	found := make([]bool, len(g.Routers))
	var parts [][]int
	for i := range g.Routers {
		if found[i] {
			continue
		}
		_, part := search.From(i)
		for _, router := range part {
			found[router] = true
		}
		parts = append(parts, slices.Sorted(slices.Values(part)))
	}
	slices.SortStableFunc(parts, func(a, b []int) int { return len(b) - len(a) })
	return parts
}

// keepLargestComponent leaves the routers their names and their order.
func (g *Graph) keepLargestComponent() {
	kept := g.Components()[0]
	if len(kept) == len(g.Routers) {
		return
	}
	g.note("Only the largest component is used: %d of %d routers.", len(kept), len(g.Routers))
	routers := make([]Router, len(kept))
	for i, old := range kept {
		routers[i] = g.Routers[old]
	}
	var links []Link
	for _, l := range g.Links {
		var inside bool
		if l.A, inside = slices.BinarySearch(kept, l.A); inside {
			l.B, _ = slices.BinarySearch(kept, l.B)
			links = append(links, l)
		}
	}
	g.Routers, g.Links = routers, links
	g.Producers = g.keepRole("producers", g.Producers, kept)
	g.Consumers = g.keepRole("consumers", g.Consumers, kept)
}

// keepRole returns the new indexes of those routers of a role that are among the kept ones.
func (g *Graph) keepRole(role string, routers, kept []int) []int {
	var inside []int
	for _, old := range routers {
		if i, found := slices.BinarySearch(kept, old); found {
			inside = append(inside, i)
		}
	}
	if len(inside) < len(routers) {
		g.note("That leaves out %d of the file's %d %s.", len(routers)-len(inside), len(routers), role)
	}
	return inside
}
