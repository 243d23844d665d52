package formats

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
)

const (
	maxNodes   = 10_000
	maxLinks   = 1_000_000
	maxNesting = 64
	maxFields  = 1000 // columns of a table, and attributes of one element
	maxNotes   = 20
)

// builder collects a Raw. It keeps the first error, after which readers stop.
type builder struct {
	Raw
	at        input.Position
	index     map[string]int
	ignored   map[string]bool
	bareRates []bareRate
	err       error
}

func newBuilder(fileName string) *builder {
	return &builder{at: input.Position{File: fileName}, index: map[string]int{}, ignored: map[string]bool{}}
}

// ignore records attributes or columns that are not used.
func (b *builder) ignore(names ...string) {
	for _, name := range names {
		if name != "" && len(b.ignored) < maxFields {
			b.ignored[name] = true
		}
	}
}

// ignoreColumns records the columns from first on that a row has, by the names that its format gives them.
func (b *builder) ignoreColumns(fields []string, first int, names ...string) {
	b.ignore(names[:min(len(names), max(len(fields)-first, 0))]...)
}

func (b *builder) fail(format string, args ...any) {
	if b.err == nil {
		b.err = b.at.Errorf(format, args...)
	}
}

// expected fails for text that does not have the given form.
func (b *builder) expected(form, text string) {
	b.fail("cannot read %s; write %s", input.Quote(text), form)
}

func (b *builder) note(format string, args ...any) {
	if len(b.Notes) < maxNotes {
		if note := fmt.Sprintf(format, args...); !slices.Contains(b.Notes, note) {
			b.Notes = append(b.Notes, note)
		}
	}
}

// lines yields trimmed lines, without comments and blank lines, and keeps the position.
func (b *builder) lines(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		b.at.Line = 0
		for line := range strings.Lines(text) {
			b.at.Line++
			line = withoutComment(line)
			if b.err != nil || line != "" && !isComment(line) && !yield(line) {
				return
			}
		}
	}
}

// withoutComment cuts a line at a # that follows white space outside quotes.
func withoutComment(line string) string {
	quoted := false
	for i := range len(line) {
		quoted = quoted != (line[i] == '"')
		if line[i] == '#' && !quoted && i > 0 && (line[i-1] == ' ' || line[i-1] == '\t') {
			return strings.TrimSpace(line[:i])
		}
	}
	return strings.TrimSpace(line)
}

func (b *builder) declare(node Node) {
	switch _, taken := b.index[node.ID]; {
	case node.ID == "":
		b.fail("a router has no name or id; give it one")
	case taken:
		b.fail("router %s is declared twice; remove or rename one", input.Quote(node.ID))
	case len(b.Nodes) == maxNodes:
		b.fail("there are more than the limit of %d routers; use a part of the network", maxNodes)
	default:
		b.index[node.ID] = len(b.Nodes)
		b.Nodes = append(b.Nodes, node)
	}
}

// mention declares a router unless it is known.
func (b *builder) mention(id string) {
	if _, ok := b.index[id]; !ok {
		b.declare(Node{ID: id})
	}
}

// link joins two declared routers.
func (b *builder) link(from, to string, oneWay bool, p Properties) {
	for _, id := range []string{from, to} {
		if _, ok := b.index[id]; !ok {
			b.fail("a link names router %s, which is not declared; declare it or correct the name", input.Quote(id))
		}
	}
	if b.roomForLink(len(b.Links)) {
		b.Links = append(b.Links, Link{From: b.index[from], To: b.index[to], OneWay: oneWay, Line: b.at.Line, Properties: p})
	}
}

func (b *builder) roomForLink(have int) bool {
	if have >= maxLinks {
		b.fail("there are more than the limit of %d links; use a part of the network", maxLinks)
	}
	return b.err == nil
}

// promise reads a count in a header.
func (b *builder) promise(text, what string, limit int) int {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n > limit {
		b.fail("the number of %s is %s; it must be from 0 to the limit of %d", what, input.Quote(text), limit)
		return 0
	}
	return n
}

// kept checks a header's count against what followed it.
func (b *builder) kept(promised, found int, what string) {
	if promised != found {
		b.fail("the header promises %d %s but the file has %d; get a whole copy, or correct the header", promised, what, found)
	}
}

func (b *builder) finish(format string) (*Raw, error) {
	if b.at.Line = 0; len(b.Nodes) == 0 {
		b.fail("holds no routers when read as %s; check the file and its format", format)
	}
	if b.err != nil {
		return nil, b.err
	}
	b.settleBareRates()
	b.Format = format
	b.Ignored = slices.Sorted(maps.Keys(b.ignored))
	return &b.Raw, nil
}

func finite(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

// onPlane returns nil unless both coordinates are numbers.
func onPlane(xText, yText string) *Place {
	x, okX := finite(xText)
	y, okY := finite(yText)
	if !okX || !okY {
		return nil
	}
	return &Place{X: x, Y: y}
}

// field returns "" for a field that a line leaves out.
func field(fields []string, i int) string {
	if i < len(fields) {
		return fields[i]
	}
	return ""
}
