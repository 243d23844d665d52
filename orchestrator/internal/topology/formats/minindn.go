package formats

import (
	"iter"
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
)

var (
	confSection = lazy.Regexp(`^\[\s*(\w+)\s*\]$`)
	confLink    = lazy.Regexp(`^([^\s:]+)\s*:\s*([^\s:=]+):?(\s.*)?$`)
	confSetting = lazy.Regexp(`([\w.-]+)\s*=\s*\S*`)
	confEquals  = lazy.Regexp(`\s*=\s*`)
	// Mininet's units. It hands times to tc, for which a bare number is microseconds.
	mininetUnits = map[property]string{delay: "us", jitter: "us", rate: "Mbit", loss: "%"}
)

func isMiniNDN(head []string) bool {
	return slices.ContainsFunc(head, func(line string) bool {
		section := strings.ToLower(field(confSection().FindStringSubmatch(line), 1))
		return section == "nodes" || section == "links" || section == "switches"
	})
}

// confLines yields each entry with the name of its section.
func confLines(b *builder, text string) iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		section := ""
		for line := range b.lines(text) {
			if header := confSection().FindStringSubmatch(line); header != nil {
				section = strings.ToLower(header[1])
			} else if line[0] != ';' && !yield(section, line) {
				return
			}
		}
	}
}

func readMiniNDN(b *builder, text string) {
	// Mini-NDN ignores the case of names.
	spelling := map[string]string{}
	for section, line := range confLines(b, text) {
		switch section {
		case "switches":
			b.note("switches are read as routers")
			fallthrough
		case "nodes":
			name, _, _ := strings.Cut(strings.Fields(line)[0], ":")
			node := Node{ID: name}
			if _, position, ok := strings.Cut(line, "position="); ok {
				xy := strings.Split(field(strings.Fields(position), 0), ",")
				node.Place = onPlane(xy[0], field(xy, 1))
			}
			if strings.Contains(line, "cache=") {
				b.note("the nodes' cache sizes are ignored; set them in the scenario")
			}
			for _, setting := range confSetting().FindAllStringSubmatch(line, maxFields) {
				if setting[1] != "position" {
					b.ignore(setting[1])
				}
			}
			spelling[strings.ToLower(name)] = name
			b.declare(node)
		case "links":
		default:
			b.note("entries under section %s are ignored", input.Quote(section))
		}
	}
	resolve := func(name string) string {
		if _, exact := b.index[name]; !exact && spelling[strings.ToLower(name)] != "" {
			return spelling[strings.ToLower(name)]
		}
		return name
	}
	for section, line := range confLines(b, text) {
		if section != "links" {
			continue
		}
		parts := confLink().FindStringSubmatch(line)
		if parts == nil {
			b.expected("a link such as a:b delay=10ms", line)
			return
		}
		b.link(resolve(parts[1]), resolve(parts[2]), false, b.mininetProperties(parts[3]))
	}
}

func (b *builder) mininetProperties(settings string) Properties {
	var p Properties
	for setting := range strings.FieldsSeq(confEquals().ReplaceAllString(strings.ReplaceAll(settings, `"`, ""), "=")) {
		name, value, ok := strings.Cut(setting, "=")
		switch kind, _ := propertyNamed(name); {
		case setting == "_":
		case !ok || value == "":
			b.expected("key=value with no space in the value, such as delay=10ms", setting)
		case kind == "":
			b.ignore(name)
		default:
			if number, bare := finite(value); bare && number != 0 && mininetUnits[kind] == "us" {
				b.note("a %s has no unit and is read as microseconds, as Mininet does", kind)
			}
			_, unit := propertyNamed(name)
			if unit == "" {
				unit = mininetUnits[kind]
			}
			b.set(&p, kind, value, unit)
		}
	}
	return p
}
