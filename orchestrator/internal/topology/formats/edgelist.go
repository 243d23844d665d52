package formats

import (
	"cmp"
	"encoding/csv"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
)

var (
	fromColumn = lazy.Regexp(`^(?:(?:source|src|from|start|origin|tail)(?:node|router)?(?:id|name)?|(?:node|router|endpoint|end|site|city|pop|switch|host|vertex|id|n)[1a]|nodefrom|u|a)$`)
	toColumn   = lazy.Regexp(`^(?:(?:target|dst|dest|destination|to|end|head|sink)(?:node|router)?(?:id|name)?|(?:node|router|endpoint|end|site|city|pop|switch|host|vertex|id|n)[2b]|nodeto|v|b)$`)
	// NetworkX ends a line with a Python dictionary.
	dictionary      = lazy.Regexp(`\{\s*(?:['"].*)?\}$`)
	dictionaryEntry = lazy.Regexp(`['"]([^'"]+)['"]\s*:\s*(?:np\.\w+\()?['"]?([^,'"})]*)`)
	quotedText      = lazy.Regexp(`"[^"]*"`)
	spacedField     = lazy.Regexp(`"(?:[^"]|"")*"|\S+`)
	unitApart       = lazy.Regexp(`^(?:\(.*\)|\[.*\]|[mu]s|[kKMG]b(?:ps|it(?:/s)?)|%)$`)
	spacedDecimals  = lazy.Regexp(`^[^\s,]+\s+[^\s,]+(?:\s+\d+(?:,\d+)?[^\s,]*)+$`)
	thousandsPoint  = lazy.Regexp(`^[1-9]\d{0,2}(?:\.\d{3})+(?:\D|$)`)
	decimalComma    = lazy.Regexp(`\d,\d`)
	// A spreadsheet quotes a cell that has several lines.
	quotedCell     = lazy.Regexp(`(?m)(?:^|[,;\t])"(?:[^"]|"")*"`)
	thousandsComma = lazy.Regexp(`^[1-9]\d{0,2}(?:,\d{3})+(?:\D|$)`)
)

const titleRows = 5

func isEdgeList(head []string) bool {
	t := table{separator: separatorOf(head)}
	return slices.ContainsFunc(head, func(line string) bool { return len(t.split(line)) >= 2 })
}

// table is the layout of an edge list.
type table struct {
	separator     rune // a space stands for any white space
	header        []string
	from, to      int
	decimalCommas bool
}

// separatorOf picks the separator that gives a header, or else the one that most lines have.
func separatorOf(head []string) rune {
	for _, separator := range ";\t,| " {
		t := table{separator: separator}
		if slices.ContainsFunc(head[:min(len(head), titleRows)], func(line string) bool {
			return strings.ContainsRune(line, separator) && t.takeHeader(line) && len(t.header[t.from]) > 1
		}) {
			return separator
		}
	}
	for _, separator := range ";\t,|" {
		count := 0
		for _, line := range head {
			line = quotedText().ReplaceAllString(dictionary().ReplaceAllString(withoutComment(line), ""), "x")
			if strings.ContainsRune(line, separator) && (separator != ',' || !spacedDecimals().MatchString(line)) {
				count++
			}
		}
		if count > 0 && 2*count >= len(head) {
			return separator
		}
	}
	return ' '
}

// split returns a line's fields, trimmed, without the empty ones at its end.
func (t *table) split(line string) []string {
	var fields []string
	switch {
	case t.separator == ' ' || t.separator == '\t' && !strings.Contains(line, "\t"):
		for _, f := range spacedField().FindAllString(line, maxFields+1) {
			switch {
			case len(fields) > 2 && unitApart().MatchString(f):
				fields[len(fields)-1] += " " + f
			case len(fields) == 1 && (f == "--" || f == "-" || f == "->" || f == "<->"):
			case len(f) > 1 && f[0] == '"' && f[len(f)-1] == '"':
				fields = append(fields, strings.ReplaceAll(f[1:len(f)-1], `""`, `"`))
			default:
				fields = append(fields, f)
			}
		}
	case strings.Contains(line, `"`):
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.TrimLeadingSpace = t.separator, t.separator != '\t'
		var err error
		if fields, err = reader.Read(); err != nil { // such as a space after a closing quote
			fields = strings.SplitN(line, string(t.separator), maxFields+1)
			for i, f := range fields {
				if f = strings.TrimSpace(f); strings.HasPrefix(f, `"`) {
					if strings.Count(f, `"`)%2 == 1 {
						return []string{line}
					}
					fields[i] = strings.Trim(f, `"`)
				}
			}
		}
	default:
		fields = strings.SplitN(line, string(t.separator), maxFields+1)
	}
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// takeHeader adopts a line as the header, if it is one.
func (t *table) takeHeader(line string) bool {
	fields := t.split(line)
	column := func(names *regexp.Regexp) int {
		return slices.IndexFunc(fields, func(f string) bool {
			return names.MatchString(strings.ToLower(strings.Join(nameWords().FindAllString(f, -1), "")))
		})
	}
	from, to := column(fromColumn()), column(toColumn())
	named := slices.IndexFunc(fields, func(f string) bool { kind, _ := propertyNamed(f); return kind != "" })
	switch {
	case from >= 0 && to >= 0:
		// Routers are often called a and b, or node1 and node2, so those need more evidence.
		word := strings.ToLower(fields[from])
		if named < 0 && len(word) <= 2 || slices.ContainsFunc(fields, func(f string) bool { return amount().MatchString(f) || strings.Contains(f, "=") }) {
			return false
		}
		if t.separator == ' ' && named < 0 && from > 1 { // prose, such as "links from A to B"
			return false
		}
	case named == 2 && t.separator != ' ':
		from, to = 0, 1
	default:
		return false
	}
	t.header, t.from, t.to = fields, from, to
	return true
}

// findHeader returns the line of the header, or 0. A header may be a comment above the first row.
func (t *table) findHeader(text string) int {
	number, rows := 0, 0
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimSpace(line)
		switch {
		case isComment(line):
			if candidate := *t; rows == 0 && candidate.takeHeader(strings.TrimLeft(line, "#%/ \t")) && candidate.from == 0 && candidate.to == 1 {
				*t = candidate
			}
		case len(t.split(line)) == 0:
		case t.takeHeader(withoutComment(line)):
			// A name that comes again is a router's.
			if name := t.header[t.from]; t.namesRouter(name, text, number) || t.namesRouter(t.header[t.to], text, number) {
				t.header, t.from, t.to = nil, 0, 1
				return 0
			}
			return number
		default:
			if rows++; rows == titleRows {
				return 0
			}
		}
	}
	return 0
}

var numberedName = lazy.Regexp(`^(.*)[12ABab]$`)

// namesRouter reports whether a header such as "node1 node2" is rather a link, because
// other rows name routers in the same way.
func (t *table) namesRouter(name, text string, headerLine int) bool {
	stem := field(numberedName().FindStringSubmatch(name), 1)
	if stem == "" || slices.ContainsFunc(t.header, func(f string) bool { kind, _ := propertyNamed(f); return kind != "" }) {
		return false
	}
	number := 0
	for line := range strings.Lines(text) {
		if number++; number != headerLine && !isComment(line) && strings.HasPrefix(strings.TrimLeft(line, "\" \t"), stem) {
			return true
		}
	}
	return false
}

func readEdgeList(b *builder, text string) {
	if strings.Contains(strings.ToLower(b.at.File), ".intra") && intraLine().MatchString(field(firstLines(text), 0)) {
		readIntra(b, text)
		return
	}
	readTable(b, text)
}

func readTable(b *builder, text string) {
	text = joinCells(text)
	t := table{separator: separatorOf(firstLines(text)), to: 1}
	t.decimalCommas = t.separator != ',' && decimalComma().MatchString(text)
	headerLine, rows := t.findHeader(text), 0
	for line := range b.lines(text) {
		extra := dictionary().FindString(line)
		fields := t.split(strings.TrimSuffix(line, extra))
		if len(fields) == 0 || b.at.Line == headerLine || strings.HasPrefix(line, "sep=") {
			continue
		}
		if rows++; b.at.Line < headerLine || headerLine == 0 && rows == 1 && t.isTitle(fields) {
			b.note("line %d is skipped as a title: %s", b.at.Line, input.Quote(line))
			continue
		}
		if t.header == nil && rows == 1 && t.headsNumbers(fields, text) {
			b.note("line %d is skipped as a header, as the routers below it are numbers: %s", b.at.Line, input.Quote(line))
			continue
		}
		if t.header != nil && slices.Equal(fields, t.header) { // files that were joined
			continue
		}
		from, to := field(fields, t.from), field(fields, t.to)
		if from == "" || to == "" {
			b.expected("the two routers of a link", line)
		}
		p := t.properties(b, fields)
		for _, entry := range dictionaryEntry().FindAllStringSubmatch(extra, maxFields) {
			t.setNamed(b, &p, entry[1], entry[2])
		}
		b.mention(from)
		b.mention(to)
		b.link(from, to, false, p)
	}
}

// joinCells puts each row on one line, followed by blank lines that keep the line numbers.
func joinCells(text string) string {
	const moved = "\x00" // package input lets none through
	if !strings.Contains(text, `"`) {
		return text
	}
	var joined strings.Builder
	for line := range strings.Lines(quotedCell().ReplaceAllStringFunc(text, func(cell string) string { return strings.ReplaceAll(cell, "\n", moved) })) {
		joined.WriteString(strings.ReplaceAll(line, moved, " ") + strings.Repeat("\n", strings.Count(line, moved)))
	}
	return joined.String()
}

func (t *table) isTitle(fields []string) bool {
	return len(fields) == 1 || t.header == nil && t.separator == ' ' && len(fields) > 2 && !amount().MatchString(fields[2]) && !strings.Contains(fields[2], "=")
}

// headsNumbers reports whether the first row is two words above rows of numbers.
func (t *table) headsNumbers(first []string, text string) bool {
	if len(first) != 2 || slices.ContainsFunc(first, isWhole) {
		return false
	}
	var numbered, others int
	for line := range newBuilder("").lines(text) {
		switch fields := t.split(line); {
		case len(fields) < 2:
		case isWhole(fields[0]) && isWhole(fields[1]):
			numbered++
		case others > 0:
			return false
		default:
			others++
		}
	}
	return numbered > 1
}

func (t *table) properties(b *builder, fields []string) Properties {
	var p Properties
	if len(fields) > maxFields || t.header != nil && len(fields) > len(t.header) {
		b.fail("this row has more columns than the header, or than the limit of %d; name each column, and quote values that hold the separator", maxFields)
		return p
	}
	for i, value := range fields {
		name, setting, named := strings.Cut(value, "=")
		switch {
		case i == t.from || i == t.to || value == "":
		case t.header != nil:
			t.setNamed(b, &p, cmp.Or(t.header[i], "column "+strconv.Itoa(i+1)), value)
		case named:
			t.setNamed(b, &p, name, setting)
		default:
			t.setUnlabelled(b, &p, i, value)
		}
	}
	return p
}

func (t *table) setNamed(b *builder, p *Properties, name, value string) {
	kind, unit := propertyNamed(name)
	if kind != "" {
		value = t.withPoint(b, value)
	}
	b.setNamed(p, name, kind, value, unit)
}

// setUnlabelled takes a value whose unit says what it is.
func (t *table) setUnlabelled(b *builder, p *Properties, column int, value string) {
	parts := amount().FindStringSubmatch(t.withPoint(b, value))
	if parts != nil && parts[2] == "" && column == 2 {
		b.note("the third column has no header and is read as routing weights; if it is not, add a header such as: source target delay_ms")
		b.set(p, weight, parts[1], "")
		return
	}
	for _, kind := range []property{delay, rate, loss, queue} {
		if parts != nil && parts[2] != "" && new(Properties).parse(kind, parts[1], parts[2]) && (kind != delay || p.Delay == nil) {
			b.set(p, kind, parts[0], "")
			return
		}
	}
	b.fail("cannot tell what %s in column %d is; add a header such as: source target delay_ms rate_mbps", input.Quote(value), column+1)
}

// withPoint replaces a decimal comma. Only files with semicolons settle what 1,000 means.
func (t *table) withPoint(b *builder, value string) string {
	if thousandsPoint().MatchString(value) && t.decimalCommas {
		b.fail("the point in %s may mark thousands, as the file has decimal commas; write the number without it", input.Quote(value))
	} else if thousandsPoint().MatchString(value) && t.separator == ';' {
		b.note("points in numbers such as 1.000 are read as decimal points, not as thousands")
	}
	if thousandsComma().MatchString(value) {
		if t.separator != ';' {
			b.fail("the comma in %s may mark decimals or thousands; write the number without it", input.Quote(value))
		}
		b.note("commas in numbers are read as decimal commas")
	}
	return strings.Replace(value, ",", ".", 1)
}
