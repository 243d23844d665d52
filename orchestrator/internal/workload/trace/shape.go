package trace

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
)

// headerRows is how far down a header may be, under titles.
const headerRows = 10

// The usual names of columns, likeliest first, as plainName gives them.
var (
	keyNames = []string{"key", "objid", "objectid", "object", "obj", "contentid", "content", "itemid", "item", "url", "uri", "requesturi", "requesturl", "csuristem",
		"path", "lbn", "lba", "cachekey", "anonymizedkey", "hashedpath", "fileid", "filename", "file", "videoid", "movieid", "page", "resource"}
	// vagueKeyNames may as well number the rows or name the clients.
	vagueKeyNames = []string{"name", "id"}
	timeNames     = []string{"timestamp", "time", "ts", "datetime", "clocktime", "requesttime", "arrivaltime", "unixtime", "relativeunix", "epoch", "date", "t"}
	sizeNames     = []string{"size", "objsize", "objectsize", "bytes", "sizebytes", "contentlength", "responsesize", "length"}
	clientNames   = []string{"client", "clientid", "clientip", "user", "userid", "consumer", "remoteaddr", "remotehost", "srcip", "ip"}
)

// plainName drops case, spaces and punctuation.
func plainName(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

// splitUnit reads a header such as "Time (ms)" or "timestamp_us".
func splitUnit(header string) (name, unit string) {
	spelled := map[string]string{"s": "s", "sec": "s", "seconds": "s", "ms": "ms", "msec": "ms", "millis": "ms", "us": "us", "µs": "us", "usec": "us", "micros": "us", "ns": "ns", "nanos": "ns", "utc": ""}
	name = plainName(header)
	for _, known := range timeNames {
		if rest, ok := strings.CutPrefix(name, known); ok && len(known) > 1 {
			if unit, ok := spelled[rest]; ok {
				return known, unit
			}
		}
	}
	return name, ""
}

func isKeyHeader(cell []byte) bool {
	name := plainName(string(cell))
	return !bytes.ContainsAny(cell, "/.") && (slices.Contains(keyNames, name) || slices.Contains(vagueKeyNames, name))
}

func isKnownHeader(cell []byte) bool {
	name, _ := splitUnit(string(cell))
	return isKeyHeader(cell) || !bytes.ContainsAny(cell, "/.") && slices.Contains(slices.Concat(timeNames, sizeNames, clientNames), name)
}

// shape is how a sample divides into columns.
type shape struct {
	delimiter byte // a space stands for any run of white space
	width     int
	regular   bool // nearly all lines have that width
	header    int  // among the sample's lines; -1 if there is none
	named     bool // the header has a usual name
	names     []string
}

func findShape(s *sample) shape {
	best, most := shape{delimiter: ',', width: 1}, 0
	for _, delimiter := range []byte("\t;,| ") {
		lines := map[int]int{} // by width
		for _, text := range s.data {
			if cells, ok := splitRow(nil, text, delimiter); ok && len(cells) > 1 {
				lines[len(cells)]++
				// Dates hold spaces and numbers commas, so a later delimiter must do clearly better.
				if n := lines[len(cells)]; 2*n >= len(s.data) && (delimiter == best.delimiter && n >= most || n > most && (most == 0 || delimiter != ' ' && 10*most < 8*n)) {
					best, most = shape{delimiter: delimiter, width: len(cells)}, n
				}
			}
		}
	}
	best.findHeader(s)
	rows := len(s.data) - max(best.header-(len(s.lines)-len(s.data)), 0)
	best.regular = 10*most >= 9*rows && rows > 1
	return best
}

// findHeader takes the early line with the most usual names, or else a line of words that
// stands right over the first number.
func (sh *shape) findHeader(s *sample) {
	sh.header = -1
	var header [][]byte
	most, pastWords := 0, false
	for i, l := range s.lines[:min(len(s.lines), headerRows)] {
		cells, ok := splitRow(nil, bytes.TrimLeft(l.text, "# "), sh.delimiter)
		if !ok || len(cells) < min(sh.width, 2) || (isComment(l.text) || sh.delimiter == ' ') && len(cells) != sh.width {
			continue
		}
		known, words := 0, 0
		for _, cell := range cells {
			if isKnownHeader(cell) {
				known++
			}
			if len(cell) > 0 {
				words++
			}
		}
		if isComment(l.text) && known < 2 {
			continue
		}
		numeric := slices.ContainsFunc(cells, func(cell []byte) bool { return len(cell) > 0 && cell[0]-'0' <= 9 })
		if numeric && known < 2 && len(cells) >= sh.width {
			pastWords = true
			break
		}
		if known > most || most == 0 && sh.header < 0 && words >= max(sh.width-1, min(sh.width, 2)) && !slices.ContainsFunc(cells, startsLikeURL) {
			sh.header, header, most = i, cells, known
		}
	}
	if sh.named = most > 0; !sh.named && !pastWords {
		sh.header, header = -1, nil
	}
	for _, cell := range header {
		sh.names = append(sh.names, string(cell))
	}
}

// splitRow appends a line's cells, trimmed and unquoted. It fails on a quote left open.
func splitRow(cells [][]byte, text []byte, delimiter byte) ([][]byte, bool) {
	for more := true; more; {
		for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && delimiter != '\t') {
			text = text[1:]
		}
		if delimiter == ' ' && len(text) == 0 {
			break
		}
		var cell []byte
		isQuoted := len(text) > 0 && text[0] == '"'
		for isQuoted && len(text) > 0 && text[0] == '"' {
			end := bytes.IndexByte(text[1:], '"') + 1
			if end == 0 {
				return cells, false
			}
			if cell == nil {
				cell = text[1:end:end]
			} else { // a doubled quote
				cell = append(cell, text[:end]...)
			}
			text = text[end+1:]
		}
		end := bytes.IndexByte(text, delimiter)
		if delimiter == ' ' {
			end = bytes.IndexAny(text, " \t")
		}
		if more = end >= 0; !more {
			end = len(text)
		}
		if isQuoted {
			cell = append(cell, text[:end]...)
		} else {
			cell = text[:end]
		}
		cells, text = append(cells, bytes.TrimSpace(cell)), text[min(end+1, len(text)):]
	}
	return cells, true
}
