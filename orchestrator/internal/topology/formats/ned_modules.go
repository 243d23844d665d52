package formats

import (
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
)

var (
	nedSubmodules = lazy.Regexp(`\bsubmodules\s*:`)
	nedBraces     = lazy.Regexp(`\{[^{}]*\}`)
	nedSubmodule  = lazy.Regexp(`(\w+)\s*(?:\[([^\]]*)\])?\s*:\s*(?:<[^>]*>\s*like\s+)?([\w.]+)`)
)

// nedModule is a submodule of a network, or an array of them.
type nedModule struct {
	name  string
	kind  string // its type; empty if it is declared in another file
	array bool
	size  int // of an array; -1 if the file does not say
}

// nedEnd is one end of a connection. Its index is 0 outside an array.
type nedEnd struct {
	module *nedModule
	index  int
}

type nedLink struct {
	from, to nedEnd
	oneWay   bool
	line     int
	Properties
}

// declareModules reads the submodules in the text before a network's connections.
func (r *nedReader) declareModules(text string) {
	sections := nedSubmodules().FindAllStringIndex(text, -1)
	if sections == nil {
		return
	}
	text = nedBraces().ReplaceAllString(text[sections[len(sections)-1][1]:], ";")
	for _, parts := range nedSubmodule().FindAllStringSubmatch(text, maxNodes+1) {
		m := r.module(parts[1], parts[2] != "")
		m.kind = parts[3]
		if size, ok := evaluate(parts[2], r.values); ok {
			m.size = size
		}
	}
}

func (r *nedReader) module(name string, array bool) *nedModule {
	if r.byName[name] == nil {
		r.byName[name] = &nedModule{name: name, array: array, size: -1}
		r.modules = append(r.modules, r.byName[name])
	}
	return r.byName[name]
}

// mainArray returns ccnSim's array of n routers under whatever name, or nil in another kind of network.
func (r *nedReader) mainArray() *nedModule {
	n, set := r.values["n"]
	inner := map[*nedModule]int{}
	for _, l := range r.links {
		if l.from.module == l.to.module {
			inner[l.from.module]++
		}
	}
	var best *nedModule
	for _, m := range r.modules {
		if !set || !m.array || m.size >= 0 && m.size != n {
			continue
		}
		if inner[m] > inner[best] || m.name == "node" && inner[m] == inner[best] {
			best = m
		}
	}
	if best == nil && set && len(r.links) == 0 { // the array is in the base network
		best = r.module("node", true)
	}
	if best != nil && best.size < 0 {
		best.size = n
	}
	return best
}

// routerModules leaves out what is not connected, such as ccnSim's statistics, and the end hosts
// around its main array, such as its clients.
func (r *nedReader) routerModules(main *nedModule) []*nedModule {
	neighbour := map[nedEnd]nedEnd{}
	connected, forwards := map[*nedModule]bool{}, map[*nedModule]bool{}
	for _, l := range r.links {
		for _, ends := range [][2]nedEnd{{l.from, l.to}, {l.to, l.from}} {
			end, other := ends[0], ends[1]
			if earlier, known := neighbour[end]; known && earlier != other || end.module == other.module {
				forwards[end.module] = true
			}
			neighbour[end] = other
			connected[end.module] = true
		}
	}
	routerKinds := map[string]bool{}
	isRouter := func(m *nedModule) bool {
		return m == main || forwards[m] || main == nil && (connected[m] || len(r.links) == 0)
	}
	for _, m := range r.modules {
		if isRouter(m) && m.kind != "" {
			routerKinds[m.kind] = true
		}
	}
	var routers []*nedModule
	for _, m := range r.modules {
		if isRouter(m) || routerKinds[m.kind] {
			routers = append(routers, m)
		} else if connected[m] {
			r.note("the module %s is read as an end host, and its connections are left out", input.Quote(m.name))
		}
	}
	return routers
}

// addRouters makes routers and links of the modules and connections. It returns the routers of
// the array that ccnSim's roles refer to.
func (r *nedReader) addRouters() []Node {
	main := r.mainArray()
	routers := r.routerModules(main)
	if main == nil && len(routers) == 1 {
		main = routers[0]
	}
	if i := slices.Index(routers, main); i > 0 {
		routers = slices.Insert(slices.Delete(routers, i, i+1), 0, main)
	}
	id := func(end nedEnd) string {
		switch {
		case !end.module.array:
			return end.module.name
		case len(routers) == 1:
			return strconv.Itoa(end.index)
		}
		return end.module.name + "[" + strconv.Itoa(end.index) + "]"
	}
	kept := map[*nedModule]bool{}
	for _, m := range routers {
		kept[m] = true
		for i := range r.sizeOf(m) {
			r.declare(Node{ID: id(nedEnd{m, i})})
		}
	}
	for _, l := range r.links {
		r.at.Line = l.line
		if kept[l.from.module] && kept[l.to.module] {
			r.link(id(l.from), id(l.to), l.oneWay, l.Properties)
		}
	}
	if main == nil || r.err != nil {
		return nil
	}
	return r.Nodes[:r.sizeOf(main)]
}

func (r *nedReader) sizeOf(m *nedModule) int {
	switch {
	case r.err != nil:
		return 0
	case !m.array:
		return 1
	case m.size < 0:
		r.fail("the size of the array %s is not set; give it under submodules, or add n = ...; to the parameters", input.Quote(m.name))
		return 0
	}
	return r.promise(strconv.Itoa(m.size), "routers", maxNodes)
}

// blanked replaces a text by a space and its line ends, so that what follows keeps its line.
func blanked(text string) string { return " " + strings.Repeat("\n", strings.Count(text, "\n")) }
