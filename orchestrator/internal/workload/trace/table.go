package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
)

const absent = -1

// table reads the rows of a CSV file. Columns count from 0.
type table struct {
	shape
	key, time, size, client int
	clock                   *clock
	cells                   [][]byte
}

func (r *reader) tableParser(s *sample) (lineParser, error) {
	t := &table{shape: findShape(s)}
	o := r.options
	if _, err := strconv.Atoi(o.Key); t.header < 0 && o.Key != "" && err != nil {
		t.headerWith(o.Key, s)
	}
	at := r.file
	if t.header >= 0 {
		at.Line, t.width = s.lines[t.header].number, max(t.width, len(t.names))
	}
	s.lines = s.lines[t.header+1:]
	var err error
	for _, c := range []struct {
		into        *int
		role, given string
		usual       []string
	}{{&t.key, "key", o.Key, keyNames}, {&t.time, "time", o.Time, timeNames}, {&t.size, "size", o.Size, sizeNames}, {&t.client, "client", o.Client, clientNames}} {
		if *c.into, err = t.column(c.role, c.given, c.usual); err != nil {
			return nil, at.Locate(err)
		}
	}
	if t.key == absent && o.Key == "" {
		t.key = t.vagueKey()
	}
	if t.key == absent {
		return nil, at.Errorf("cannot tell which column says what is asked for; choose it with --key-column (workload.columns.key), or set %s. %s", formatCure, t.describe())
	}
	for _, c := range []struct {
		column *int
		given  string
	}{{&t.time, o.Time}, {&t.size, o.Size}, {&t.client, o.Client}} {
		if *c.column == t.key && c.given == "" {
			*c.column = absent
		}
	}
	how, fault := t.setClock(s, o)
	if fault != "" && o.Time != "" {
		return nil, at.Errorf("cannot read the time column: %s", fault)
	} else if fault != "" {
		r.note("the column %s is not read as times: %s.", t.label(t.time), fault)
		t.time = absent
	}
	r.Timed, r.hasClients = t.time != absent, t.client != absent
	r.Columns = "key " + t.label(t.key)
	for i, column := range []int{t.time, t.size, t.client} {
		if column != absent {
			r.Columns += ", " + []string{"time ", "size ", "client "}[i] + t.label(column) + []string{" " + how, "", ""}[i]
		}
	}
	return func(line []byte) string { return t.parse(r, line) }, nil
}

// headerWith takes the first line that has a given name as the header.
func (t *table) headerWith(name string, s *sample) {
	for i, l := range s.lines[:min(len(s.lines), headerRows)] {
		cells, _ := splitRow(nil, bytes.TrimLeft(l.text, "# "), t.delimiter)
		if slices.ContainsFunc(cells, func(cell []byte) bool { return strings.EqualFold(string(cell), name) }) {
			for _, cell := range cells {
				t.names = append(t.names, string(cell))
			}
			t.header = i
			return
		}
	}
}

func (t *table) column(role, given string, usual []string) (int, error) {
	if given == None {
		return absent, nil
	}
	if given == "" {
		for _, wanted := range usual {
			if i := slices.IndexFunc(t.names, func(header string) bool { name, _ := splitUnit(header); return name == wanted }); i >= 0 {
				return i, nil
			}
		}
		return absent, nil
	}
	if number, err := strconv.Atoi(given); err == nil && number >= 1 && number <= t.width {
		return number - 1, nil
	}
	for _, same := range []func(a, b string) bool{strings.EqualFold, func(a, b string) bool { return plainName(a) == plainName(b) }} {
		if i := slices.IndexFunc(t.names, func(name string) bool { return same(name, given) }); i >= 0 {
			return i, nil
		}
	}
	return absent, input.Errorf("there is no column %s; correct --%s-column (workload.columns.%s). %s", input.Quote(given), role, role, t.describe())
}

// vagueKey accepts a column such as "id" only if no other is left that could be the key.
func (t *table) vagueKey() int {
	var left []int
	for i := range t.width {
		if i != t.time && i != t.size && i != t.client && (i >= len(t.names) || t.names[i] != "") {
			left = append(left, i)
		}
	}
	if len(left) == 1 && (t.width == 1 || left[0] < len(t.names) && isKeyHeader([]byte(t.names[left[0]]))) {
		return left[0]
	}
	return absent
}

func (t *table) label(column int) string {
	if column < len(t.names) {
		return input.Quote(t.names[column])
	}
	return strconv.Itoa(column + 1)
}

func (t *table) describe() string {
	if t.names == nil {
		return fmt.Sprintf("There is no header, and the columns are 1 to %d", t.width)
	}
	labels := make([]string, len(t.names))
	for i := range labels {
		labels[i] = fmt.Sprintf("%d %s", i+1, t.label(i))
	}
	return "The columns are " + input.Choices(labels)
}

func (t *table) setClock(s *sample, options Options) (how, fault string) {
	if t.time == absent {
		return "", ""
	}
	var times [][]byte
	for _, l := range s.lines {
		if cells, _ := splitRow(nil, l.text, t.delimiter); t.time < len(cells) && len(cells[t.time]) > 0 && !isComment(l.text) {
			times = append(times, cells[t.time])
		}
	}
	if len(times) == 0 {
		return "", "it is empty"
	}
	t.clock, how, fault = newClock(times, t.label(t.time), options)
	return how, fault
}

func (t *table) parse(r *reader, line []byte) (fault string) {
	var ok bool
	if t.cells, ok = splitRow(t.cells[:0], line, t.delimiter); !ok {
		return "has a quote that is not closed"
	}
	filled := len(t.cells)
	for filled > 0 && len(t.cells[filled-1]) == 0 {
		filled--
	}
	cell := func(column int) []byte {
		if column == absent || column >= filled {
			return nil
		}
		return t.cells[column]
	}
	rec := record{text: cell(t.key), client: cell(t.client), size: -1}
	switch {
	case filled == 0 || t.repeatsHeader():
		return ""
	case filled > t.width:
		return "has too many columns"
	case len(t.cells) <= max(t.key, t.time, t.client):
		return "has too few columns"
	case t.key != 0 && t.client != 0 && bytes.EqualFold(t.cells[0], []byte("total")):
		return "is a row of totals"
	case len(rec.text) == 0:
		return "has no key"
	}
	if t.time != absent {
		if rec.at, ok = t.clock.read(cell(t.time)); !ok {
			return "has a time that cannot be read"
		}
	}
	if size := cell(t.size); len(size) > 0 {
		rec.size = readSize(size)
	}
	r.add(&rec)
	return ""
}

// repeatsHeader is true where files were joined.
func (t *table) repeatsHeader() bool {
	return slices.EqualFunc(t.cells, t.names, func(cell []byte, name string) bool { return string(cell) == name })
}
