package formats

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"ndnlab/orchestrator/internal/lazy"
)

var (
	xmlDeclaration = lazy.Regexp(`^\s*<\?xml\s[^>]*>`)
	xmlEncoding    = lazy.Regexp(`encoding\s*=\s*["']([^"']+)`)
	// Entities are short and never nested, so that no file expands much.
	xmlEntity = lazy.Regexp(`<!?ENTITY\s+(\w+)\s+["']([^"'&]{0,100})["']`)
)

func isGraphML(head []string) bool { return strings.HasPrefix(head[0], "<") }

// asDeclared applies an XML declaration and removes it. Package input has read
// whatever was not Unicode as Windows-1252, which is undone here for other code pages.
func asDeclared(text string) string {
	declaration := xmlDeclaration().FindString(text)
	text = strings.Repeat("\n", strings.Count(declaration, "\n")) + text[len(declaration):]
	name := field(xmlEncoding().FindStringSubmatch(declaration), 1)
	declared, err := htmlindex.Get(name)
	if err != nil || strings.HasPrefix(strings.ToLower(name), "utf") {
		return text
	}
	if stored, err := charmap.Windows1252.NewEncoder().String(text); err == nil {
		if decoded, err := declared.NewDecoder().String(stored); err == nil {
			return decoded
		}
	}
	return text
}

type graphMLKey struct{ name, domain, fallback string }

// xmlScope is an open XML element, with what it inherits.
type xmlScope struct {
	tag, key string
	owner    *element
	directed bool
	inData   bool
	text     []byte
}

type graphMLReader struct {
	*builder
	graph    attributed
	keys     map[string]*graphMLKey
	open     []xmlScope
	groups   map[*element]bool
	topLevel int // graphs
}

func readGraphML(b *builder, text string) {
	whole := new(element)
	r := graphMLReader{builder: b, keys: map[string]*graphMLKey{}, groups: map[*element]bool{}, open: []xmlScope{{owner: whole}}}
	decoder := xml.NewDecoder(strings.NewReader(asDeclared(text)))
	decoder.Entity = maps.Clone(xml.HTMLEntity)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for b.err == nil {
		token, err := decoder.Token()
		b.at.Line, _ = decoder.InputPos()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			b.fail("this is not well-formed XML (%.200q); correct it, or get a whole copy", err.Error())
		}
		switch token := token.(type) {
		case xml.StartElement:
			r.start(token)
		case xml.EndElement:
			r.end()
		case xml.CharData:
			top := &r.open[len(r.open)-1]
			if top.inData {
				top.text = append(top.text, token...)
			}
		case xml.Directive:
			for _, entity := range xmlEntity().FindAllStringSubmatch(string(token), maxFields) {
				decoder.Entity[entity[1]] = entity[2]
			}
		}
	}
	if b.err != nil {
		return
	}
	r.applyDefaults("graph", whole)
	r.applyDefaults("node", r.graph.nodes...)
	r.applyDefaults("edge", r.graph.edges...)
	r.graph.data = whole.data
	r.dropGroups()
	b.addGraph(&r.graph)
}

func (r *graphMLReader) start(tag xml.StartElement) {
	var attrs attributes
	for _, a := range tag.Attr {
		r.addAttribute(&attrs, a.Name.Local, a.Value)
	}
	scope := r.open[len(r.open)-1]
	scope.tag, scope.text = tag.Name.Local, nil
	switch {
	case len(r.open) > maxNesting:
		r.fail("elements nest deeper than the limit of %d; flatten the file", maxNesting)
	case len(r.open) == 1 && scope.tag != "graphml":
		r.fail("this XML file has no <graphml> at its root; export it as GraphML")
	case scope.inData: // yEd's drawing
		if scope.tag == "Geometry" {
			r.addAttribute(&scope.owner.data, "graphics.x", attrs.get("x"))
			r.addAttribute(&scope.owner.data, "graphics.y", attrs.get("y"))
		} else if scope.tag != "NodeLabel" {
			scope.tag = ""
		}
	case scope.tag == "key":
		if scope.key = attrs.get("id"); len(r.keys) == maxFields {
			r.fail("there are more than the limit of %d keys; remove some", maxFields)
		}
		r.keys[scope.key] = &graphMLKey{name: attrs.get("attr.name", "id"), domain: cmp.Or(attrs.get("for"), "all")}
	case scope.tag == "default":
		scope.inData = true
	case scope.tag == "data":
		scope.key, scope.inData = attrs.get("key"), true
	case scope.tag == "graph":
		scope.directed = attrs.get("edgedefault") == "directed"
		r.groups[scope.owner] = true
		if len(r.open) == 2 {
			if r.topLevel++; r.topLevel > 1 {
				r.fail("the file holds a second graph; keep one graph in a file")
			}
		}
	case scope.tag == "node":
		scope.owner = r.addElement(&r.graph, true)
		scope.owner.id = attrs.get("id")
	case scope.tag == "edge":
		e := r.addElement(&r.graph, false)
		e.from, e.to, e.oneWay = attrs.get("source"), attrs.get("target"), scope.directed
		if directed := attrs.get("directed"); directed != "" {
			e.oneWay = directed == "true" || directed == "1"
		}
		scope.owner = e
	case scope.tag == "hyperedge":
		r.fail("a hyperedge is not a link between two routers; replace it with edges")
	}
	r.open = append(r.open, scope)
}

func (r *graphMLReader) end() {
	scope := r.open[len(r.open)-1]
	r.open = r.open[:len(r.open)-1]
	key := cmp.Or(r.keys[scope.key], &graphMLKey{name: scope.key})
	switch scope.tag {
	case "default":
		key.fallback = strings.TrimSpace(string(scope.text))
	case "data":
		r.addAttribute(&scope.owner.data, key.name, string(scope.text))
	case "NodeLabel":
		r.addAttribute(&scope.owner.data, "graphics.label", string(scope.text))
	}
}

// applyDefaults puts defaults first, so that a value under another name for the same property wins.
func (r *graphMLReader) applyDefaults(domain string, elements ...*element) {
	for _, id := range slices.Sorted(maps.Keys(r.keys)) {
		key := r.keys[id]
		kind, _ := propertyNamed(key.name)
		unused := domain == "edge" && kind == "" && !strings.HasPrefix(key.name, "LinkSpeed")
		if key.fallback == "" || key.domain != domain && key.domain != "all" {
			continue
		}
		if unused {
			r.ignore(key.name)
			continue
		}
		for _, e := range elements {
			if e.data.get(key.name) == "" {
				e.data = slices.Insert(e.data, 0, attribute{key.name, key.fallback})
			}
		}
	}
}

// dropGroups removes the nodes that only frame other nodes.
func (r *graphMLReader) dropGroups() {
	linked := map[string]bool{}
	for _, e := range r.graph.edges {
		linked[e.from], linked[e.to] = true, true
	}
	before := len(r.graph.nodes)
	r.graph.nodes = slices.DeleteFunc(r.graph.nodes, func(n *element) bool { return r.groups[n] && !linked[n.id] })
	if len(r.graph.nodes) < before {
		r.note("groups of nodes are not routers; only their members are read")
	}
}
