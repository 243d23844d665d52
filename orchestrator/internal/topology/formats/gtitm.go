package formats

import (
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/lazy"
)

var (
	altHeader       = lazy.Regexp(`^GRAPH\s*\(#nodes`)
	graphBaseHeader = lazy.Regexp(`^\* GraphBase graph \(util_types ([A-Z]{14}),(\d+)V,(\d+)A\)`)
	graphBaseField  = lazy.Regexp(`"[^"]*"|[^,\s]+`)
)

// lengthAsWeight reads an edge's length, which is rounded, and so 0 between close routers.
func (b *builder) lengthAsWeight(text string) Properties {
	b.note("edge lengths have no unit, and are read as routing weights of at least 1, not as delays")
	if text == "0" {
		text = "1"
	}
	var p Properties
	b.set(&p, weight, text, "")
	return p
}

func isAlt(head []string) bool { return altHeader().MatchString(head[0]) }

func readAlt(b *builder, text string) {
	var nodes, arcs int
	section := ""
	for line := range b.lines(text) {
		fields := strings.Fields(line)
		switch {
		case fields[0] == "GRAPH" || fields[0] == "VERTICES" || fields[0] == "EDGES":
			section = fields[0]
		case section == "" || len(fields) < 2:
			b.expected("the sections GRAPH, VERTICES and EDGES as sgb2alt does", line)
		case section == "GRAPH":
			nodes, arcs = b.promise(fields[0], "nodes", maxNodes), b.promise(fields[1], "edges", 2*maxLinks)
		case section == "VERTICES":
			b.declare(Node{ID: fields[0], Label: fields[1], Place: onPlane(field(fields, 2), field(fields, 3))})
		default:
			b.link(fields[0], fields[1], false, b.lengthAsWeight(field(fields, 2)))
			b.ignoreColumns(fields, 3, "a", "b")
		}
	}
	b.kept(nodes, len(b.Nodes), "nodes")
	b.kept(arcs, 2*len(b.Links), "edge directions")
}

func isGraphBase(head []string) bool { return strings.HasPrefix(head[0], "* GraphBase graph") }

type graphBaseRow struct {
	fields []string
	line   int
}

// graphBaseRows splits a file by section, and joins continued lines.
func graphBaseRows(b *builder, text string) (types string, rows map[string][]graphBaseRow) {
	rows = map[string][]graphBaseRow{}
	var vertices, arcs int
	var row strings.Builder
	section := ""
	for line := range b.lines(text) {
		header := graphBaseHeader().FindStringSubmatch(line)
		switch {
		case header != nil:
			types, section = header[1], "Graph"
			vertices, arcs = b.promise(header[2], "vertices", 2*maxNodes), b.promise(header[3], "arcs", 2*maxLinks)
		case section == "":
			b.expected("a first line that starts with * GraphBase graph (util_types", line)
		case line[0] == '*' && row.Len() == 0:
			if name := field(strings.Fields(line), 1); name == "Vertices" || name == "Arcs" {
				section = name
			}
		case len(rows[section]) > max(vertices, arcs):
			b.fail("there are more rows than the header promises; get a fresh copy")
		default:
			row.WriteString(strings.TrimSuffix(line, `\`))
			if !strings.HasSuffix(line, `\`) && !strings.HasSuffix(line, ",") {
				rows[section] = append(rows[section], graphBaseRow{graphBaseField().FindAllString(row.String(), 16), b.at.Line})
				row.Reset()
			}
		}
	}
	b.kept(1, len(rows["Graph"]), "graph")
	b.kept(vertices, len(rows["Vertices"]), "vertices")
	b.kept(arcs, len(rows["Arcs"]), "arcs")
	return types, rows
}

func readGraphBase(b *builder, text string) {
	types, rows := graphBaseRows(b, text)
	if b.err != nil {
		return
	}
	graph, arcs := rows["Graph"][0], rows["Arcs"]
	b.at.Line = graph.line
	vertices := rows["Vertices"][:b.promise(field(graph.fields, 1), "vertices", len(rows["Vertices"]))]
	promised := b.promise(field(graph.fields, 2), "arcs", len(arcs))
	for i, v := range vertices {
		node := Node{ID: strconv.Itoa(i), Label: strings.Trim(field(v.fields, 0), `"`)}
		if strings.HasPrefix(strings.TrimLeft(types[:6], "Z"), "II") {
			node.Place = onPlane(field(v.fields, 2), field(v.fields, 3))
		}
		b.declare(node)
	}
	used := make([]bool, len(arcs))
	for i, v := range vertices {
		b.at.Line = v.line
		for next := field(v.fields, 1); next != "0" && b.err == nil; {
			n, err := strconv.Atoi(strings.TrimPrefix(next, "A"))
			if err != nil || n < 0 || n >= len(arcs) || used[n] {
				b.fail("a list of arcs is broken here; get a fresh copy")
				return
			}
			arc := arcs[n].fields
			used[n], b.at.Line, next = true, arcs[n].line, field(arc, 1)
			b.link(strconv.Itoa(i), strings.TrimPrefix(field(arc, 0), "V"), true, b.lengthAsWeight(field(arc, 2)))
		}
	}
	b.kept(promised, len(b.Links), "arcs")
}
