package formats

import (
	"path/filepath"
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/lazy"
)

var (
	intraLine    = lazy.Regexp(`^\S*\pL\S*\d\s+\S*\pL\S*\d\s+[\d.]+$`)
	cchRouter    = lazy.Regexp(`^(\d+)\s+@(\S*)\s.*?->(.*?)=\S*\s+r\d+$`)
	cchExternal  = lazy.Regexp(`^-\d+\s+=`)
	cchNeighbour = lazy.Regexp(`<(\d+)>`)
)

func isIntra(head []string) bool {
	return intraLine().MatchString(head[0]) && slices.ContainsFunc(head, func(line string) bool { return strings.Contains(line, ",+") })
}

func readIntra(b *builder, text string) {
	switch name := strings.ToLower(filepath.Base(b.at.File)); {
	case strings.Contains(name, "weight"):
		b.note("the third column is read as routing weights, going by the file's name; the format rocketfuel-latencies overrides that")
		readWeights(b, text)
	case strings.Contains(name, "latenc"):
		b.note("the third column is read as delays in ms, going by the file's name; the format rocketfuel-weights overrides that")
		readLatencies(b, text)
	default:
		b.note("the third column is ignored, as the file's name does not say what it holds; give the format rocketfuel-latencies or rocketfuel-weights")
		readIntraAs(b, text, "", "")
	}
}

func readLatencies(b *builder, text string) { readIntraAs(b, text, delay, "ms") }

func readWeights(b *builder, text string) { readIntraAs(b, text, weight, "") }

func readIntraAs(b *builder, text string, kind property, unit string) {
	for line := range b.lines(text) {
		fields := strings.Fields(line)
		if len(fields) != 3 {
			b.expected("two routers and a number", line)
			return
		}
		var p Properties
		if kind != "" {
			b.set(&p, kind, fields[2], unit)
		}
		b.mention(fields[0])
		b.mention(fields[1])
		b.link(fields[0], fields[1], true, p)
	}
}

func isCCH(head []string) bool {
	return cchRouter().MatchString(head[0]) || cchExternal().MatchString(head[0])
}

func readCCH(b *builder, text string) {
	for line := range b.lines(text) {
		if parts := cchRouter().FindStringSubmatch(line); parts != nil {
			b.declare(Node{ID: parts[1], Label: strings.ReplaceAll(parts[2], "+", " ")})
		} else if !cchExternal().MatchString(line) {
			b.expected("uid @location (count) -> <uid> ... =name r0", line)
		}
	}
	for line := range b.lines(text) {
		parts := cchRouter().FindStringSubmatch(line)
		if parts == nil || strings.Contains(parts[3], "{") {
			b.note("routers of other networks, and the links to them, are left out")
		}
		for _, neighbour := range cchNeighbour().FindAllStringSubmatch(field(parts, 3), maxLinks+1) {
			if _, ok := b.index[neighbour[1]]; !ok {
				b.note("some neighbours have no line of their own; check that the file is whole")
			}
			b.mention(neighbour[1])
			b.link(parts[1], neighbour[1], true, Properties{})
		}
	}
}
