package topology

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/lazy"
	"ndnlab/orchestrator/internal/topology/formats"
)

// graphMLMark tells Load that a GraphML file has its names and delays as they are meant.
const graphMLMark = "<desc>ndnlab topology, version 1</desc>"

var (
	plainYAML = lazy.Regexp(`^[A-Za-z][\w-]*( [\w-]+)*$`)
	yamlWord  = lazy.Regexp(`(?i)^(null|true|false|yes|no|on|off|y|n)$`)
)

func yamlText(text string) string {
	if plainYAML().MatchString(text) && !yamlWord().MatchString(text) {
		return text
	}
	return strconv.Quote(text) // YAML has all of Go's escapes
}

// attribute is a key and its value as text.
type attribute struct{ key, text string }

func placeAttributes(p *formats.Place) []attribute {
	switch {
	case p == nil:
		return nil
	case p.OnEarth:
		return []attribute{{"latitude", numberText(p.Y)}, {"longitude", numberText(p.X)}}
	}
	return []attribute{{"x", numberText(p.X)}, {"y", numberText(p.Y)}}
}

func linkAttributes(of formats.Properties) []attribute {
	var stated []attribute
	for _, p := range properties {
		if text := p.text(of); text != "" {
			stated = append(stated, attribute{p.name, text})
		}
	}
	return stated
}

func flowMap(attributes []attribute) string {
	pairs := make([]string, len(attributes))
	for i, a := range attributes {
		pairs[i] = a.key + ": " + a.text
	}
	return "{" + strings.Join(pairs, ", ") + "}"
}

// YAML returns the graph in ndnlab's own format.
func (g *Graph) YAML() []byte {
	var out bytes.Buffer
	if g.Credit != "" {
		fmt.Fprintf(&out, "# %s\n", strings.Join(strings.Fields(g.Credit), " "))
	}
	fmt.Fprintf(&out, "version: %d\nrouters:\n", yamlVersion)
	for _, r := range g.Routers {
		var stated []attribute
		for _, a := range []attribute{{"name", r.Name}, {"label", r.Label}, {"id", r.ID}} {
			if a.text != "" {
				stated = append(stated, attribute{a.key, yamlText(a.text)})
			}
		}
		fmt.Fprintf(&out, "  - %s\n", flowMap(append(stated, placeAttributes(r.Place)...)))
	}
	g.writeRole(&out, "producers", g.Producers)
	g.writeRole(&out, "consumers", g.Consumers)
	out.WriteString("links:\n")
	for _, l := range g.Links {
		stated := []attribute{{"a", yamlText(g.Routers[l.A].Name)}, {"b", yamlText(g.Routers[l.B].Name)}}
		if l.symmetric() {
			stated = append(stated, linkAttributes(l.AB)...)
		} else {
			stated = append(stated, attribute{"ab", flowMap(linkAttributes(l.AB))}, attribute{"ba", flowMap(linkAttributes(l.BA))})
		}
		fmt.Fprintf(&out, "  - %s\n", flowMap(stated))
	}
	return out.Bytes()
}

func (g *Graph) writeRole(out *bytes.Buffer, key string, routers []int) {
	names := g.NamesOf(routers)
	for i, name := range names {
		names[i] = yamlText(name)
	}
	if len(names) > 0 {
		fmt.Fprintf(out, "%s: [%s]\n", key, strings.Join(names, ", "))
	}
}

// roleAttributes gives a router's roles to the formats that have no list of them.
func (g *Graph) roleAttributes(router int) []attribute {
	var roles []string
	if _, found := slices.BinarySearch(g.Producers, router); found {
		roles = append(roles, "producer")
	}
	if _, found := slices.BinarySearch(g.Consumers, router); found {
		roles = append(roles, "consumer")
	}
	if roles == nil {
		return nil
	}
	return []attribute{{"role", strings.Join(roles, ",")}}
}

func xmlText(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder does not fail
	return out.String()
}

// GraphML returns the graph with units in its values. If the directions of any link differ,
// it is a directed graph with an edge for each direction of every link.
func (g *Graph) GraphML() []byte {
	var out bytes.Buffer
	out.WriteString(xml.Header + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + "\n  " + graphMLMark + "\n")
	declare := func(of, kind string, keys ...string) {
		for _, key := range keys {
			fmt.Fprintf(&out, "  <key id=%q for=%q attr.name=%q attr.type=%q/>\n", key, of, key, kind)
		}
	}
	declare("node", "string", "label")
	if g.Producers != nil || g.Consumers != nil {
		declare("node", "string", "role")
	}
	declare("node", "double", "latitude", "longitude", "x", "y")
	declare("edge", "string", "delay", "jitter", "rate", "loss", "queue")
	declare("edge", "double", "weight")
	element := func(name, head string, data []attribute) {
		fmt.Fprintf(&out, "    <%s %s>", name, head)
		for _, a := range data {
			fmt.Fprintf(&out, "<data key=%q>%s</data>", a.key, xmlText(a.text))
		}
		fmt.Fprintf(&out, "</%s>\n", name)
	}
	kind := "undirected"
	for _, l := range g.Links {
		if !l.symmetric() {
			kind = "directed"
		}
	}
	fmt.Fprintf(&out, "  <graph edgedefault=%q>\n", kind)
	if g.Credit != "" {
		fmt.Fprintf(&out, "    <desc>%s</desc>\n", xmlText(g.Credit))
	}
	for i, r := range g.Routers {
		data := append(placeAttributes(r.Place), g.roleAttributes(i)...)
		if r.Label != "" {
			data = append([]attribute{{"label", r.Label}}, data...)
		}
		element("node", fmt.Sprintf("id=%q", r.Name), data)
	}
	for _, l := range g.Links {
		a, b := g.Routers[l.A].Name, g.Routers[l.B].Name
		element("edge", fmt.Sprintf("source=%q target=%q", a, b), linkAttributes(l.AB))
		if kind == "directed" {
			element("edge", fmt.Sprintf("source=%q target=%q", b, a), linkAttributes(l.BA))
		}
	}
	out.WriteString("  </graph>\n</graphml>\n")
	return out.Bytes()
}

// Graphviz reads backslashes and entities in labels.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`, "\r", "")

// DOT returns the graph for Graphviz.
func (g *Graph) DOT() []byte {
	var out bytes.Buffer
	list := func(attributes []attribute, suffix string) (pairs []string) {
		for _, a := range attributes {
			if a.key == "weight" {
				a.key = "metric" // to Graphviz, a weight pulls the ends together
			}
			pairs = append(pairs, a.key+suffix+`="`+dotEscapes.Replace(a.text)+`"`)
		}
		return pairs
	}
	if g.Credit != "" {
		fmt.Fprintf(&out, "// %s\n", strings.Join(strings.Fields(g.Credit), " "))
	}
	out.WriteString("graph topology {\n")
	for i, r := range g.Routers {
		stated := slices.Concat([]attribute{{"label", cmp.Or(r.Label, r.Name)}}, placeAttributes(r.Place), g.roleAttributes(i))
		fmt.Fprintf(&out, "  %q [%s];\n", r.Name, strings.Join(list(stated, ""), ", "))
	}
	for _, l := range g.Links {
		pairs := list(linkAttributes(l.AB), "")
		if !l.symmetric() {
			pairs = append(list(linkAttributes(l.AB), "_ab"), list(linkAttributes(l.BA), "_ba")...)
		}
		fmt.Fprintf(&out, "  %q -- %q [%s];\n", g.Routers[l.A].Name, g.Routers[l.B].Name, strings.Join(pairs, ", "))
	}
	out.WriteString("}\n")
	return out.Bytes()
}
