package trace

import (
	"bytes"
	"unicode"
)

const clfTime = "2/Jan/2006:15:04:05 -0700"

// logLine is the parts of: [site] host ident user [time] "METHOD target PROTOCOL" status size ...
type logLine struct{ site, host, stamp, target, size []byte }

func splitLog(line []byte) (l logLine, ok bool) {
	who, rest, _ := bytes.Cut(line, []byte("["))
	if len(bytes.TrimSpace(who)) == 0 { // the host is an IPv6 address in brackets
		who, rest, _ = bytes.Cut(rest, []byte("["))
	}
	l.stamp, rest, _ = bytes.Cut(rest, []byte("]"))
	if rest, ok = bytes.CutPrefix(bytes.TrimSpace(rest), []byte(`"`)); !ok {
		return l, false
	}
	l.site, l.host = splitWho(who)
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

// splitWho finds the virtual host, if any, and the client among the words before the time.
func splitWho(who []byte) (site, client []byte) {
	var first []byte
	var last [3][]byte
	count := 0
	for word, more := nextWord(who); len(word) > 0; word, more = nextWord(more) {
		last = [3][]byte{last[1], last[2], word}
		if count == 0 {
			first = word
		}
		count++
	}
	// Other words may come first, so count back from ident and user.
	client = first
	hasIdent := string(last[1]) == "-" && len(last[0]) > 0 && string(last[0]) != "-"
	if hasIdent {
		client = last[0]
	}
	switch {
	case count == 4 && hasIdent && isSite(first): // Apache's vhost_combined
		site = first
	case count == 3 && bytes.Contains(last[1], []byte(".")) && isSite(last[1]): // lighttpd has it in place of ident
		site = last[1]
	}
	return site, client
}

// isSite tells a server's name, or its address and port, from the bare address of a proxy.
func isSite(word []byte) bool {
	if bytes.ContainsAny(word, ",@") || bytes.HasSuffix(word, []byte(":")) {
		return false
	}
	colons := bytes.Count(word, []byte(":"))
	return colons == 1 || colons == 0 && bytes.ContainsFunc(word, unicode.IsLetter)
}

// plainSite drops what does not tell two sites apart: case, and the ports of HTTP and HTTPS.
func plainSite(site []byte) []byte {
	site = bytes.TrimSuffix(site, []byte(":80"))
	site = bytes.TrimSuffix(site, []byte(":443"))
	if bytes.ContainsFunc(site, unicode.IsUpper) {
		return bytes.ToLower(site)
	}
	return site
}

// logReading reads the Common and the Combined Log Format, with or without virtual hosts.
func logReading(s *sample, options Options) *reading {
	log := &reading{format: CLF, timed: options.Time != None, hasAskers: options.Client != None, certain: true}
	var stamps [][]byte
	hasSites := false
	for _, line := range s.data {
		if l, ok := splitLog(line.text); ok {
			stamps = append(stamps, l.stamp)
			hasSites = hasSites || l.site != nil
		}
	}
	log.columns = describeLog(hasSites, options)
	clock, _ := dateClock(stamps[:min(len(stamps), dateTrials)], options.DateOrder)
	var key []byte
	log.parse = func(line []byte, into *row) (fault string) {
		l, ok := splitLog(line)
		if !ok {
			return `is not of the form host - - [time] "METHOD target ..."`
		}
		if log.timed {
			into.at, fault = clock.read(l.stamp)
		}
		key = key[:0]
		if l.site != nil && !hasScheme(l.target) {
			key = append(key, plainSite(l.site)...)
		}
		key = append(key, l.target...)
		into.keys = append(into.keys, key)
		into.size, into.asker = readSize(l.size), l.host
		return fault
	}
	return log
}

func describeLog(hasSites bool, options Options) string {
	columns := "key the request's target"
	if hasSites {
		columns = "key the virtual host and the request's target"
	}
	if options.Time != None {
		columns += ", time the date in brackets"
	}
	if options.Size != None {
		columns += ", size the bytes sent"
	}
	if options.Client != None {
		columns += ", client the remote host"
	}
	return columns
}
