package formats

import (
	"cmp"
	"html"
	"strings"

	"ndnlab/orchestrator/internal/lazy"
)

var (
	gmlStart  = lazy.Regexp(`(?im)(?:^|["\d] +)graph\s*\[`)
	gmlEntity = lazy.Regexp(`&#?\w+;`)
)

func isGML(head []string) bool { return gmlStart().MatchString(strings.Join(head, "\n")) }

type gmlReader struct {
	*builder
	rest    string
	graph   attributed
	graphs  int
	element *element // the latest
}

func readGML(b *builder, text string) {
	b.at.Line = 1
	r := gmlReader{builder: b, rest: text}
	r.list("", new(attributes), 0)
	for _, n := range r.graph.nodes {
		n.id = cmp.Or(n.data.take("id"), n.data.get("label", "name"))
	}
	directed := r.graph.data.get("directed") == "1"
	for _, e := range r.graph.edges {
		e.from, e.to, e.oneWay = e.data.take("source"), e.data.take("target"), directed
	}
	b.addGraph(&r.graph)
}

// token returns a word, a bracket or a string in its quotes, or "" at the end.
func (r *gmlReader) token() string {
	for r.rest != "" {
		end := 1
		switch c := r.rest[0]; {
		case c == '#':
			if end = strings.IndexByte(r.rest, '\n'); end < 0 {
				end = len(r.rest)
			}
		case c == '"':
			if end = 2 + strings.IndexByte(r.rest[1:], '"'); end == 1 {
				r.fail("a string is never closed; add its quote, or get a whole copy")
				return ""
			}
		case c > ' ' && c != '[' && c != ']':
			if end = strings.IndexAny(r.rest, " \t\r\n[]\""); end < 0 {
				end = len(r.rest)
			}
		}
		token := r.rest[:end]
		r.rest = r.rest[end:]
		r.at.Line += strings.Count(token, "\n")
		if token[0] > ' ' && token[0] != '#' {
			return token
		}
	}
	return ""
}

// list reads pairs up to the closing bracket. Keys of inner lists get their list's name as a prefix.
func (r *gmlReader) list(prefix string, into *attributes, depth int) {
	if depth > maxNesting {
		r.fail("lists nest deeper than the limit of %d; flatten the file", maxNesting)
	}
	for r.err == nil {
		key := r.token()
		if key == "" && depth == 0 || key == "]" && depth > 0 {
			return
		}
		value, name := r.token(), strings.ToLower(key)
		switch {
		case value == "" && depth > 0:
			r.fail("the file ends inside a list; add the missing ], or get a whole copy")
		case value == "" || value == "]" || strings.ContainsAny(key[:1], `[]"`):
			r.expected("a key and then its value", key+" "+value)
		case value != "[":
			r.addAttribute(into, prefix+key, gmlEntity().ReplaceAllStringFunc(strings.Trim(value, `"`), html.UnescapeString))
		case depth == 0 && name == "graph":
			if r.graphs++; r.graphs > 1 {
				r.fail("the file holds a second graph; keep one graph in a file")
			}
			r.list("", &r.graph.data, 1)
		case depth == 1 && into == &r.graph.data && (name == "node" || name == "edge"):
			r.element = r.addElement(&r.graph, name == "node")
			r.list("", &r.element.data, 2)
		case depth == 2 && (name == "graphics" || name == "labelgraphics"):
			r.list(name+".", into, 3)
		case depth == 1 && into == &r.graph.data && name == "link":
			r.fail("a list called link is not GML; call it edge")
		default:
			if depth == 2 && r.element != nil && into == &r.element.data && r.element.data.get(key) == "" {
				r.ignore(key)
			}
			r.list("", new(attributes), depth+1)
		}
	}
}
