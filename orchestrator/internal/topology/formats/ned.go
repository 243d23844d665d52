package formats

import (
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
)

const nedGate = `(\w+)\s*(?:\[([^\]]+)\])?\s*\.\s*\w+\s*(?:\+\+|\[[^\]]*\])?\s*`

var (
	nedStart      = lazy.Regexp(`(?m)^(?:package\s+[\w.]+\s*;|network\s+\w+\s*(?:\{|extends\s))`)
	nedComment    = lazy.Regexp(`"[^"\n]*"|//.*|(?m:^[ \t]*#.*)|(?s:/\*.*?\*/)`)
	nedProperty   = lazy.Regexp(`@\w+(?:\[\w+\])?\s*\([^()]*\)`)
	nedNetwork    = lazy.Regexp(`\bnetwork\s+\w+`)
	nedSetting    = lazy.Regexp(`(?:^|[\s;{:])(\w+)\s*=\s*(?:default\s*\(([^;]*)\)\s*|([^;{}]*));`)
	nedChannel    = lazy.Regexp(`\bchannel\s+(\w+)(?:\s+extends\s+([\w.]+))?\s*\{([^{}]*)\}`)
	nedSection    = lazy.Regexp(`\bconnections\s*(?:allowunconnected\s*)?:`)
	nedLoop       = lazy.Regexp(`^for\s+(\w+)\s*=\s*([^.{]+)\.\.([^{,]+)(\{|,\s*)`)
	nedConnection = lazy.Regexp(`^` + nedGate + `(<-->|-->|<--)\s*(?:([\w.]*)\s*(\{[^{}]*\})?\s*(?:<-->|-->|<--)\s*)?` + nedGate + `(?:if\b([^;]*))?;`)
)

func isNED(head []string) bool { return nedStart().MatchString(strings.Join(head, "\n")) }

type nedReader struct {
	*builder
	values   map[string]int
	channels map[string]Properties
	modules  []*nedModule
	byName   map[string]*nedModule
	links    []nedLink
	steps    int
}

func readNED(b *builder, text string) {
	withStrings := nedComment().ReplaceAllStringFunc(text, func(s string) string {
		if s[0] == '"' {
			return s
		}
		return blanked(s)
	})
	text = nedComment().ReplaceAllStringFunc(text, blanked)
	text = nedProperty().ReplaceAllStringFunc(text, blanked)
	if len(nedNetwork().FindAllString(text, 2)) > 1 {
		b.fail("the file holds a second network; keep one network in a file")
	}
	r := nedReader{builder: b, values: map[string]int{}, channels: map[string]Properties{}, byName: map[string]*nedModule{}}
	r.declareChannels(text)
	from, section := networkConnections(text)
	if section == nil {
		b.fail("there is no connections section; give a ccnSim network file")
		return
	}
	for _, s := range nedSetting().FindAllStringSubmatch(strings.ReplaceAll(text[:section[0]], ";", "; "), maxFields) {
		if value, ok := evaluate(s[2]+s[3], r.values); ok {
			r.values[s[1]] = value
		}
	}
	r.declareModules(text[from:section[0]])
	line := 1 + strings.Count(text[:section[1]], "\n")
	b.at.Line = line
	r.block(text[section[1]:], true, 0)
	b.at.Line = line
	r.readRoles(withStrings, r.addRouters())
}

func (r *nedReader) declareChannels(text string) {
	r.at.Line = 1
	passed := 0
	for _, at := range nedChannel().FindAllStringIndex(text, maxFields) {
		r.advance(text[passed:at[0]])
		passed = at[0]
		c := nedChannel().FindStringSubmatch(text[at[0]:at[1]])
		r.channels[c[1]] = r.channel(c[2], c[3])
	}
	r.at.Line = 0
}

// networkConnections finds the network and its connections, past those inside the modules that it
// is made of. A network that has none takes them from the module that it extends.
func networkConnections(text string) (from int, section []int) {
	if network := nedNetwork().FindStringIndex(text); network != nil {
		from = network[0]
		if section = nedSection().FindStringIndex(text[from:]); section != nil {
			return from, []int{from + section[0], from + section[1]}
		}
	}
	return 0, nedSection().FindStringIndex(text)
}

// block reads connections and returns what follows their closing brace. The body of a
// loop that never runs is read, but not live.
func (r *nedReader) block(text string, live bool, depth int) string {
	for r.step(depth) {
		rest := strings.TrimLeft(text, " \t\r\n;")
		r.advance(text[:len(text)-len(rest)])
		text = rest
		if text == "" {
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
	// "for i=0..2, for j=0..2 {" is two loops with one closing brace.
	run := r.block
	if header[4] != "{" {
		run = r.innerLoop
	}
	if first > last {
		return run(body, false, depth)
	}
	for i := first; i <= last && r.err == nil; i++ {
		r.values[header[1]], r.at.Line = i, line
		rest = run(body, true, depth)
	}
	return rest
}

func (r *nedReader) innerLoop(text string, live bool, depth int) string {
	header := nedLoop().FindStringSubmatch(text[:min(len(text), 256)])
	if header == nil {
		r.fail("a loop's header ends in a comma; write for i=0..2, for j=0..2 {")
	}
	if !r.step(depth) {
		return ""
	}
	r.advance(header[0])
	return r.loop(header, text[len(header[0]):], live, depth+1)
}

// step reports whether reading may go on.
func (r *nedReader) step(depth int) bool {
	r.steps++
	if r.steps > maxLinks || depth > maxNesting {
		r.fail("the connections pass the limit of %d steps or %d nested loops; use a smaller network", maxLinks, maxNesting)
	}
	return r.err == nil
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
	from, to := r.end(parts[1], parts[2]), r.end(parts[6], parts[7])
	if parts[3] == "<--" {
		from, to = to, from
	}
	r.links = append(r.links, nedLink{from, to, parts[3] != "<-->", r.at.Line, r.channel(parts[4], parts[5])})
}

func (r *nedReader) end(name, index string) nedEnd {
	end := nedEnd{module: r.module(name, index != "")}
	if end.module.array != (index != "") {
		r.fail("the module %s is used both with and without an index; correct one", input.Quote(name))
	} else if index != "" {
		end.index = r.number(index)
	}
	return end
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
			r.ignore(s[1])
		}
	}
	return p
}
