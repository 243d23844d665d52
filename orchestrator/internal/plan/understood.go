package plan

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/scenario"
)

// Understood says how the inputs were read, so that a user can spot a misreading before
// anything runs: a line for each network of the sweep, and one for each workload.
func (e *Experiment) Understood() []string {
	return slices.Concat(e.distinct("networks", (*point).describeNetwork), e.distinct("workloads", (*point).describeRequests))
}

func (e *Experiment) distinct(what string, describe func(*point) string) []string {
	const most = 3
	var lines []string
	seen := map[string]bool{}
	for _, p := range e.points {
		line := describe(p)
		if !seen[line] && len(lines) < most {
			lines = append(lines, strings.Map(printable, line))
		}
		seen[line] = true
	}
	if len(seen) > most {
		lines[most-1] += fmt.Sprintf(" The sweep has %d %s in all.", len(seen), what)
	}
	return lines
}

func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

func (p *point) describeNetwork() string {
	producers, consumers := p.describeRouters(p.first.producers), p.describeRouters(p.first.consumers)
	if p.Producers.Rule == scenario.FileRouters {
		producers += ", as in the file"
	}
	switch {
	case p.requests.Origins != nil:
		consumers += ", as in the trace"
	case p.Consumers[0].Rule == scenario.FileRouters:
		consumers += ", as in the file"
	}
	line := fmt.Sprintf("Network: %s has %s and %s. Producers: %s. Consumers: %s.",
		p.Topology, input.Counted(len(p.graph.Routers), "router"), input.Counted(len(p.graph.Links), "link"), producers, consumers)
	if p.PlacesAtRandom() {
		line += " Other seeds draw other routers."
	}
	return line + ignored("attributes", input.QuoteEach(p.graph.Ignored))
}

func (p *point) describeRouters(routers []int) string {
	const most = 6
	if len(routers) == len(p.graph.Routers) && len(routers) > 1 {
		return "at every router"
	}
	text := "at " + strings.Join(p.graph.NamesOf(routers[:min(len(routers), most)]), ", ")
	if len(routers) > most {
		text += fmt.Sprintf(" and %d more", len(routers)-most)
	}
	return text
}

func (p *point) describeRequests() string {
	w := p.Workload
	use := fmt.Sprintf("A run measures %s, after a warm-up of %d.", input.Counted(p.requests.Measured, "request"), w.Warmup)
	switch {
	case w.AutoWarmup && w.Requests == 0:
		use = "A run measures what is left after an automatic warm-up."
	case w.AutoWarmup:
		use = fmt.Sprintf("A run measures %s, after an automatic warm-up.", input.Counted(p.requests.Measured, "request"))
	}
	t := p.trace
	if t == nil {
		contents := input.Counted(int(w.Zipf.Contents), "content")
		if w.OwnCatalogues {
			contents += " at each producer"
		}
		return fmt.Sprintf("Requests: Zipf with alpha %g, for %s. %s", w.Zipf.Alpha, contents, use)
	}
	reading := t.Format
	if t.Columns != "" {
		reading += ": " + t.Columns
	}
	return fmt.Sprintf("Requests: %s has %s for %s (%s).%s %s",
		w.Trace, input.Counted(t.Requests, "request"), input.Counted(t.Distinct, "content"), reading, ignored("columns", t.Ignored), use)
}

func ignored(what string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return fmt.Sprintf(" Ignored %s: %s.", what, input.Choices(names))
}
