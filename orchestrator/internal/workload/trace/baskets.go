package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
)

// baskets is the layout of a file whose lines list named items, each of which is a request.
type baskets struct {
	delimiter string
	wrapped   bool // each line is one quoted cell, with the items inside
	labelled  bool // each line starts with its number, its date or its count of items
	header    int  // its line, or 0
	yield     yield
}

// findBaskets takes the delimiter under which the items mix best. Names may hold spaces, so a
// space is taken only if nothing else divides the lines.
func findBaskets(s *sample, given string) baskets {
	if given != "" {
		return tryBaskets(s, given)
	}
	best, most := tryBaskets(s, ","), 0.0
	for _, delimiter := range s.delimiters() {
		b := tryBaskets(s, delimiter)
		several := b.yield.several()
		worth := several * (0.1 + b.yield.mixing())
		if worth > most && (delimiter != " " || 10*best.yield.several() < several) {
			best, most = b, worth
		}
	}
	return best
}

func tryBaskets(s *sample, delimiter string) baskets {
	b := baskets{delimiter: delimiter}
	b.wrapped = nearlyAll(s.data, func(l line) bool {
		text := bytes.TrimSpace(l.text)
		return bytes.Count(text, []byte(`"`)) == 2 && len(bareKey(text)) < len(text)
	})
	rows := b.reading().try(s).rows
	if len(rows) > 1 {
		b.labelled = areLabelled(rows[1:])
		if isBasketHeader(rows[0], rows[1:], b.labelled) {
			b.header = s.data[0].number
		}
	}
	b.yield = b.reading().try(s)
	return b
}

func isFigure(key string) bool {
	return isNumber([]byte(key)) || isDate([]byte(key)) || isDateTime([]byte(key))
}

// areLabelled is true if the rows' first cells are of another kind than the rest: figures before
// names, or names that occur once before names that recur.
func areLabelled(rows [][]string) bool {
	var firsts, others []string
	counts := map[string]int{}
	for _, keys := range rows {
		firsts = append(firsts, keys[0])
		others = append(others, keys[1:]...)
		for _, key := range keys {
			counts[key]++
		}
	}
	if len(others) < len(firsts) {
		return false
	}
	isUnique := func(key string) bool { return counts[key] == 1 }
	return share(firsts, isFigure) == 1 && share(others, isFigure) < 0.5 ||
		len(rows) >= 4 && share(firsts, isUnique) == 1 && share(others, isUnique) < 0.5
}

// isBasketHeader knows a first line such as "items" or "Item 1,Item 2", of which no cell recurs.
func isBasketHeader(first []string, rest [][]string, labelled bool) bool {
	for _, keys := range rest {
		if slices.ContainsFunc(keys, func(key string) bool { return slices.Contains(first[:min(len(first), 3)], key) }) {
			return false
		}
	}
	last := first[len(first)-1]
	numbered := func(n int) bool { return len(first) > 2 && strings.HasSuffix(last, strconv.Itoa(n)) }
	titles := []string{"item", "items", "products", "basket", "baskets", "transaction", "transactions", "itemset"}
	return labelled && !isFigure(first[0]) && isFigure(rest[0][0]) || slices.Contains(titles, plainName(last)) ||
		numbered(len(first)) || numbered(len(first)-1)
}

// judge looks for what sets baskets apart from tables and from keys that hold the delimiter: the
// same items recur at any place, in lines of any length.
func (b baskets) judge() grade {
	var later []string
	lists, distinctLists := 0, map[string]bool{}
	for _, keys := range b.yield.rows {
		later = append(later, keys[1:]...)
		if len(keys) > 1 {
			lists++
			distinctLists[strings.Join(keys, "\n")] = true
		}
	}
	isURL := func(key string) bool { return startsLikeURL([]byte(key)) || hasHost([]byte(key)) }
	startWithURLs := share(b.yield.rows, func(keys []string) bool { return isURL(keys[0]) }) > 0.5
	if !b.yield.repeats() || startWithURLs && share(later, isURL) <= 0.5 {
		return unfit
	}
	_, alike := commonWidth(b.yield.rows)
	ragged := 10*alike < 9*len(b.yield.rows)
	several, mixing := b.yield.several(), b.yield.mixing()
	switch {
	case share(later, isFigure) >= 0.5: // a table, unless they are codes of which some have letters
		return gradeIf(doubtful, mixing >= 0.5 && ragged)
	case b.delimiter == " ": // the words may be those of titles or of prose
		return gradeIf(doubtful, mixing >= 0.3 && several >= 0.2)
	case mixing >= 0.5 && several >= 0.3 && ragged:
		return named
	}
	// In a large stock, few items recur within the sample. Neither do the lists, as keys would.
	sparse := several >= 0.3 && ragged && 2*len(distinctLists) > lists
	return gradeIf(doubtful, sparse || mixing >= 0.3 && lists >= 2)
}

// isPackaging is true of the line that tells Excel the delimiter, and of Markdown's fences.
func isPackaging(line []byte) bool {
	return bytes.HasPrefix(line, []byte("sep=")) || bytes.HasPrefix(line, []byte("```"))
}

// startsWithTitle is true if the first line is one item that does not recur.
func (b baskets) startsWithTitle() bool {
	rows := b.yield.rows
	if len(rows) < conclusiveRows || len(rows[0]) > 1 {
		return false
	}
	return !slices.ContainsFunc(rows[1:], func(keys []string) bool { return slices.Contains(keys, rows[0][0]) })
}

func (b baskets) reading() *reading {
	parse := func(line []byte, into *row) string {
		if isPackaging(line) {
			return ""
		}
		if b.wrapped {
			line = bareKey(line)
		}
		cells, ok := splitRow(into.keys, line, b.delimiter)
		if !ok {
			return unclosedQuote
		}
		if b.labelled && len(cells) > 0 {
			cells[0] = nil
		}
		into.keys = slices.DeleteFunc(cells, isBlank)
		return ""
	}
	rd := &reading{format: Baskets, parse: parse, skipTo: b.header, columns: "key every item between " + strconv.Quote(b.delimiter)}
	if b.startsWithTitle() {
		first := input.Quote(b.yield.rows[0][0])
		rd.notes = append(rd.notes, fmt.Sprintf("the first line, %s, is taken as a request; if it is a title, start it with #.", first))
	}
	if b.labelled {
		rd.ignored = []string{"1"}
	}
	return rd
}
