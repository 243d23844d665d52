package formats

import (
	"errors"
	"fmt"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
)

// ErrUnknown says that a text is in none of this package's formats.
var ErrUnknown = errors.New("unknown topology format")

// Option is what a user adds to a command to name a file's format.
func Option(format string) string {
	return fmt.Sprintf("--topology-format %s (in a scenario, topology_format: %[1]s)", format)
}

// Detect reads a text in every format that it may be in, and returns the one plausible reading.
// Its errors are ErrUnknown or of type *input.Error. A format that an error offers does read the text.
func Detect(fileName, text string) (*Raw, error) {
	text = plain(text)
	if IsContainerlab(text) {
		return containerlab.attempt(fileName, text).result()
	}
	head := firstLines(text)
	if len(head) == 0 || isYAML(head) {
		return nil, ErrUnknown
	}
	var readings []reading
	for _, f := range known {
		if f.marked != nil && f.marked(head) {
			readings = append(readings, f.attempt(fileName, text))
		}
	}
	// Nearly any text is a table of some sort, so a damaged file with a mark is never tried as one.
	if len(readings) == 0 {
		return detectTable(fileName, text, head)
	}
	return choose(input.Position{File: fileName}, readings...)
}

// choose returns the only reading that gives a graph, or the first one's error if none does.
func choose(at input.Position, readings ...reading) (*Raw, error) {
	var options []string
	chosen := readings[0]
	for _, r := range readings {
		if r.err == nil {
			chosen = r
			options = append(options, fmt.Sprintf("%s for %d routers and %d links", Option(r.raw.Format), len(r.raw.Nodes), r.raw.pairs()))
		}
	}
	if len(options) > 1 {
		return nil, at.Errorf("this file can be read in more than one way; give %s", strings.Join(options, ", or "))
	}
	return chosen.result()
}

// detectTable decides among the formats that have no mark.
func detectTable(fileName, text string, head []string) (*Raw, error) {
	if !isEdgeList(head) {
		return nil, ErrUnknown
	}
	list := edgeList.attempt(fileName, text)
	if c, found := findCounts(text); found {
		if readings := c.readings(fileName, text, list); len(readings) > 0 {
			raw, err := choose(input.Position{File: fileName, Line: c.line}, readings...)
			if len(readings) == 1 && err != nil {
				err = orEdgeList(err, list, "if that line is a link")
			}
			return raw, err
		}
	}
	if line, doubt := doubtTable(text, list.raw); doubt != "" {
		err := input.Position{File: fileName, Line: line}.Errorf("%s", doubt)
		return nil, orEdgeList(err, list, "if every row is a link")
	}
	return list.result()
}

// orEdgeList adds the option that overrules a refusal, provided that it gives a graph.
func orEdgeList(err error, list reading, condition string) error {
	refusal, ok := errors.AsType[*input.Error](err)
	if !ok || list.err != nil {
		return err
	}
	at := input.Position{File: refusal.File, Line: refusal.Line}
	return at.Errorf("%s; or, %s, give %s", refusal.Message, condition, Option(edgeList.name))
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
	if len(head) == 1 || strings.HasSuffix(head[0], ":") || strings.ContainsAny(head[0], "[{|>") || strings.HasPrefix(head[0], "version") {
		return true
	}
	return yamlKey().MatchString(head[1]) || yamlStart().MatchString(head[1]) || strings.HasPrefix(head[1], "links")
}
