// Package topology gives the graphs of routers that scenarios name.
package topology

import (
	"fmt"
	"io/fs"
	"strings"

	"github.com/goccy/go-yaml"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/topologies"
)

// MaxRouters is the size of the largest topology.
const MaxRouters = 10_000

// Graph is routers and the links between them, with no loops and no parallel links.
type Graph struct {
	Routers []Router
	Links   []Link
}

// Router is one node of a Graph.
type Router struct {
	Name  string `yaml:"name"`  // unique, and safe in file and container names
	Label string `yaml:"label"` // for people; may be empty
}

// Link joins two routers, by their index.
type Link struct{ A, B int }

// Names returns the routers' names in order.
func (g *Graph) Names() []string {
	names := make([]string, len(g.Routers))
	for i, r := range g.Routers {
		names[i] = r.Name
	}
	return names
}

// Index returns each router's index by its name.
func (g *Graph) Index() map[string]int {
	index := make(map[string]int, len(g.Routers))
	for i, r := range g.Routers {
		index[r.Name] = i
	}
	return index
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

// Forms lists what Load takes: the built-in names, then each generator's pattern.
func Forms() []string {
	forms, _ := fs.Glob(topologies.Files, "*.yaml") // the pattern is valid
	for i, file := range forms {
		forms[i] = strings.TrimSuffix(file, ".yaml")
	}
	for _, g := range generators {
		forms = append(forms, g.name+":"+g.pattern)
	}
	return forms
}

// Load returns a built-in topology, or a generated one such as "tree:2x3".
func Load(name string) (*Graph, error) {
	lower := strings.ToLower(name)
	if text, err := topologies.Files.ReadFile(lower + ".yaml"); err == nil {
		return readBuiltin(text)
	}
	kind, size, _ := strings.Cut(lower, ":")
	for _, g := range generators {
		if g.name == kind {
			return g.generate(size)
		}
	}
	return nil, input.Errorf("unknown topology %s; choose one of %s", input.Quote(name), input.Choices(Forms()))
}

func readBuiltin(text []byte) (*Graph, error) {
	var file struct {
		Routers []Router
		Links   []struct{ A, B string }
	}
	if err := yaml.Unmarshal(text, &file); err != nil {
		return nil, fmt.Errorf("built-in topology: %w", err)
	}
	g := &Graph{Routers: file.Routers}
	index := g.Index()
	for _, l := range file.Links {
		a, knownA := index[l.A]
		b, knownB := index[l.B]
		if !knownA || !knownB {
			return nil, fmt.Errorf("built-in topology: link %s-%s names an unknown router", l.A, l.B)
		}
		g.Links = append(g.Links, Link{a, b})
	}
	return g, nil
}
