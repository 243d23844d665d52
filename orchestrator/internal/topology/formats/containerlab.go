package formats

import (
	"cmp"
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
	"ndnlab/orchestrator/internal/yamltree"
)

var (
	clabTopology = lazy.Regexp(`(?m)(?:^|[{,])[ \t]*["']?topology["']?[ \t]*:[ \t\x{a0}]*(?:[{#&].*)?$`)
	clabNodes    = lazy.Regexp(`\bnodes["']?[ \t]*:`)
	clabTemplate = lazy.Regexp(`(?m)^[ \t]*\{\{`)
	// In the brief form of a link, these stand for the machine that runs the lab.
	clabOutside = []string{"host", "mgmt-net", "macvlan"}
)

// IsContainerlab tells containerlab's files from other YAML, such as a scenario or ndnlab's own format.
func IsContainerlab(text string) bool {
	return strings.Contains(text, "topology") && clabTopology().MatchString(text) && clabNodes().MatchString(text)
}

func readContainerlab(b *builder, text string) {
	if at := clabTemplate().FindStringIndex(text); at != nil {
		b.at.Line = 1 + strings.Count(text[:at[0]], "\n")
		b.fail("this is a template; give the topology that containerlab renders from it")
		return
	}
	root, err := yamltree.Parse(text, input.Position{File: b.at.File, Line: 1})
	if err != nil {
		b.err = err
		return
	}
	topology := root.Get("topology")
	nodes := orEmpty(topology.Get("nodes"))
	var claims []roleClaim
	for _, node := range nodes.Entries {
		b.at.Line = node.Line
		b.declare(Node{ID: node.Key})
		claims = append(claims, b.clabNode(topology, node.Value)...)
	}
	b.assignRoles(claims)
	links := topology.Get("links")
	if links == nil {
		return
	}
	if links.Kind != yamltree.List && links.Kind != yamltree.Null {
		b.at.Line = links.Line
		b.fail("links is %s; write a list, with a dash before each link", links.Describe())
	}
	for _, link := range links.Items {
		b.at.Line = link.Line
		b.clabLink(link)
	}
}

// orEmpty stands an empty value in for a missing one.
func orEmpty(n *yamltree.Node) *yamltree.Node { return cmp.Or(n, &yamltree.Node{}) }

// inherited returns the text of a key in the first of the maps that has it.
func inherited(key string, maps ...*yamltree.Node) string {
	for _, m := range maps {
		if value := m.Get(key); value != nil {
			return value.Text
		}
	}
	return ""
}

// clabNode returns the roles in the labels of the node last declared. A node inherits from its
// group, then its kind, then the defaults.
func (b *builder) clabNode(topology, node *yamltree.Node) []roleClaim {
	defaults := orEmpty(topology.Get("defaults"))
	group := orEmpty(topology.Get("groups", inherited("group", node, defaults)))
	kind := inherited("kind", node, group, defaults)
	if kind == "bridge" || kind == "ovs-bridge" {
		b.note("bridges are read as routers")
	}
	var labels attributes
	for _, level := range []*yamltree.Node{node, group, orEmpty(topology.Get("kinds", kind)), defaults} {
		for _, e := range level.Without("labels").Entries {
			b.ignore(e.Key)
		}
		for _, e := range orEmpty(level.Get("labels")).Entries {
			if labels.get(e.Key) == "" {
				b.addAttribute(&labels, e.Key, e.Value.Text)
			}
		}
	}
	return b.claimRoles(len(b.Nodes)-1, labels)
}

func (b *builder) clabLink(link *yamltree.Node) {
	const outside = "links to the host, or to anything else outside the lab, are left out"
	for _, e := range link.Without("endpoints").Without("endpoint").Without("type").Entries {
		b.ignore(e.Key)
	}
	endpoints := link.Get("endpoints")
	if endpoints == nil && link.Get("endpoint") != nil {
		b.note(outside)
		return
	}
	if endpoints == nil || len(endpoints.Items) != 2 {
		b.fail(`a link needs two endpoints; write endpoints: ["a:eth1", "b:eth1"]`)
		return
	}
	var ends []string
	for _, endpoint := range endpoints.Items {
		name, _, _ := strings.Cut(endpoint.Text, ":")
		if endpoint.Kind == yamltree.Map {
			name = inherited("node", endpoint)
		}
		if _, declared := b.index[name]; !declared && slices.Contains(clabOutside, name) {
			b.note(outside)
			return
		}
		ends = append(ends, name)
	}
	b.link(ends[0], ends[1], false, Properties{})
}
