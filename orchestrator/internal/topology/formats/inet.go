package formats

import "strconv"

// listsRouters reports whether the counts are followed by a row for each router, as in Inet:
// "id x y" in the order of the ids, or a name alone.
func (c counts) listsRouters() bool {
	const enough = 50
	var first, rows int
	alone := false
	for line := range newBuilder("").lines(c.body) {
		row := cells(line)
		if len(row) == 0 {
			continue
		}
		if rows == 0 {
			alone = len(row) == 1
		}
		if rows == 0 && row[0] == "1" {
			first = 1
		}
		if alone && len(row) > 1 || !alone && (len(row) < 3 || row[0] != strconv.Itoa(first+rows)) {
			return false
		}
		rows++
		if rows == min(c.routers, enough) {
			return !c.extra
		}
	}
	// The file is cut short, unless these rows are all of its links.
	return !c.extra && rows > 1 && rows < c.routers && rows != c.links
}

// readInet reads the output of the Inet generator, whose sections only the counts tell apart.
func readInet(b *builder, text string) {
	c, found := b.openCounts(text)
	if !found {
		return
	}
	for line := range b.lines(c.body) {
		switch row := cells(line); {
		case len(row) == 0:
		case len(b.Nodes) < c.routers:
			b.declare(Node{ID: row[0], Place: onPlane(field(row, 1), field(row, 2))})
		case len(row) == 2:
			b.link(row[0], row[1], false, Properties{})
		case len(row) == 3:
			b.link(row[0], row[1], false, b.lengthAsWeight(row[2]))
		default:
			b.expected("a link as from to weight", line)
		}
	}
	b.at.Line = c.line
	b.kept(c.routers, len(b.Nodes), "routers")
	b.kept(c.links, len(b.Links), "links")
}
