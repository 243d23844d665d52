package trace

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
)

// headerRows is how far down a header may be, under titles.
const headerRows = 10

// delimiters returns the usual ones that occur in the sample, the least likely to be inside a field first.
func (s *sample) delimiters() []string {
	return slices.DeleteFunc([]string{"\t", "::", ";", ",", "|", " "}, func(delimiter string) bool {
		return !slices.ContainsFunc(s.data, func(l line) bool { return indexDelimiter(l.text, delimiter) >= 0 })
	})
}

// shape is how a sample divides into columns.
type shape struct {
	delimiter string // a space stands for any run of white space
	rival     string // a delimiter that does just as well
	width     int
	common    int  // how many lines have that width
	regular   bool // nearly all do
	header    int  // its line, or 0
	names     []string
	known     int        // how many of the names are usual ones
	indexed   bool       // the first column is the index that pandas writes
	rows      [][][]byte // the cells of the lines under the header
	clarity   int        // see clarityOf
}

// findShape divides the sample at the given delimiter, or else at the one that does best.
func findShape(s *sample, given string) shape {
	if given != "" {
		return newShape(s, given)
	}
	var best shape
	for _, delimiter := range s.delimiters() {
		sh := newShape(s, delimiter)
		if sh.width < 2 || 2*sh.common < len(s.data) && sh.known < 2 {
			continue
		}
		// IPv6 addresses and names in programs hold "::" too, but not between figures.
		if delimiter == "::" && sh.known == 0 && sh.clarity < 2*sh.common {
			continue
		}
		switch order := sh.compare(best); {
		case best.width == 0 || order > 0:
			best = sh
		case order == 0 && sh.known == 0 && sh.regular && best.delimiter != "\t" && delimiter != " ":
			best.rival = delimiter
		}
	}
	if best.width == 0 {
		best = shape{delimiter: ",", width: 1}
		best.findHeader(s)
		best.rows = splitLines(s.below(best.header), best.delimiter)
	}
	return best
}

func newShape(s *sample, delimiter string) shape {
	sh := shape{delimiter: delimiter}
	divided := slices.DeleteFunc(splitLines(s.data, delimiter), func(cells [][]byte) bool { return len(cells) < 2 })
	sh.width, sh.common = commonWidth(divided)
	sh.width = max(sh.width, 1)
	sh.findHeader(s)
	sh.rows = splitLines(s.below(sh.header), delimiter)
	lines := len(s.below(sh.header - 1))
	sh.regular = lines > 1 && 10*sh.common >= 9*lines
	for _, cells := range sh.rows {
		for _, cell := range cells {
			sh.clarity += clarityOf(cell)
		}
	}
	return sh
}

// compare is positive if the shape does better than one with a likelier delimiter.
func (sh shape) compare(likelier shape) int {
	switch {
	case sh.known != likelier.known:
		return cmp.Compare(sh.known, likelier.known)
	case sh.delimiter == " " && sh.clarity <= 0, likelier.delimiter == "\t" && likelier.regular:
		return -1
	case 10*likelier.common < 8*sh.common && sh.clarity >= likelier.clarity:
		return 1
	case 10*sh.common < 8*likelier.common:
		return -1
	}
	return cmp.Compare(sh.clarity, likelier.clarity)
}

// clarityOf is positive for a cell that is one whole value, and negative for one that another
// delimiter would divide. A delimiter inside a field leaves many of the second kind.
func clarityOf(cell []byte) int {
	switch {
	case len(cell) == 0:
		return 0
	case cell[0]-'0' <= 9 || cell[0] == '-' || cell[0] == '[':
		if isNumber(cell) || isDate(cell) || isTimeOfDay(cell) || isAddress(cell) {
			return 1
		}
		if isDateTime(cell) {
			return 2 // as much as its halves
		}
	case startsLikeURL(cell) && !bytes.ContainsAny(cell, " \t"):
		if bytes.ContainsAny(cell, ";,|") {
			return 0
		}
		return 1
	}
	if bytes.ContainsAny(cell, "\t;,| ") {
		return -1
	}
	return 0
}

// headerLines returns the lines that may be a header.
func headerLines(s *sample) []line {
	lines := s.data[:min(len(s.data), headerRows)]
	if s.comment != nil {
		return append([]line{*s.comment}, lines...)
	}
	return lines
}

func (sh *shape) headerCells(l line) [][]byte {
	cells, ok := splitRow(nil, bytes.TrimLeft(l.text, "# "), sh.delimiter)
	if !ok {
		return nil
	}
	return cells
}

func (sh *shape) setHeader(l line) {
	sh.header, sh.names = l.number, nil
	for _, cell := range sh.headerCells(l) {
		sh.names = append(sh.names, string(cell))
	}
}

// findHeader takes the early line with the most usual names, or else a line of words that
// stands right over the first number.
func (sh *shape) findHeader(s *sample) {
	var header *line
	overNumbers := false
	for _, l := range headerLines(s) {
		cells := sh.headerCells(l)
		if len(cells) < min(sh.width, 2) || (isComment(l.text) || sh.delimiter == " ") && len(cells) != sh.width {
			continue
		}
		known := count(cells, isKnownHeader)
		if sh.known == 0 && !isComment(l.text) && sh.isPandasHeader(cells, s.below(l.number)) {
			sh.setHeader(l)
			sh.known, sh.indexed = max(known, 2), true
			return
		}
		if isComment(l.text) && known < 2 {
			continue
		}
		numeric := slices.ContainsFunc(cells, func(cell []byte) bool { return len(cell) > 0 && cell[0]-'0' <= 9 })
		if numeric && known < 2 && len(cells) >= sh.width {
			overNumbers = true
			break
		}
		words := len(cells) - count(cells, isBlank)
		allWords := words >= max(sh.width-1, min(sh.width, 2)) && !slices.ContainsFunc(cells, startsLikeURL)
		if known > sh.known || header == nil && allWords {
			header, sh.known = &l, known
		}
	}
	if header != nil && (sh.known > 0 || overNumbers) {
		sh.setHeader(*header)
	}
}

// isPandasHeader knows the header of a Series or a DataFrame that was written with its index. The
// index has no name unless it was given one, and columns without names are called 0, 1, 2 and so on.
func (sh *shape) isPandasHeader(cells [][]byte, below []line) bool {
	fits := len(cells) == sh.width
	cells = filled(cells)
	if !fits || len(cells) < 2 {
		return false
	}
	// A frame that was read and saved again has its earlier indexes too.
	numbered := countsFromZero(slices.DeleteFunc(slices.Clone(cells[1:]), func(cell []byte) bool {
		return len(cell) > 0 && isIndexName(string(cell))
	}))
	worded := !slices.ContainsFunc(cells[1:], func(cell []byte) bool { return isBlank(cell) || clarityOf(cell) > 0 })
	isIndex := func(row [][]byte) bool { return isFigure(string(row[0])) }
	if !nearlyAll(splitLines(below[:min(len(below), headerRows)], sh.delimiter), isIndex) {
		return false
	}
	if isIndexName(string(cells[0])) {
		return numbered || worded
	}
	return numbered && !isFigure(string(cells[0]))
}

func countsFromZero(cells [][]byte) bool {
	for i, cell := range cells {
		if string(cell) != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

func isIndexName(name string) bool { return name == "" || strings.HasPrefix(name, "Unnamed: ") }

func count(cells [][]byte, test func([]byte) bool) int {
	return len(cells) - len(slices.DeleteFunc(slices.Clone(cells), test))
}

// headerWith takes the first line that has a given name as the header.
func (sh *shape) headerWith(name string, s *sample) {
	for _, l := range headerLines(s) {
		if slices.ContainsFunc(sh.headerCells(l), func(cell []byte) bool { return strings.EqualFold(string(cell), name) }) {
			sh.setHeader(l)
			sh.rows = splitLines(s.below(sh.header), sh.delimiter)
			return
		}
	}
}

// values returns the cells of a column that are not empty.
func (sh shape) values(column int) [][]byte {
	var values [][]byte
	for _, cells := range sh.rows {
		if column >= 0 && column < len(cells) && !isBlank(cells[column]) {
			values = append(values, cells[column])
		}
	}
	return values
}

func (sh shape) name(column int) string {
	if column < len(sh.names) {
		return sh.names[column]
	}
	return ""
}

// label is a column's name in quotes, or its number if it has none.
func (sh shape) label(column int) string {
	if name := sh.name(column); name != "" {
		return input.Quote(name)
	}
	return strconv.Itoa(column + 1)
}

// cure says which options make a table of this shape readable.
func (sh shape) cure() string {
	const chooseKey = "choose the column of what is asked for with " + keyCure
	if sh.rival != "" {
		return fmt.Sprintf("set %s to %q or %q, and %s", delimiterCure, sh.delimiter, sh.rival, chooseKey)
	}
	return chooseKey + ". " + sh.describe()
}

func (sh shape) describe() string {
	var labels []string
	for i, name := range sh.names {
		labels = append(labels, fmt.Sprintf("%d %s", i+1, input.Quote(name)))
	}
	if labels != nil {
		return "The columns are " + input.Choices(labels)
	}
	text := fmt.Sprintf("There is no header, and the columns are 1 to %d", sh.width)
	example := slices.IndexFunc(sh.rows, func(cells [][]byte) bool { return len(cells) == sh.width })
	if example < 0 {
		return text
	}
	for i, cell := range sh.rows[example] {
		labels = append(labels, fmt.Sprintf("%d %s", i+1, input.Quote(string(cell))))
	}
	return text + ", as in " + input.Choices(labels)
}
