package formats

import (
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
)

const nedGate = `(\w+)\s*(?:\[([^\]]+)\])?\s*\.\s*\w+\s*(?:\+\+|\[[^\]]*\])?\s*`

var (
	nedStart      = lazy.Regexp(`(?m)^(?:package\s+[\w.]+\s*;|network\s+\w+\s*(?:\{|extends\s))`)
	nedComment    = lazy.Regexp(`"[^"\n]*"|//.*|(?m:^[ \t]*#.*)|(?s:/\*.*?\*/)`)
	nedNetwork    = lazy.Regexp(`\bnetwork\s+\w+`)
	nedSetting    = lazy.Regexp(`(?:^|[\s;{:])(\w+)\s*=\s*(?:default\s*\(([^;]*)\)\s*|([^;{}]*));`)
	nedChannel    = lazy.Regexp(`\bchannel\s+(\w+)(?:\s+extends\s+([\w.]+))?\s*\{([^{}]*)\}`)
	nedSection    = lazy.Regexp(`\bconnections\s*(?:allowunconnected\s*)?:`)
	nedLoop       = lazy.Regexp(`^for\s+(\w+)\s*=\s*([^.{]+)\.\.([^{]+)\{`)
	nedConnection = lazy.Regexp(`^` + nedGate + `(<-->|-->|<--)\s*(?:([\w.]*)\s*(\{[^{}]*\})?\s*(?:<-->|-->|<--)\s*)?` + nedGate + `(?:if\b([^;]*))?;`)
)

func isNED(head []string) bool { return nedStart().MatchString(strings.Join(head, "\n")) }

type nedReader struct {
	*builder
	values   map[string]int
	channels map[string]Properties
	steps    int
}

func readNED(b *builder, text string) {
	text = nedComment().ReplaceAllStringFunc(text, func(s string) string { return " " + strings.Repeat("\n", strings.Count(s, "\n")) })
	if len(nedNetwork().FindAllString(text, 2)) > 1 {
		b.fail("the file holds a second network; keep one network in a file")
	}
	r := nedReader{builder: b, values: map[string]int{}, channels: map[string]Properties{}}
	for _, c := range nedChannel().FindAllStringSubmatch(text, maxFields) {
		r.channels[c[1]] = r.channel(c[2], c[3])
	}
	section := nedSection().FindStringIndex(text)
	if section == nil {
		b.fail("there is no connections section; give a ccnSim network file")
		return
	}
	for _, s := range nedSetting().FindAllStringSubmatch(strings.ReplaceAll(text[:section[0]], ";", "; "), maxFields) {
		if value, ok := evaluate(s[2]+s[3], r.values); ok {
			r.values[s[1]] = value
		}
	}
	b.at.Line = 1 + strings.Count(text[:section[1]], "\n")
	n, ok := r.values["n"]
	if !ok {
		b.fail("the number of routers is not set; add n = ...; to the parameters")
	}
	for i := range b.promise(strconv.Itoa(n), "routers", maxNodes) {
		b.declare(Node{ID: strconv.Itoa(i)})
	}
	r.block(text[section[1]:], true, 0)
}

// block reads connections and returns what follows their closing brace. The body of a
// loop that never runs is read, but not live.
func (r *nedReader) block(text string, live bool, depth int) string {
	for r.err == nil {
		rest := strings.TrimLeft(text, " \t\r\n;")
		r.advance(text[:len(text)-len(rest)])
		text = rest
		if r.steps++; r.steps > maxLinks || depth > maxNesting {
			r.fail("the connections pass the limit of %d steps or %d nested loops; use a smaller network", maxLinks, maxNesting)
		} else if text == "" {
			r.fail("the file ends inside the network; add the missing }, or get a whole copy")
		} else if text[0] == '}' {
			return text[1:]
		} else if loop := nedLoop().FindStringSubmatch(text[:min(len(text), 256)]); loop != nil {
			r.advance(loop[0])
			text = r.loop(loop, text[len(loop[0]):], live, depth+1)
		} else if parts := nedConnection().FindStringSubmatch(text[:min(len(text), 512)]); parts != nil {
			if live {
				r.connect(parts)
			}
			r.advance(parts[0])
			text = text[len(parts[0]):]
		} else {
			line, _, _ := strings.Cut(text, "\n")
			r.expected("node[0].face++ <--> { delay = 1ms; } <--> node[1].face++;", line)
		}
	}
	return ""
}

func (r *nedReader) advance(over string) { r.at.Line += strings.Count(over, "\n") }

func (r *nedReader) loop(header []string, body string, live bool, depth int) (rest string) {
	first, last, line := 0, -1, r.at.Line
	if live {
		first, last = r.number(header[2]), r.number(header[3])
	}
	if first > last {
		return r.block(body, false, depth)
	}
	for i := first; i <= last && r.err == nil; i++ {
		r.values[header[1]], r.at.Line = i, line
		rest = r.block(body, true, depth)
	}
	return rest
}

func (r *nedReader) number(expression string) int {
	value, ok := evaluate(expression, r.values)
	if !ok {
		r.expected("whole numbers, parameters and loop variables, joined by + - * % or comparisons", expression)
	}
	return value
}

func (r *nedReader) connect(parts []string) {
	if condition := parts[8]; condition != "" && r.number(condition) == 0 {
		return
	}
	if parts[1] != "node" || parts[6] != "node" {
		r.note("connections to modules other than node[] are ignored")
		return
	}
	from, to := strconv.Itoa(r.number(parts[2])), strconv.Itoa(r.number(parts[7]))
	if parts[3] == "<--" {
		from, to = to, from
	}
	r.link(from, to, parts[3] != "<-->", r.channel(parts[4], parts[5]))
}

func (r *nedReader) channel(base, settings string) Properties {
	p, defined := r.channels[base]
	builtIn := strings.TrimSuffix(strings.TrimPrefix(base, "ned."), "Channel")
	if !defined && base != "" && builtIn != "Delay" && builtIn != "Datarate" && builtIn != "Ideal" {
		r.note("channel %s is defined in another file, so its properties are ignored", input.Quote(base))
	}
	for _, s := range nedSetting().FindAllStringSubmatch(strings.ReplaceAll(settings, ";", "; "), maxFields) {
		switch value := s[2] + s[3]; s[1] {
		case "delay":
			r.set(&p, delay, value, "s")
		case "datarate":
			r.set(&p, rate, value, "bps")
		case "per":
			r.set(&p, loss, value, "")
		case "weight", "cost":
			r.set(&p, weight, value, "")
		default:
			r.note("the channel parameter %s is ignored", input.Quote(s[1]))
		}
	}
	return p
}
