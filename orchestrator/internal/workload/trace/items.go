package trace

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// itemReading reads FIMI or SPMF: each number of a line is a request.
func itemReading(format, delimiter string) *reading {
	spmf := format == SPMF
	parse := func(line []byte, into *row) string {
		if delimiter != "" {
			line = bytes.ReplaceAll(line, []byte(delimiter), []byte(" "))
		}
		var ok bool
		if into.numbers, ok = appendItems(into.numbers, line, spmf); !ok {
			return "holds something other than whole numbers of up to 64 bits"
		}
		return ""
	}
	return &reading{format: format, parse: parse, certain: spmf}
}

func appendItems(items []uint64, line []byte, spmf bool) ([]uint64, bool) {
	if spmf {
		if line = bytes.TrimSpace(line); len(line) > 0 && (line[0] == '@' || line[0] == '%') {
			return items, true
		}
		line, _, _ = bytes.Cut(line, []byte(":")) // utilities follow
	}
	for len(line) > 0 && line[0] != '#' {
		if n := separatorAt(line); n > 0 {
			line = line[n:]
			continue
		}
		item, n := leadingNumber(line)
		if n > 0 {
			items = append(items, item)
		} else if spmf {
			n = spmfMarkAt(line)
		}
		if n == 0 || n < len(line) && line[n] != '#' && separatorAt(line[n:]) == 0 {
			return items, false
		}
		line = line[n:]
	}
	return items, true
}

// spmfMarkAt returns the length of the end of an itemset (-1), the end of a sequence (-2)
// or the itemset's index (<3>) that starts text, or 0.
func spmfMarkAt(text []byte) int {
	switch number, n := leadingNumber(text[1:]); {
	case text[0] == '-' && n == 1 && (number == 1 || number == 2):
		return 2
	case text[0] == '<' && n > 0 && bytes.HasPrefix(text[1+n:], []byte(">")):
		return n + 2
	}
	return 0
}

// separatorAt returns the length of the separator that starts text, or 0. Spreadsheets
// add the semicolons and the quotes.
func separatorAt(text []byte) int {
	switch c := text[0]; {
	case c == ' ', c == ',', c == '\t', c == ';', c == '"':
		return 1
	case c-'0' <= 9:
		return 0
	}
	if r, size := utf8.DecodeRune(text); unicode.IsSpace(r) {
		return size
	}
	return 0
}

// keyReading reads a key or URL a line, under a header if there is one.
func keyReading(s *sample) *reading {
	header := bareKey(s.data[0].text)
	if !isKeyHeader(header) {
		header = nil
	}
	parse := func(line []byte, into *row) string {
		if key := bareKey(line); len(key) > 0 && !bytes.Equal(key, header) {
			into.keys = append(into.keys, key)
		}
		return ""
	}
	return &reading{format: Keys, parse: parse}
}

func bareKey(line []byte) []byte {
	line = bytes.TrimSpace(line)
	if last := len(line) - 1; last > 0 && line[0] == '"' && line[last] == '"' {
		return bytes.ReplaceAll(line[1:last], []byte(`""`), []byte(`"`))
	}
	return line
}
