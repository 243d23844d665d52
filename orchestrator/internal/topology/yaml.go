package topology

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	// The parser of scenarios takes time quadratic in the number of keys.
	"go.yaml.in/yaml/v3"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
	"ndnlab/orchestrator/internal/topology/formats"
	"ndnlab/orchestrator/internal/units"
	"ndnlab/router-image/suggest"
)

const (
	yamlFormat = "yaml"
	// yamlVersion is the newest format of topology files that this release reads.
	yamlVersion = 1

	maxMergeDepth = 32
	maxYAMLValues = 20 * MaxLinks // with aliases expanded
)

var (
	yamlKey     = lazy.Regexp(`(?m)^[ \t]*["']?(routers|links)["']?[ \t]*:|^topology:|\A\s*\{\s*"`)
	iniSection  = lazy.Regexp(`(?mi)^\s*\[(nodes|links)\]`)
	syntaxError = lazy.Regexp(`(?s)^yaml: (?:line (\d+): )?(.*)`)
	// Text pasted from a web page has no-break spaces where YAML needs plain ones.
	pastedSpace = lazy.Regexp(`(?m)(^|[:,-])[ \x{a0}]*\x{a0}`)
)

func isYAML(text string) bool { return yamlKey().MatchString(text) && !iniSection().MatchString(text) }

type yamlReader struct {
	file     string
	raw      formats.Raw
	ids      []string // the "id" of each listed router
	index    map[string]int
	declared bool // there is a list of routers, so links cannot add any
	values   int
}

// fields are the entries of a map.
type fields map[string]*yaml.Node

func readYAML(file, text string) (*Graph, error) {
	r := &yamlReader{file: file, raw: formats.Raw{Format: yamlFormat}, index: map[string]int{}}
	root, err := r.parse(text)
	if err != nil {
		return nil, err
	}
	if err := r.checkVersion(root); err != nil {
		return nil, err
	}
	top, err := r.fields(root, "a topology", "version", "routers", "links", "producers", "consumers")
	if err != nil {
		return nil, err
	}
	if err := r.each(top, "routers", r.router); err != nil {
		return nil, err
	}
	r.declared = len(r.raw.Nodes) > 0
	if err := r.each(top, "links", r.link); err != nil {
		return nil, err
	}
	if err := r.roles(top); err != nil {
		return nil, err
	}
	g, err := build(file, &r.raw, true)
	if err != nil {
		return nil, err
	}
	for i, id := range r.ids {
		if id != "" {
			g.Routers[i].ID = id
		}
	}
	return g, nil
}

func (r *yamlReader) parse(text string) (*yaml.Node, error) {
	if strings.Contains(text, "\u00a0") {
		text = pastedSpace().ReplaceAllStringFunc(text, strings.NewReplacer("\u00a0", " ").Replace)
	}
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, input.Position{File: r.file}.Errorf("the file is empty; list routers and links in it")
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			at, message := input.Position{File: r.file}, err.Error()
			if parts := syntaxError().FindStringSubmatch(message); parts != nil {
				at.Line, _ = strconv.Atoi(parts[1]) // 0 if there is none
				message = parts[2]
			}
			return nil, at.Errorf("this is not valid YAML (%.200s); check brackets and quotes, and indent with spaces", message)
		case len(document.Content) == 0 || isEmpty(document.Content[0]):
		case root != nil:
			return nil, r.at(&document).Errorf("a second YAML document starts here; keep one in a file")
		default:
			root = document.Content[0]
		}
	}
}

func (r *yamlReader) at(n *yaml.Node) input.Position {
	return input.Position{File: r.file, Line: n.Line}
}

func isEmpty(n *yaml.Node) bool {
	return n.Kind == yaml.ScalarNode && n.Tag == "!!null" && n.Value == ""
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// checkVersion runs first, so that a newer file is not refused for a key that is new in it.
func (r *yamlReader) checkVersion(root *yaml.Node) error {
	for i := 0; root.Kind == yaml.MappingNode && i < len(root.Content); i += 2 {
		if root.Content[i].Value != "version" {
			continue
		}
		n := resolve(root.Content[i+1])
		switch version, ok := units.Count(n.Value); {
		case !ok || version < 1:
			return r.at(n).Errorf("version is %s but must be %d", input.Quote(n.Value), yamlVersion)
		case version > yamlVersion:
			return r.at(n).Errorf("this topology has version %d, but this ndnlab reads up to version %d; upgrade ndnlab", version, yamlVersion)
		}
	}
	return nil
}

func (r *yamlReader) fields(n *yaml.Node, what string, keys ...string) (fields, error) {
	return r.mergedFields(n, what, keys, 0)
}

func (r *yamlReader) mergedFields(n *yaml.Node, what string, keys []string, depth int) (fields, error) {
	switch r.values += 1 + len(n.Content)/2; {
	case n.Kind != yaml.MappingNode:
		return nil, r.at(n).Errorf("%s must be a map with keys among %s", what, input.Choices(keys))
	case depth > maxMergeDepth || r.values > maxYAMLValues:
		return nil, r.at(n).Errorf("aliases nest more than %d deep or give more than %d values; use fewer", maxMergeDepth, maxYAMLValues)
	}
	found := fields{}
	var bases []*yaml.Node
	for pair := range slices.Chunk(n.Content, 2) {
		switch key, value := resolve(pair[0]).Value, resolve(pair[1]); {
		case key == "<<" && value.Kind == yaml.SequenceNode:
			bases = append(bases, value.Content...)
		case key == "<<":
			bases = append(bases, value)
		case !slices.Contains(keys, key):
			return nil, r.at(pair[0]).Errorf("unknown key %s in %s%s; choose one of %s", input.Quote(key), what, suggest.Hint(key, keys), input.Choices(keys))
		case found[key] != nil:
			return nil, r.at(pair[0]).Errorf("key %s is given twice; keep one", key)
		default:
			found[key] = value
		}
	}
	for _, base := range bases {
		inherited, err := r.mergedFields(resolve(base), what, keys, depth+1)
		if err != nil {
			return nil, err
		}
		for key, value := range inherited {
			if found[key] == nil {
				found[key] = value
			}
		}
	}
	return found, nil
}

func (r *yamlReader) each(top fields, key string, read func(*yaml.Node) error) error {
	list := top[key]
	if list == nil || isEmpty(list) {
		return nil
	}
	if list.Kind != yaml.SequenceNode {
		return r.at(list).Errorf("%s must be a list, with a dash before each entry", key)
	}
	for _, item := range list.Content {
		if err := read(resolve(item)); err != nil {
			return err
		}
	}
	return nil
}

// roles runs after the links, which may be all that names the routers.
func (r *yamlReader) roles(top fields) error {
	for _, key := range []string{"producers", "consumers"} {
		err := r.each(top, key, func(name *yaml.Node) error {
			i, known := r.index[name.Value]
			switch {
			case !known:
				return r.at(name).Errorf("there is no router named %s; list routers' names under %s", input.Quote(name.Value), key)
			case key == "producers":
				r.raw.Nodes[i].Producer = true
			default:
				r.raw.Nodes[i].Consumer = true
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *yamlReader) router(n *yaml.Node) (err error) {
	f := fields{"name": n}
	if n.Kind != yaml.ScalarNode {
		if f, err = r.fields(n, "a router", "name", "label", "id", "latitude", "longitude", "x", "y"); err != nil {
			return err
		}
	}
	text := map[string]string{}
	for _, key := range []string{"name", "label", "id"} {
		if value := f[key]; value != nil {
			if text[key] = value.Value; value.Kind != yaml.ScalarNode {
				return r.at(value).Errorf("%s must be text; put it in quotes", key)
			}
		}
	}
	if text["name"] == "" {
		return r.at(n).Errorf("this router has no name; give it one, as in {name: r1}")
	}
	if _, known := r.index[text["name"]]; known {
		return r.at(n).Errorf("there are two routers named %s; rename one (labels may repeat)", input.Quote(text["name"]))
	}
	place, err := r.place(n, f)
	if err != nil {
		return err
	}
	r.ids = append(r.ids, text["id"])
	return r.add(n, formats.Node{ID: text["name"], Label: text["label"], Place: place})
}

func (r *yamlReader) add(n *yaml.Node, node formats.Node) error {
	if len(r.raw.Nodes) == MaxRouters {
		return r.at(n).Errorf("there are more than the limit of %d routers; use a part of the network", MaxRouters)
	}
	r.index[node.ID] = len(r.raw.Nodes)
	r.raw.Nodes = append(r.raw.Nodes, node)
	return nil
}

func (r *yamlReader) place(n *yaml.Node, f fields) (*formats.Place, error) {
	place := &formats.Place{OnEarth: f["latitude"] != nil || f["longitude"] != nil}
	keys, limits := [2]string{"x", "y"}, [2]float64{1e15, 1e15}
	switch onPlane := f["x"] != nil || f["y"] != nil; {
	case onPlane && place.OnEarth:
		return nil, r.at(n).Errorf("give a router latitude and longitude, or x and y, but not both")
	case place.OnEarth:
		keys, limits = [2]string{"longitude", "latitude"}, [2]float64{360, 90}
	case !onPlane:
		return nil, nil
	}
	for i, into := range []*float64{&place.X, &place.Y} {
		value := f[keys[i]]
		if value == nil {
			return nil, r.at(n).Errorf("this router has %s but no %s; add it", keys[1-i], keys[i])
		}
		var err error
		if *into, err = strconv.ParseFloat(value.Value, 64); err != nil || math.IsNaN(*into) || math.Abs(*into) > limits[i] {
			return nil, r.at(value).Errorf("%s is %s but must be a number from %g to %g", keys[i], input.Quote(value.Value), -limits[i], limits[i])
		}
	}
	return place, nil
}

var (
	propertyKeys = func() (keys []string) {
		for _, p := range properties {
			keys = append(keys, p.name)
		}
		return keys
	}()
	linkKeys = slices.Concat([]string{"a", "b"}, propertyKeys, []string{"ab", "ba"})
)

func (r *yamlReader) link(n *yaml.Node) (err error) {
	var f fields
	if n.Kind == yaml.SequenceNode && len(n.Content) == 2 {
		f = fields{"a": resolve(n.Content[0]), "b": resolve(n.Content[1])}
	} else if f, err = r.fields(n, "a link", linkKeys...); err != nil {
		return err
	}
	link := formats.Link{Line: n.Line, OneWay: f["ab"] != nil || f["ba"] != nil}
	if link.From, err = r.end(n, f["a"]); err != nil {
		return err
	}
	if link.To, err = r.end(n, f["b"]); err != nil {
		return err
	}
	if err := r.properties(f, &link.Properties); err != nil {
		return err
	}
	if !link.OneWay || link.From == link.To {
		r.raw.Links = append(r.raw.Links, link)
		return nil
	}
	for _, key := range []string{"ab", "ba"} {
		direction := link
		if f[key] != nil {
			own, err := r.fields(f[key], key, propertyKeys...)
			if err != nil {
				return err
			}
			if err := r.properties(own, &direction.Properties); err != nil {
				return err
			}
		}
		r.raw.Links = append(r.raw.Links, direction)
		link.From, link.To = link.To, link.From
	}
	return nil
}

func (r *yamlReader) end(link, name *yaml.Node) (int, error) {
	if name == nil || name.Value == "" {
		return 0, r.at(link).Errorf("a link needs the routers at both ends, as in {a: r1, b: r2} or [r1, r2]")
	}
	if i, known := r.index[name.Value]; known {
		return i, nil
	}
	if r.declared {
		return 0, r.at(name).Errorf("there is no router named %s; add it to routers", input.Quote(name.Value))
	}
	i := len(r.raw.Nodes)
	return i, r.add(name, formats.Node{ID: name.Value})
}

func (r *yamlReader) properties(f fields, into *formats.Properties) error {
	for _, p := range properties {
		if value := f[p.name]; value != nil && !p.read(into, value.Value) {
			return r.at(value).Errorf("%s is %s but must be %s", p.name, input.Quote(value.Value), p.wanted)
		}
	}
	return nil
}
