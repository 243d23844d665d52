package topology

import (
	"errors"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
)

// A generator makes a graph from the numbers that its pattern joins with "x".
type generator struct {
	name, pattern, example string
	routers                func(size []int) int // may stop counting past MaxRouters
	links                  func(size []int, routers int) []Link
}

var generators = []generator{
	{
		name: "line", pattern: "N", example: "5",
		routers: func(size []int) int { return size[0] },
		links:   func(_ []int, routers int) []Link { return treeLinks(1, routers) },
	},
	{
		name: "tree", pattern: "ARITYxDEPTH", example: "2x3",
		routers: func(size []int) int { return treeRouters(size[0], size[1]) },
		links:   func(size []int, routers int) []Link { return treeLinks(size[0], routers) },
	},
	{
		name: "grid", pattern: "ROWSxCOLUMNS", example: "10x10",
		routers: func(size []int) int { return size[0] * size[1] },
		links:   func(size []int, routers int) []Link { return gridLinks(size[1], routers) },
	},
}

func (g generator) generate(text string) (*Graph, error) {
	name := input.Quote(g.name + ":" + text)
	malformed := input.Errorf("topology %s must be %s:%s with whole numbers from 1, such as %s:%s", name, g.name, g.pattern, g.name, g.example)
	fields := strings.Split(strings.ReplaceAll(text, "×", "x"), "x")
	if len(fields) != strings.Count(g.example, "x")+1 {
		return nil, malformed
	}
	size := make([]int, len(fields))
	for i, field := range fields {
		n, err := strconv.Atoi(strings.TrimSpace(field))
		if n < 1 || err != nil && !errors.Is(err, strconv.ErrRange) {
			return nil, malformed
		}
		size[i] = min(n, MaxRouters+1) // so that no product overflows
	}
	routers := g.routers(size)
	if routers > MaxRouters {
		return nil, input.Errorf("topology %s has more than the limit of %d routers; choose a smaller one", name, MaxRouters)
	}
	graph := &Graph{Routers: make([]Router, routers), Links: g.links(size, routers)}
	for i := range graph.Routers {
		graph.Routers[i].Name = "r" + strconv.Itoa(i+1)
	}
	return graph, nil
}

func treeRouters(arity, depth int) int {
	total, level := 1, 1
	for ; depth > 0 && total <= MaxRouters; depth-- {
		level *= arity
		total += level
	}
	return total
}

func treeLinks(arity, routers int) []Link {
	var links []Link
	for child := 1; child < routers; child++ {
		links = append(links, Link{(child - 1) / arity, child})
	}
	return links
}

func gridLinks(columns, routers int) []Link {
	var links []Link
	for i := range routers {
		if (i+1)%columns != 0 {
			links = append(links, Link{i, i + 1})
		}
		if i+columns < routers {
			links = append(links, Link{i, i + columns})
		}
	}
	return links
}
