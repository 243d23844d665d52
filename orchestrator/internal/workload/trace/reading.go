package trace

import (
	"strconv"
	"time"

	"ndnlab/orchestrator/internal/input"
)

// row is the requests of one line. It is valid until the next line is parsed.
type row struct {
	numbers []uint64      // keys that the format knows to be numbers
	keys    [][]byte      // other keys
	at      time.Duration // from any origin
	size    int64         // negative if unknown
	asker   []byte
}

func (r *row) reset() {
	r.numbers, r.keys, r.size = r.numbers[:0], r.keys[:0], -1
}

func (r *row) isEmpty() bool { return len(r.numbers)+len(r.keys) == 0 }

// reading is one way to turn a file's lines into requests.
type reading struct {
	format string
	// parse fills an empty row, or says what is wrong with the line.
	parse func(line []byte, into *row) (fault string)
	// comment, if not nil, is given the lines that start with #.
	comment func(line []byte) error
	skipTo  int // the last line of the titles and the header

	timed, hasAskers, namesRouters bool
	// restart, if not 0, is a fall in time that may be the start of another day.
	restart time.Duration
	// certain says that the key is no guess, so a file in which none repeats is still believed.
	certain bool
	// keyColumn counts from 1, and is 0 unless the file is a table.
	keyColumn int

	columns string
	ignored []string
	notes   []string
}

func newReading(format string, s *sample, options Options) (*reading, error) {
	switch format {
	case CSV, W3C:
		if format == W3C || hasFields(s) {
			return w3cReading(s, options)
		}
		return csvReading(s, options)
	case Squid:
		return squidReading(s, options)
	case CLF:
		return logReading(s, options), nil
	case Keys:
		return keyReading(s), nil
	case Baskets:
		return findBaskets(s, options.Delimiter).reading(), nil
	}
	return itemReading(format, options.Delimiter), nil
}

// take parses any line of the file. The row is empty if the line holds no requests.
func (rd *reading) take(l line, into *row) (fault string, err error) {
	into.reset()
	switch {
	case l.number <= rd.skipTo:
		return "", nil
	case !isComment(l.text):
		return rd.parse(l.text, into), nil
	case rd.comment != nil:
		return "", input.Position{Line: l.number}.Locate(rd.comment(l.text))
	}
	return "", nil
}

// yield is what a reading makes of a sample.
type yield struct {
	rows     [][]string // the keys of each line that has some
	readable float64    // the part of the lines that are not malformed
}

func (rd *reading) try(s *sample) yield {
	var y yield
	var parsed row
	malformed := 0
	for _, l := range s.data {
		if fault, _ := rd.take(l, &parsed); fault != "" { // only comments give errors
			malformed++
			continue
		}
		var keys []string
		for _, number := range parsed.numbers {
			keys = append(keys, strconv.FormatUint(number, 10))
		}
		for _, key := range parsed.keys {
			keys = append(keys, string(key))
		}
		if keys != nil {
			y.rows = append(y.rows, keys)
		}
	}
	y.readable = float64(len(s.data)-malformed) / float64(len(s.data))
	return y
}

// several returns the part of the rows that have more than one key.
func (y yield) several() float64 {
	return share(y.rows, func(keys []string) bool { return len(keys) > 1 })
}

// repeats reports whether any key occurs twice.
func (y yield) repeats() bool {
	seen := map[string]bool{}
	for _, keys := range y.rows {
		for _, key := range keys {
			if seen[key] {
				return true
			}
			seen[key] = true
		}
	}
	return false
}

// mixing returns the part of the keys after a row's first that also occur at another place in a
// row. The items of baskets do. A table's values keep to their columns, as do the pieces of a key.
func (y yield) mixing() float64 {
	place, moves := map[string]int{}, map[string]bool{}
	var later []string
	for _, keys := range y.rows {
		for i, key := range keys {
			if before, seen := place[key]; seen && before != i {
				moves[key] = true
			}
			place[key] = i
		}
		later = append(later, keys[1:]...)
	}
	return share(later, func(key string) bool { return moves[key] })
}
