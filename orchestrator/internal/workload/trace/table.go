package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"time"

	"ndnlab/orchestrator/internal/input"
)

const (
	unclosedQuote = "has a quote that is not closed"
	noKey         = "has no key"
)

// table reads a request from each row of a CSV file or of a log that has columns.
type table struct {
	shape
	columns
	clock *clock
	open  bool // rows may go on past the last column

	cells [][]byte
	stamp []byte
}

func csvReading(s *sample, options Options) (*reading, error) {
	sh := findShape(s, options.Delimiter)
	if sh.rival != "" {
		return nil, input.Position{Line: s.data[0].number}.Errorf("the lines can be divided in two ways; %s", sh.cure())
	}
	if _, err := strconv.Atoi(options.Key); sh.header == 0 && options.Key != "" && err != nil {
		sh.headerWith(options.Key, s)
	}
	sh.width = max(sh.width, len(sh.names))
	skipTo := sh.header
	if sh.header == 0 && sh.startsWithCounts() {
		skipTo = s.data[0].number
		sh.rows = sh.rows[1:]
	}
	c, err := findColumns(sh, options)
	if err != nil {
		return nil, input.Position{Line: max(sh.header, s.data[0].number)}.Locate(err)
	}
	t := &table{shape: sh, columns: c, open: options.Delimiter != "" && sh.names == nil && !sh.regular}
	rd, err := t.reading(CSV, options)
	if err != nil {
		return nil, input.Position{Line: sh.header}.Locate(err)
	}
	rd.skipTo = skipTo
	if skipTo != sh.header {
		rd.notes = append(rd.notes, fmt.Sprintf("line %d, %s, is taken for counts and left out.", skipTo, quoted(s.data[0].text)))
	}
	if sh.header == 0 && sh.width > 1 && len(sh.rows) > 0 && len(sh.rows[0]) == sh.width && countsFromZero(sh.rows[0]) {
		rd.notes = append(rd.notes, fmt.Sprintf("the first line, %s, is taken as a request; if pandas wrote it as a header, start it with #.",
			quoted(s.data[0].text)))
	}
	// Where the header names the key and no other column could be it, there is nothing to ask.
	rd.certain = options.Key != "" || len(rd.ignored) == 0 && isKeyHeader([]byte(sh.name(c.key)))
	return rd, nil
}

// startsWithCounts is true if a short line of whole numbers stands over the table.
func (sh shape) startsWithCounts() bool {
	if !sh.regular || len(sh.rows) == 0 {
		return false
	}
	first := filled(sh.rows[0])
	_, whole := appendItems(nil, bytes.Join(first, []byte(" ")), false)
	return whole && len(first) < sh.width && nearlyAll(sh.rows[1:], func(cells [][]byte) bool { return len(filled(cells)) == sh.width })
}

func (t *table) reading(format string, options Options) (*reading, error) {
	rd := &reading{format: format, parse: t.parse, keyColumn: t.key + 1}
	how, fault := t.setClock(options)
	switch {
	case fault != "" && options.Time != "":
		return nil, input.Errorf("cannot read the time column: %s", fault)
	case fault != "":
		rd.notes = append(rd.notes, fmt.Sprintf("the column %s is not read as times: %s.", t.label(t.time[0]), fault))
		t.time = nil
	case options.Time != "":
	case t.time != nil && t.clock.unit > 0 && t.mayBeDurations(t.time[0]):
		rd.notes = append(rd.notes, fmt.Sprintf("the column %s goes up and down, like the times that answers took; if it does not "+
			"say when each request was made, set %s to none.", t.label(t.time[0]), timeCure))
	case t.time == nil:
		times := t.timeColumns()
		for _, i := range t.unused(t.shape) {
			if slices.Contains(times, i) || times == nil && t.holds(i, isTimeOfDay) {
				rd.notes = append(rd.notes, fmt.Sprintf("the column %s looks like times but is not read; if it says when each "+
					"request was made, set %s to %d.", t.label(i), timeCure, i+1))
			}
		}
	}
	rd.timed, rd.restart = t.time != nil, t.restart()
	rd.hasAskers, rd.namesRouters = t.asker() != absent, t.router != absent
	rd.columns = t.columns.describe(t.shape, how)
	for _, i := range t.unused(t.shape) {
		if t.name(i) != "" || t.values(i) != nil {
			rd.ignored = append(rd.ignored, t.label(i))
		}
	}
	return rd, nil
}

func (t *table) asker() int { return max(t.client, t.router) } // at most one is present

func (t *table) setClock(options Options) (how, fault string) {
	if t.time == nil {
		return "", ""
	}
	var times [][]byte
	for _, cells := range t.rows {
		if text := t.timeOf(cells, new([]byte)); !isBlank(text) {
			times = append(times, text)
		}
	}
	if len(times) == 0 {
		return "", "it is empty"
	}
	t.clock, how, fault = newClock(times, t.name(t.time[0]), options)
	return how, fault
}

// restart returns the fall that may be midnight, if the times do not say which day it is.
func (t *table) restart() time.Duration {
	if len(t.time) != 1 {
		return 0
	}
	column, date := t.time[0], t.columnNamed("date", "day")
	switch {
	case t.holds(column, isTimeOfDay):
		return 12 * time.Hour
	case date != absent && date != column && t.clock.unit > 0 && !t.holds(column, isUnixTime):
		return time.Nanosecond
	}
	return 0
}

func (t *table) parse(line []byte, into *row) (fault string) {
	var ok bool
	t.cells, ok = splitRow(t.cells[:0], line, t.delimiter)
	if !ok {
		return unclosedQuote
	}
	cells := filled(t.cells)
	needed := max(t.key, t.asker())
	for _, i := range t.time {
		needed = max(needed, i)
	}
	switch {
	case len(cells) == 0 || t.repeatsHeader():
		return ""
	case len(cells) > t.width && !t.open:
		return "has too many columns"
	case len(t.cells) <= needed:
		return "has too few columns"
	case t.key != 0 && t.asker() != 0 && bytes.EqualFold(cells[0], []byte("total")):
		return "is a row of totals"
	case isBlank(t.cells[t.key]):
		return noKey
	case t.router != absent && isBlank(t.cells[t.router]):
		return "has no router"
	}
	if t.time != nil {
		into.at, fault = t.clock.read(t.timeOf(cells, &t.stamp))
	}
	if size := cellAt(cells, t.size); !isBlank(size) {
		into.size = readSize(size)
	}
	into.keys = append(into.keys, t.cells[t.key])
	into.asker = cellAt(cells, t.asker())
	return fault
}

// repeatsHeader is true where files were joined.
func (t *table) repeatsHeader() bool {
	return slices.EqualFunc(t.cells, t.names, func(cell []byte, name string) bool { return string(cell) == name })
}
