package formats

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
)

// format is a reader, and the test by which its files are known.
type format struct {
	name    string
	matches func(head []string) bool // nil if the format must be named
	read    func(b *builder, text string)
}

// known is in the order of detection.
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
	{"edgelist", isEdgeList, readEdgeList},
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

// Detect tells a format from its content. It knows neither YAML nor JSON.
func Detect(text string) (format string, ok bool) {
	head := firstLines(plain(text))
	if len(head) == 0 || isYAML(head) {
		return "", false
	}
	for _, f := range known {
		if f.matches != nil && f.matches(head) {
			return f.name, true
		}
	}
	return "", false
}

// Read reads text that package input has decoded. Its errors are of type *input.Error.
func Read(format, fileName, text string) (*Raw, error) {
	for _, f := range known {
		if strings.EqualFold(f.name, format) {
			b := &builder{at: input.Position{File: fileName}, index: map[string]int{}}
			f.read(b, plain(text))
			return b.finish(f.name)
		}
	}
	return nil, input.Errorf("there is no topology format %s; use one of %s", input.Quote(format), input.Choices(Names()))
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

var (
	yamlStart = lazy.Regexp(`^(?:---(?:\s|$)|- |\{|\[\s*(?:$|[\[{"'\]\d]|[^\]]*,))`)
	yamlKey   = lazy.Regexp(`^["']?[\w.$-]+["']?\s*:(?:\s|$)`)
)

// isYAML asks for two lines, as a table's title may also look like a key and its value.
func isYAML(head []string) bool {
	if yamlStart().MatchString(head[0]) {
		return true
	}
	if !yamlKey().MatchString(head[0]) || isBRITE(head) {
		return false
	}
	return len(head) == 1 || strings.HasSuffix(head[0], ":") || strings.ContainsAny(head[0], "[{|>") ||
		yamlKey().MatchString(head[1]) || yamlStart().MatchString(head[1]) || strings.HasPrefix(head[1], "links") || strings.HasPrefix(head[0], "version")
}
