package formats

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/lazy"
)

var (
	dimacsCounts = lazy.Regexp(`^p\s+\w+\s+(\d{1,9})\s+(\d{1,9})$`)
	dimacsPrefix = lazy.Regexp(`(?m)^[ \t]*(?:[ea][ \t]|c(?:[ \t].*)?$)`)
)

// counts are the numbers of routers and links that may open a table.
type counts struct {
	routers, links int
	line           int
	certain        bool   // the line cannot be a link
	extra          bool   // the line has a third number
	body           string // the rest of the table, with its line numbers kept
}

// cells splits a row of numbers, whatever separates them.
func cells(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,;|\"", r) })
}

func isWhole(text string) bool {
	_, err := strconv.ParseUint(text, 10, 31)
	return err == nil
}

// wholeNumbers returns nil unless every cell is a whole number.
func wholeNumbers(cells []string) []int {
	var numbers []int
	for _, cell := range cells {
		n, err := strconv.ParseUint(cell, 10, 31)
		if err != nil {
			return nil
		}
		numbers = append(numbers, int(n))
	}
	return numbers
}

// findCounts looks for "n m" on one line or on two, Matrix Market's "n n m" and DIMACS's "p edge n m".
func findCounts(text string) (counts, bool) {
	b := newBuilder("")
	var alone []int
	titled := false
	for line := range b.lines(text) {
		row := cells(line)
		numbers := wholeNumbers(row)
		dimacs := dimacsCounts().FindStringSubmatch(line)
		switch {
		case dimacs != nil:
			c := newCounts(wholeNumbers(dimacs[1:]), text, b.at.Line)
			c.certain = true
			c.body = dimacsPrefix().ReplaceAllString(c.body, "")
			return c, true
		case len(row) == 0 || row[0] == "c" || strings.HasPrefix(line, "sep="):
		case len(numbers) == 1 && alone == nil:
			alone = numbers
		case len(numbers) == 1:
			c := newCounts(append(alone, numbers...), text, b.at.Line)
			c.certain = true
			return c, true
		case alone == nil && (len(numbers) == 2 || len(numbers) == 3):
			return newCounts(numbers, text, b.at.Line), true
		case titled || alone != nil || isHeader(line):
			return counts{}, false
		default:
			titled = true
		}
	}
	return counts{}, false
}

func isHeader(line string) bool {
	t := table{separator: separatorOf([]string{line})}
	return t.takeHeader(line)
}

func newCounts(numbers []int, text string, line int) counts {
	c := counts{routers: numbers[0], links: numbers[1], line: line, extra: len(numbers) == 3}
	if c.extra && numbers[0] == numbers[1] && (numbers[2] >= c.routers-1 || strings.HasPrefix(text, "%%MatrixMarket")) {
		c.links = numbers[2]
		c.extra = false
	}
	c.body = strings.Repeat("\n", line) + field(strings.SplitN(text, "\n", line+1), line)
	return c
}

// openCounts is findCounts for a reader, which cannot do without them.
func (b *builder) openCounts(text string) (counts, bool) {
	c, found := findCounts(text)
	if !found {
		b.fail("the file does not start with its counts; add a first line with the numbers of routers and of links")
	}
	b.at.Line = c.line
	return c, found
}

func readCounted(b *builder, text string) {
	c, found := b.openCounts(text)
	if !found {
		return
	}
	readTable(b, c.body)
	b.at.Line = c.line
	if c.swapped(&b.Raw) {
		c.routers, c.links = c.links, c.routers
	}
	// A link that is listed from both ends may be counted once.
	if c.links != b.pairs() {
		b.kept(c.links, len(b.Links), "links")
	}
	if first, numbered := c.numbering(&b.Raw); numbered {
		for i := range b.promise(strconv.Itoa(c.routers), "routers", maxNodes) {
			if len(b.Nodes) < c.routers {
				b.mention(strconv.Itoa(first + i))
			}
		}
	}
	b.kept(c.routers, len(b.Nodes), "routers")
	b.note("line %d is read as the numbers of routers and links; if it is a link, give the format %s", c.line, edgeList.name)
}

// swapped reports whether the links are counted first. Small numbers would fit by chance.
func (c counts) swapped(rest *Raw) bool {
	const few = 4
	return c.routers >= few && c.routers == len(rest.Links) && c.links == len(rest.Nodes)
}

// numbering reports whether the routers fit in a range as long as their count, from 0 or from 1.
func (c counts) numbering(rest *Raw) (first int, numbered bool) {
	ids := wholeNumbers(rest.ids())
	if len(ids) == 0 {
		return 1, len(rest.Nodes) == 0
	}
	first = min(slices.Min(ids), 1)
	return first, slices.Max(ids) < first+c.routers
}

// readings returns the plausible readings of a table whose first row may be counts. It returns
// none if that row is just a link, and one that failed if the file breaks its own counts.
func (c counts) readings(fileName, text string, list reading) []reading {
	counted := countedList.attempt(fileName, text)
	if c.listsRouters() && counted.err != nil {
		return []reading{inet.attempt(fileName, text)}
	}
	rest := format{read: readTable}
	body := rest.attempt(fileName, c.body).raw
	switch {
	case c.certain:
		return []reading{counted}
	case body == nil:
		return nil
	}
	e := c.weigh(body)
	switch {
	case counted.err != nil && e.brokenCounts():
		return []reading{counted}
	case counted.err != nil && e.fits && e.connected && list.err == nil:
		const doubt = "line %d is read as a link; if it counts the routers and links, correct it, as the rows below differ"
		list.raw.Notes = append(list.raw.Notes, fmt.Sprintf(doubt, c.line))
		return nil
	case counted.err != nil || !e.fits && !e.unlikeLink:
		return nil
	case e.unlikeLink || e.exact && !e.descending && !c.extra:
		return []reading{counted}
	}
	return []reading{counted, list}
}

// evidence is how the first row of a table relates to the links below it.
type evidence struct {
	fits       bool // the routers' ids do not rule the counts out
	exact      bool // there are just as many routers as counted
	connected  bool // the counts could be those of a connected graph
	linked     bool // both numbers are also routers
	unlikeLink bool // the other rows have names, or more columns
	descending bool // the row starts a run down the first column, as in 4 3, 3 2, 2 1
}

func (e evidence) brokenCounts() bool {
	return e.connected && (e.unlikeLink || e.fits && !e.linked && !e.descending)
}

func (c counts) weigh(body *Raw) evidence {
	ids := body.ids()
	hasRouters, hasLinks := slices.Contains(ids, strconv.Itoa(c.routers)), slices.Contains(ids, strconv.Itoa(c.links))
	_, numbered := c.numbering(body)
	named := !slices.ContainsFunc(ids, isWhole)
	wider := !c.extra && !slices.ContainsFunc(body.Links, func(l Link) bool { return l.Properties == Properties{} })
	exact := len(ids) == c.routers
	return evidence{
		fits:       numbered || named || c.swapped(body) || exact && !hasRouters && !hasLinks,
		exact:      exact,
		connected:  c.routers > 1 && c.links >= c.routers-1 && c.links <= c.routers*(c.routers-1)/2,
		linked:     hasRouters && hasLinks,
		unlikeLink: named || wider,
		descending: c.descends(body),
	}
}

func (c counts) descends(body *Raw) bool {
	previous := c.routers
	for _, l := range body.Links {
		from, err := strconv.Atoi(body.Nodes[l.From].ID)
		if err != nil || from > previous || from < previous-1 {
			return false
		}
		if from == c.routers && body.Nodes[l.To].ID == strconv.Itoa(c.links) { // the run has that link already
			return false
		}
		previous = from
	}
	return previous < c.routers-1 || c.links != len(body.Links) || c.links == 1 && body.Nodes[len(body.Nodes)-1].ID == "0"
}
