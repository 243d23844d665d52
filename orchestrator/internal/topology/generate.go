package topology

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/units"
	"ndnlab/router-image/seeded"
	"ndnlab/router-image/suggest"
)

// A generator makes a graph from a name such as grid:2x3 or waxman:50:seed=2.
type generator struct {
	name, pattern, example string
	params                 map[string]parameter
	routers                func(size []int) int // if nil, the first number; may stop counting past MaxRouters
	link                   func(g *Graph, r recipe)
}

type parameter struct {
	low, high float64
	whole     bool
}

// A recipe is the numbers in a generator's name.
type recipe struct {
	size   []int
	given  map[string]float64
	random *rand.Rand
}

func (r recipe) get(name string, fallback float64) float64 {
	if value, ok := r.given[name]; ok {
		return value
	}
	return fallback
}

var (
	seedParam   = parameter{0, 1e15, true}
	degreeParam = parameter{1, MaxRouters, false}
	chanceParam = parameter{0, 1, false}
)

var generators = []generator{
	{name: "line", pattern: "N", example: "5", link: func(g *Graph, _ recipe) { g.linkTree(1) }},
	{
		name: "tree", pattern: "ARITYxDEPTH", example: "2x3",
		routers: func(size []int) int { return treeRouters(size[0], size[1]) },
		link:    func(g *Graph, r recipe) { g.linkTree(r.size[0]) },
	},
	{
		name: "grid", pattern: "ROWSxCOLUMNS", example: "10x10",
		routers: func(size []int) int { return size[0] * size[1] },
		link:    func(g *Graph, r recipe) { g.linkGrid(r.size[1]) },
	},
	{name: "ring", pattern: "N", example: "8", link: func(g *Graph, _ recipe) { g.linkRing() }},
	{name: "star", pattern: "N", example: "8", link: func(g *Graph, _ recipe) { g.linkTree(len(g.Routers)) }},
	{
		name: "waxman", pattern: "N", example: "50", link: (*Graph).linkWaxman,
		params: map[string]parameter{"seed": seedParam, "degree": degreeParam, "alpha": chanceParam, "beta": {0.001, 1000, false}},
	},
	{
		name: "locality", pattern: "N", example: "50", link: (*Graph).linkLocality,
		params: map[string]parameter{"seed": seedParam, "degree": degreeParam, "alpha": chanceParam, "beta": chanceParam, "radius": chanceParam},
	},
	{
		name: "barabasi-albert", pattern: "N", example: "50", link: (*Graph).linkBarabasiAlbert,
		params: map[string]parameter{"seed": seedParam, "m": {1, MaxRouters, true}},
	},
}

func findGenerator(name string) (generator, bool) {
	kind, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(name), "á", "a"), ":")
	for _, g := range generators {
		if g.name == kind {
			return g, true
		}
	}
	return generator{}, false
}

func (g generator) generate(name string) (*Graph, error) {
	r, err := g.parse(name)
	if err != nil {
		return nil, err
	}
	routers := r.size[0]
	if g.routers != nil {
		routers = g.routers(r.size)
	}
	if routers > MaxRouters {
		return nil, input.Errorf("topology %s has more than the limit of %d routers; choose a smaller one", input.Quote(name), MaxRouters)
	}
	graph := &Graph{Routers: make([]Router, routers)}
	for i := range graph.Routers {
		graph.Routers[i].Name = "r" + strconv.Itoa(i+1)
	}
	if g.link(graph, r); graph.full() {
		return nil, input.Errorf("topology %s has more than the limit of %d links; choose a sparser one", input.Quote(name), MaxLinks)
	}
	return graph, nil
}

func (g generator) parse(name string) (recipe, error) {
	r := recipe{given: map[string]float64{}}
	parts := strings.FieldsFunc(strings.ReplaceAll(strings.ToLower(name), "×", "x"), func(c rune) bool { return c == ':' || c == ',' })
	name = input.Quote(name)
	malformed := input.Errorf("topology %s must be %s:%s with whole numbers from 1, such as %s:%s", name, g.name, g.pattern, g.name, g.example)
	if len(parts) < 2 || len(parts) > 2 && g.params == nil || strings.Count(parts[1], "x") != strings.Count(g.example, "x") {
		return r, malformed
	}
	for field := range strings.SplitSeq(parts[1], "x") {
		n, err := strconv.Atoi(strings.TrimSpace(field))
		if n < 1 || err != nil && !errors.Is(err, strconv.ErrRange) {
			return r, malformed
		}
		r.size = append(r.size, min(n, MaxRouters+1)) // so that no product overflows
	}
	for _, part := range parts[2:] {
		key, text, _ := strings.Cut(part, "=")
		key = strings.TrimSpace(key)
		p, known := g.params[key]
		if _, twice := r.given[key]; !known || twice {
			names := slices.Sorted(maps.Keys(g.params))
			return r, input.Errorf("topology %s cannot take %s%s; give any of %s once, as in %s:%s:seed=2",
				name, input.Quote(part), suggest.Hint(key, names), input.Choices(names), g.name, g.example)
		}
		value, ok := units.Number(text)
		if !ok || value < p.low || value > p.high || p.whole && value != math.Trunc(value) {
			kind := "number"
			if p.whole {
				kind = "whole number"
			}
			return r, input.Errorf("%s in topology %s must be a %s from %g to %g", key, name, kind, p.low, p.high)
		}
		r.given[key] = value
	}
	if _, ok := r.given["alpha"]; ok && r.given["degree"] > 0 {
		return r, input.Errorf("topology %s has both alpha and degree, which sets alpha; keep one", name)
	}
	r.random = seeded.Stream(uint64(r.get("seed", 1)), "topology "+g.name, 0)
	return r, nil
}

func (g *Graph) join(a, b int) { g.Links = append(g.Links, Link{A: a, B: b}) }

func (g *Graph) full() bool { return len(g.Links) > MaxLinks }

func treeRouters(arity, depth int) int {
	total, level := 1, 1
	for ; depth > 0 && total <= MaxRouters; depth-- {
		level *= arity
		total += level
	}
	return total
}

func (g *Graph) linkTree(arity int) {
	for child := 1; child < len(g.Routers); child++ {
		g.join((child-1)/arity, child)
	}
}

func (g *Graph) linkRing() {
	if g.linkTree(1); len(g.Routers) > 2 {
		g.join(len(g.Routers)-1, 0)
	}
}

func (g *Graph) linkGrid(columns int) {
	for i := range g.Routers {
		if (i+1)%columns != 0 {
			g.join(i, i+1)
		}
		if i+columns < len(g.Routers) {
			g.join(i, i+columns)
		}
	}
}
