package trace

import (
	"bytes"
	"slices"
)

const (
	sampleLines = 1000
	sampleBytes = 1 << 20
)

type line struct {
	text   []byte
	number int
}

// sample is a file's first lines, from which its format is told.
type sample struct {
	data    []line // neither blank nor comments
	lines   []line // the data and the #Fields directives
	comment *line  // the last one before the data, which may be a header
	size    int
}

// add reports whether the sample is full.
func (s *sample) add(l line) bool {
	l.text = bytes.Clone(l.text)
	switch {
	case !isComment(l.text):
		s.data = append(s.data, l)
	case fieldNames(l.text) == nil:
		if len(s.data) == 0 {
			s.comment = &l
		}
		return false
	case len(s.data) == 0: // a directive with no data under it says nothing
		s.lines, s.size = nil, 0
	}
	s.lines = append(s.lines, l)
	s.size += len(l.text)
	return len(s.data) >= sampleLines || len(s.data) > 0 && s.size >= sampleBytes
}

// share returns the part of the data lines that pass a test.
func (s *sample) share(test func([]byte) bool) float64 {
	return share(s.data, func(l line) bool { return test(l.text) })
}

// below returns the data lines under a line.
func (s *sample) below(number int) []line {
	first := slices.IndexFunc(s.data, func(l line) bool { return l.number > number })
	if first < 0 {
		return nil
	}
	return s.data[first:]
}

func isComment(text []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(text), []byte("#")) }

// splitLines returns the cells of the lines that can be split.
func splitLines(lines []line, delimiter string) [][][]byte {
	var rows [][][]byte
	for _, l := range lines {
		if cells, ok := splitRow(nil, l.text, delimiter); ok && len(filled(cells)) > 0 {
			rows = append(rows, cells)
		}
	}
	return rows
}

// commonWidth returns the most frequent length of the rows, and how many have it. Of equally
// frequent ones it takes the first to get there.
func commonWidth[T any](rows [][]T) (width, count int) {
	counts := map[int]int{}
	for _, cells := range rows {
		counts[len(cells)]++
		if n := counts[len(cells)]; n > count {
			width, count = len(cells), n
		}
	}
	return width, count
}
