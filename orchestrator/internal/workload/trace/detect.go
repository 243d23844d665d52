package trace

import (
	"bytes"
	"regexp"
	"slices"

	"ndnlab/orchestrator/internal/input"
)

const (
	sampleLines = 1000
	sampleBytes = 1 << 20
)

// sample is a file's first lines that are not blank.
type sample struct {
	lines []line
	data  [][]byte // those that are not comments
	size  int
}

type line struct {
	text   []byte
	number int
}

// add reports whether the sample is full.
func (s *sample) add(text []byte, number int) bool {
	if !isComment(text) {
		text = bytes.Clone(text)
		s.lines, s.data, s.size = append(s.lines, line{text, number}), append(s.data, text), s.size+len(text)
	} else if len(s.data) == 0 { // the last comment before the data may be a header
		s.lines = append(s.lines[:0], line{bytes.Clone(text), number})
	}
	return len(s.data) >= sampleLines || s.size >= sampleBytes
}

// share returns the part of the data lines that pass a test.
func (s *sample) share(test func([]byte) bool) float64 {
	passed := 0
	for _, text := range s.data {
		if test(text) {
			passed++
		}
	}
	return float64(passed) / float64(len(s.data))
}

var (
	// document matches the first line of a topology, a scenario, a web page or an archive.
	document = regexp.MustCompile(`^\s*(<[?!a-zA-Z]|\{|---|%PDF|\[(nodes|links)\]|(router|graph)\s*$|graph\s*\[|GRAPH \(|\* GraphBase|Topology: \(|(version|routers|topology|links):(\s|$)|version https://git-lfs)`)
	spmfLine = regexp.MustCompile(`^@(CONVERTED|ITEM|FILETYPE|NAME)|\d\s+-1\s+(\d.*\s)?-2\s*$|^\d[\d ]*:\d+:\d[\d ]*$`)
)

// choose settles the format. It may drop a title and a header from the sample.
func (r *reader) choose(s *sample) (lineParser, error) {
	if r.Format = r.options.Format; len(s.data) == 0 {
		return nil, r.file.Errorf("the trace has no requests; check that it is the right file")
	}
	if r.Format == "" {
		var err error
		if r.Format, err = r.detect(s); err != nil {
			return nil, err
		}
	}
	switch r.Format {
	case CSV:
		return r.tableParser(s)
	case CLF:
		return r.logParser(), nil
	case Keys:
		if header := bareKey(s.data[0]); isKeyHeader(header) {
			return r.keyParser(header), nil
		}
		return r.keyParser(nil), nil
	}
	return r.itemParser(r.Format == SPMF), nil
}

func (r *reader) detect(s *sample) (string, error) {
	isLog := func(text []byte) bool {
		l, ok := splitLog(text)
		return ok && bytes.Count(l.stamp, []byte(":")) >= 2
	}
	areItems := func(spmf bool) func([]byte) bool {
		return func(text []byte) bool { _, ok := appendItems(nil, text, spmf); return ok }
	}
	numeric := s.share(areItems(false))
	single := s.share(func(text []byte) bool { return len(bytes.Fields(text)) == 1 })
	shape := findShape(s)
	switch {
	case s.share(isLog) > 0.3:
		return CLF, nil
	case r.options.namesColumns():
		return CSV, nil
	case document.Match(s.data[0]):
		return "", r.file.Errorf("starts with %s, like a topology or another document and not like a trace; check the file, or set %s", quoted(s.data[0]), formatCure)
	case slices.ContainsFunc(s.data, spmfLine.Match) && s.share(areItems(true)) > 0.5:
		return SPMF, nil
	case shape.width > 1 && shape.header >= 0 && (shape.named || shape.regular):
		return CSV, nil
	case single > 0.5 && isKeyHeader(bareKey(s.data[0])):
		return Keys, nil
	case numeric >= 0.9 || s.share(hasManyItems) > 0 && numeric >= 0.5:
		return FIMI, r.checkNotTable(s)
	case shape.width > 1 && shape.regular:
		return CSV, nil
	case s.share(startsLikeItems) > 0.5: // to be refused with its first malformed line
		return FIMI, nil
	case single >= 0.8 || s.share(startsLikeURL) > 0.5:
		if bytes.ContainsFunc(bytes.Join(s.data, nil), func(c rune) bool { return c < ' ' && c != '\t' }) {
			return "", r.file.Errorf("holds control characters, so it seems not to be text; check the file, or set %s", formatCure)
		}
		return Keys, nil
	}
	return "", input.Position{File: r.file.File, Line: s.lines[len(s.lines)-len(s.data)].number}.Errorf(
		"%s and the lines after it are in no known trace format; check the file, or set %s to one of %s", quoted(s.data[0]), formatCure, input.Choices(AllOptions[0].Choices))
}

func hasManyItems(text []byte) bool {
	items, ok := appendItems(nil, text, false)
	return ok && len(items) > 1
}

func startsLikeItems(text []byte) bool {
	_, n := leadingNumber(text)
	return n > 0 && n < len(text) && separatorAt(text[n:]) > 0
}

func startsLikeURL(text []byte) bool {
	key := bareKey(text)
	return bytes.HasPrefix(key, []byte("/")) && !bytes.HasPrefix(key, []byte("//")) || bytes.HasPrefix(key, []byte("http"))
}

// checkNotTable guards against a table of numbers with no header, such as time, object and
// size, or an edge list. As FIMI, each of its cells would count as a request.
func (r *reader) checkNotTable(s *sample) error {
	const widest, fewestRows, conclusiveRows = 12, 3, 20
	var rows [][]uint64
	for _, text := range s.data {
		if row, ok := appendItems(nil, text, false); ok && len(row) > 0 {
			rows = append(rows, row)
		}
	}
	if len(rows) < fewestRows {
		return nil
	}
	width := len(rows[0])
	if width < 2 || width > widest || slices.ContainsFunc(rows, func(row []uint64) bool { return len(row) != width }) {
		return nil
	}
	const cure = "if it is a table, choose --key-column (workload.columns.key); if every number is a request, set " + formatCure + " to fimi"
	for column := range width {
		byColumn := func(a, b []uint64) int { return slices.Compare(a[column:column+1], b[column:column+1]) }
		if len(rows) >= conclusiveRows && slices.IsSortedFunc(rows, byColumn) && byColumn(rows[0], rows[len(rows)-1]) < 0 {
			return r.file.Errorf("has %d numbers on each line and column %d never falls, like a table with times or an edge list; %s", width, column+1, cure)
		}
	}
	r.note("each line has %d numbers, like a table or an edge list, and all are taken as requests; %s.", width, cure)
	return nil
}
