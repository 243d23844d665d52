package formats

import (
	"strings"

	"ndnlab/orchestrator/internal/lazy"
)

var (
	briteHeader  = lazy.Regexp(`(?i)^Topology:\s*\(\s*(\d+)\s*Nodes,\s*(\d+)\s*Edges`)
	briteSection = lazy.Regexp(`(?i)^(Nodes|Edges):\s*\(`)
)

func isBRITE(head []string) bool { return briteHeader().MatchString(head[0]) }

func readBRITE(b *builder, text string) {
	var nodes, links int
	section := ""
	for line := range b.lines(text) {
		fields := strings.Fields(line)
		header, next := briteHeader().FindStringSubmatch(line), briteSection().FindStringSubmatch(line)
		switch {
		case header != nil:
			nodes, links = b.promise(header[1], "nodes", maxNodes), b.promise(header[2], "edges", maxLinks)
		case next != nil:
			section = strings.ToLower(next[1])
		case section == "nodes" && len(fields) >= 3:
			b.declare(Node{ID: fields[0], Place: onPlane(fields[1], fields[2])})
			b.ignoreColumns(fields, 3, "indegree", "outdegree", "ASid", "type")
		case section == "edges" && len(fields) >= 6:
			var p Properties
			// BRITE writes -1 for what its model leaves open.
			if !strings.HasPrefix(fields[4], "-") {
				b.set(&p, delay, fields[4], "ms")
			}
			if !strings.HasPrefix(fields[5], "-") {
				b.set(&p, rate, fields[5], "Mbit")
			}
			b.link(fields[1], fields[2], field(fields, 9) == "D", p)
			b.ignore("length")
			b.ignoreColumns(fields, 6, "ASfrom", "ASto", "type")
		case section != "":
			b.expected("a node as id x y, and an edge as id from to length delay bandwidth", line)
		}
	}
	b.kept(nodes, len(b.Nodes), "nodes")
	b.kept(links, len(b.Links), "edges")
}
