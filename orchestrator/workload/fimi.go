package workload

import (
	"bytes"
	"math"
	"unicode"
	"unicode/utf8"

	"ndnlab/orchestrator/internal/input"
)

// scanFIMI passes on the items of a FIMI file in order: whole numbers between spaces,
// a transaction to a line. A comment runs from # to the end of its line.
func scanFIMI(source *input.Source, emit func(key uint64) error) error {
	return source.EachLine(func(line []byte, at input.Position) error {
		for len(line) > 0 && line[0] != '#' {
			if n := spaceAt(line); n > 0 {
				line = line[n:]
				continue
			}
			var key uint64
			n := 0
			for ; n < len(line) && line[n]-'0' <= 9; n++ {
				digit := uint64(line[n] - '0')
				if key > math.MaxUint64/10 || key*10 > math.MaxUint64-digit {
					return at.Errorf("item %s does not fit in 64 bits; renumber the items", firstWord(line))
				}
				key = key*10 + digit
			}
			if n == 0 || n < len(line) && line[n] != '#' && spaceAt(line[n:]) == 0 {
				return at.Errorf("%s is not an item; a FIMI trace holds whole numbers from 0, separated by spaces", firstWord(line))
			}
			if err := emit(key); err != nil {
				return at.Locate(err)
			}
			line = line[n:]
		}
		return nil
	})
}

// spaceAt returns the length of the white space character that starts text, or 0.
func spaceAt(text []byte) int {
	if text[0] == ' ' {
		return 1
	}
	if r, size := utf8.DecodeRune(text); unicode.IsSpace(r) {
		return size
	}
	return 0
}

func firstWord(text []byte) string {
	if end := bytes.IndexFunc(text, unicode.IsSpace); end >= 0 {
		text = text[:end]
	}
	return input.Quote(string(text))
}
