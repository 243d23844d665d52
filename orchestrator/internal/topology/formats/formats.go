package formats

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"ndnlab/orchestrator/internal/input"
)

// format is a reader, and the mark by which its files are known.
type format struct {
	name   string
	marked func(head []string) bool // nil if the start of a file does not tell
	read   func(b *builder, text string)
}

var (
	containerlab = format{"containerlab", nil, readContainerlab}
	inet         = format{"inet", nil, readInet}
	countedList  = format{"counted-edgelist", nil, readCounted}
	edgeList     = format{"edgelist", nil, readEdgeList}
)

var known = []format{
	{"graphml", isGraphML, readGraphML},
	{"gml", isGML, readGML},
	{"minindn", isMiniNDN, readMiniNDN},
	{"ndnsim", isNDNSim, readNDNSim},
	{"ned", isNED, readNED},
	{"gtitm-alt", isAlt, readAlt},
	{"gtitm-sgb", isGraphBase, readGraphBase},
	{"brite", isBRITE, readBRITE},
	{"rocketfuel-cch", isCCH, readCCH},
	{"rocketfuel-intra", isIntra, readIntra},
	{"rocketfuel-latencies", nil, readLatencies},
	{"rocketfuel-weights", nil, readWeights},
	containerlab,
	inet,
	countedList,
	edgeList,
	{"csv", nil, readEdgeList},
}

// Names lists the formats that Read takes.
func Names() []string {
	var names []string
	for _, f := range known {
		names = append(names, f.name)
	}
	return names
}

// Read reads text that package input has decoded, in a format that the user has named.
// Its errors are of type *input.Error.
func Read(format, fileName, text string) (*Raw, error) {
	for _, f := range known {
		if strings.EqualFold(f.name, format) {
			return f.attempt(fileName, plain(text)).result()
		}
	}
	return nil, input.Errorf("there is no topology format %s; use one of %s", input.Quote(format), input.Choices(Names()))
}

// reading is what one format makes of a file: a graph or an error.
type reading struct {
	raw *Raw
	err error
}

func (r reading) result() (*Raw, error) { return r.raw, r.err }

func (f format) attempt(fileName, text string) reading {
	b := newBuilder(fileName)
	f.read(b, text)
	raw, err := b.finish(f.name)
	return reading{raw, err}
}

// plain evens out what looks the same on the screen: kinds of spaces, and of accents.
func plain(text string) string {
	return norm.NFC.String(strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "").Replace(text))
}

// firstLines returns the start of a text, trimmed, without blank lines and comments.
func firstLines(text string) []string {
	const mostLines, longest = 200, 4096
	var head []string
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && !isComment(line) {
			if head = append(head, line[:min(len(line), longest)]); len(head) == mostLines {
				break
			}
		}
	}
	return head
}

func isComment(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%") || strings.HasPrefix(line, "//")
}
