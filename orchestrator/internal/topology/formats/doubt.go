package formats

import (
	"fmt"
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
)

var (
	traceColumn = lazy.Regexp(`(?i)^(?:time|timestamp|date|datetime|ts|ur[il]|(?:key|obj|object|item|content|movie|video|request)(?:id)?)$`)
	sectionName = lazy.Regexp(`(?i)^\*?(?:nodes|vertices|edges|arcs|links):?$`)
	linkTag     = lazy.Regexp(`(?i)^(?:e|a|edge|arc|link):?$`)
	// A round number is more likely a rate in bit/s than a time since 1970.
	epochTime = lazy.Regexp(`^1\d{9}(?:\d{3}){0,3}(?:\.\d+)?$`)
	traceCell = lazy.Regexp(`^(?:\d{4}[-/]\d\d[-/]\d\d|\d\d?:\d\d:\d\d(?:$|[^:])|\d+\.\d+$|/|\w+://)`)
)

const notATopology = "this looks like a trace of requests, not a topology: %s; give it as the trace"

// row is a line of a table.
type row struct {
	line   int
	fields []string
}

// doubtTable says why a table is unlikely to be a list of links, or returns "". raw is nil if
// the table could not be read as one.
func doubtTable(text string, raw *Raw) (line int, doubt string) {
	t, rows := sampleRows(text)
	if len(rows) == 0 {
		return 0, ""
	}
	if i := slices.IndexFunc(rows, startsSection); i >= 0 {
		return rows[i].line, "this line starts a section, in a format that ndnlab does not know; keep only the rows that are links"
	}
	if i := slices.IndexFunc(rows, isTagged); i >= 0 && t.header == nil && isTagged(rows[len(rows)-1]) {
		return rows[i].line, "the first column seems to mark each row as a link, not to name a router; remove it"
	}
	if isMatrix(rows) {
		return rows[0].line, "this looks like an adjacency matrix; write one link on each row"
	}
	if sign := t.traceSign(rows); sign != "" {
		return rows[0].line, fmt.Sprintf(notATopology, sign)
	}
	if raw == nil {
		return 0, ""
	}
	// Real maps have up to four records a link, with parallel links and both directions.
	const fewRows, mostRepeats = 20, 5
	if pairs := raw.pairs(); pairs > 0 && len(raw.Links) >= fewRows && len(raw.Links) > mostRepeats*pairs {
		return 0, fmt.Sprintf(notATopology, fmt.Sprintf("its %d rows repeat only %d pairs", len(raw.Links), pairs))
	}
	if isScattered(raw) {
		return 0, fmt.Sprintf(notATopology, "its two columns share no name, and most rows do not connect")
	}
	return 0, ""
}

// sampleRows returns a table's layout, and its first rows below any header.
func sampleRows(text string) (table, []row) {
	const most = 200
	text = joinCells(text)
	t := table{separator: separatorOf(firstLines(text)), to: 1}
	headerLine := t.findHeader(text)
	var rows []row
	b := newBuilder("")
	for line := range b.lines(text) {
		if fields := t.split(line); b.at.Line > headerLine && len(fields) > 1 {
			rows = append(rows, row{b.at.Line, fields})
		}
		if len(rows) == most {
			break
		}
	}
	return t, rows
}

func startsSection(r row) bool {
	return len(r.fields) == 2 && sectionName().MatchString(r.fields[0]) && isWhole(r.fields[1])
}

// isTagged reports whether a row is like DIMACS's "e 1 2".
func isTagged(r row) bool {
	return linkTag().MatchString(r.fields[0]) && isWhole(r.fields[1]) && isWhole(field(r.fields, 2))
}

func isMatrix(rows []row) bool {
	for i, r := range rows {
		if len(r.fields) != len(rows) {
			return false
		}
		if diagonal, ok := finite(r.fields[i]); !ok || diagonal != 0 {
			return false
		}
	}
	return len(rows) > 2
}

// traceSign returns what marks the rows as requests, or "".
func (t *table) traceSign(rows []row) string {
	most := func(column int, is func(string) bool) bool {
		count := 0
		for _, r := range rows {
			if is(field(r.fields, column)) {
				count++
			}
		}
		return 2*count > len(rows)
	}
	for column, name := range rows[0].fields {
		isHeading := t.header == nil && traceColumn().MatchString(strings.Join(nameWords().FindAllString(name, -1), ""))
		if isHeading && len(rows) > 1 && !namesOnlyRouters(rows, column) {
			return "it has a column " + input.Quote(name)
		}
	}
	// Routers may have names such as /ndn/paris or 1.2, but then at both ends of a link.
	isRequest := func(cell string) bool { return isEpoch(cell) || traceCell().MatchString(cell) }
	from, to := most(t.from, isRequest), most(t.to, isRequest)
	switch {
	case from != to && len(rows) > 2:
		return "one end of each link would be a time or a URL"
	case from && most(t.from, isURL) != most(t.to, isURL):
		return "each link would join a time and a URL"
	case t.header == nil && most(2, isEpoch):
		return "its third column holds times"
	}
	return ""
}

// namesOnlyRouters reports whether the first row, which has a word such as "content" in a column,
// is a link after all, because one of its ends comes again.
func namesOnlyRouters(rows []row, column int) bool {
	ends := rows[0].fields[:2]
	return column < 2 && slices.ContainsFunc(rows[1:], func(r row) bool {
		return slices.Contains(ends, r.fields[0]) || slices.Contains(ends, r.fields[1])
	})
}

func isEpoch(cell string) bool {
	return epochTime().MatchString(cell) && !strings.HasSuffix(cell, "000000")
}

func isURL(cell string) bool { return strings.HasPrefix(cell, "/") || strings.Contains(cell, "://") }

// isScattered reports whether links only lead from one set of names to another, and form several
// stars: the shape of times and keys. Leaves and spines are two sets as well, but connected.
func isScattered(raw *Raw) bool {
	const fewRows, fewParts = 10, 3
	leaving, arriving := map[int]bool{}, map[int]bool{}
	for _, l := range raw.Links {
		leaving[l.From] = true
		arriving[l.To] = true
	}
	if len(raw.Links) < fewRows || len(leaving)+len(arriving) > len(raw.Nodes) {
		return false
	}
	// A graph has at least as many parts as it has routers beyond its links.
	return len(raw.Nodes)-raw.pairs() >= fewParts
}
