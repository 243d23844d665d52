package trace

import (
	"bytes"
	"time"
)

const clfTime = "2/Jan/2006:15:04:05 -0700"

// logLine is the parts of: host ident user [time] "METHOD target PROTOCOL" status size ...
type logLine struct{ host, stamp, target, size []byte }

func splitLog(line []byte) (l logLine, ok bool) {
	who, rest, _ := bytes.Cut(line, []byte("["))
	if len(bytes.TrimSpace(who)) == 0 { // the host is an IPv6 address in brackets
		who, rest, _ = bytes.Cut(rest, []byte("["))
	}
	l.stamp, rest, _ = bytes.Cut(rest, []byte("]"))
	if rest, ok = bytes.CutPrefix(bytes.TrimSpace(rest), []byte(`"`)); !ok {
		return l, false
	}
	// Apache's vhost_combined puts the server first, so count back from ident and user.
	var words [3][]byte
	for word, more := nextWord(who); len(word) > 0; word, more = nextWord(more) {
		if words = [3][]byte{words[1], words[2], word}; l.host == nil {
			l.host = word
		}
	}
	if string(words[1]) == "-" && len(words[0]) > 0 && string(words[0]) != "-" {
		l.host = words[0]
	}
	end := 0
	for ; end < len(rest) && rest[end] != '"'; end++ {
		if rest[end] == '\\' {
			end++
		}
	}
	if end >= len(rest) {
		return l, false
	}
	_, after := nextWord(rest[end+1:])
	l.size, _ = nextWord(after)
	_, request := nextWord(rest[:end])
	l.target, _ = nextWord(request)
	return l, len(l.target) > 0
}

func nextWord(text []byte) (word, rest []byte) {
	text = bytes.TrimLeft(text, " \t")
	if end := bytes.IndexAny(text, " \t"); end >= 0 {
		return text[:end], text[end:]
	}
	return text, nil
}

// logParser reads the Common and the Combined Log Format.
func (r *reader) logParser() lineParser {
	r.Timed, r.hasClients = r.options.Time != None, r.options.Client != None
	clock := clock{layout: clfTime}
	return func(line []byte) string {
		l, ok := splitLog(line)
		if !ok {
			return `is not of the form host - - [time] "METHOD target ..."`
		}
		var at time.Duration
		if r.Timed {
			if at, ok = clock.read(l.stamp); !ok {
				return "has a time that cannot be read"
			}
		}
		r.add(&record{text: l.target, at: at, size: readSize(l.size), client: l.host})
		return ""
	}
}
