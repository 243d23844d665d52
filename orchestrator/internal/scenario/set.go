package scenario

import (
	"cmp"
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/router-image/suggest"
)

// choiceKeys hold names with parameters, which KEY.NAME.PARAMETER reaches.
var choiceKeys = []string{"schemes", "cache.policy", "cache.sizing"}

// apply returns the scenario with the setting in place of whatever it contradicts.
func (s Setting) apply(root *yamltree.Node) (*yamltree.Node, error) {
	n, err := s.parse()
	if err != nil {
		return nil, err
	}
	sweep := root.Get("sweep")
	if swept, ok := strings.CutPrefix(s.Key, "sweep."); ok {
		return root.With("sweep", sweep.With(swept, n)), nil
	}
	if within(s.Key, keyNdnd) { // a binary and an image rule each other out
		root = root.Without(keyNdnd)
	}
	replaced := []string{s.Key}
	for _, rival := range rivalsOf(s.Key) {
		if root.Get("workload") == nil {
			break
		}
		root = root.With("workload", root.Get("workload").Without(strings.TrimPrefix(rival, "workload.")))
		if rival == keyTrace { // a sweep of Zipf's keys is left to clash with a trace, and be reported
			replaced = append(replaced, rival)
		}
	}
	if sweep != nil {
		for _, e := range sweep.Entries {
			if slices.Contains(replaced, e.Key) {
				root = root.With("sweep", root.Get("sweep").Without(e.Key))
			}
		}
	}
	return set(root, s.Key, n)
}

// rivalsOf returns the sources of requests that a key rules out.
func rivalsOf(name string) []string {
	sources := []string{keyTrace, keyZipf, keyShotNoise}
	i := slices.IndexFunc(sources, func(source string) bool { return within(name, source) })
	if i < 0 {
		return nil
	}
	return slices.Delete(sources, i, i+1)
}

// parse takes a value as it stands, so that any path works, unless it opens as YAML does.
func (s Setting) parse() (*yamltree.Node, error) {
	at := input.Position{File: s.Flag}
	text := cmp.Or(strings.TrimSpace(s.Value), s.Value) // white space alone can be a delimiter
	switch {
	case strings.IndexAny(text, `[{"'`) == 0:
		return yamltree.Parse(text, at)
	case slices.Contains(choiceKeys, s.Key):
		list, err := parseChoices(text, at)
		if err == nil && s.Key != "schemes" && len(list.Items) == 1 {
			return list.Items[0], nil
		}
		return list, err
	}
	return yamltree.NewScalar(text, at), nil
}

// parseChoices reads "lce,fixed:p=0.1:q=2". A comma may separate parameters too.
func parseChoices(text string, at input.Position) (*yamltree.Node, error) {
	list := &yamltree.Node{Position: at, Kind: yamltree.List}
	for entry := range strings.SplitSeq(text, ",") {
		for i, field := range strings.Split(entry, ":") {
			name, setting, isParam := strings.Cut(field, "=")
			name = strings.TrimSpace(name)
			switch {
			case name == "" && !isParam:
			case i == 0 && !isParam:
				list.Items = append(list.Items, yamltree.NewScalar(name, at))
			case !isParam || len(list.Items) == 0:
				return nil, at.Errorf("%s must be NAME or NAME:PARAMETER=VALUE", input.Quote(entry))
			default:
				last := &list.Items[len(list.Items)-1]
				if (*last).Get(choiceName(*last), name) != nil {
					return nil, at.Errorf("parameter %s is given twice; keep one", input.Quote(name))
				}
				*last = withParam(*last, name, yamltree.NewScalar(strings.TrimSpace(setting), at))
			}
		}
	}
	return list, nil
}

func choiceName(n *yamltree.Node) string {
	if len(n.Entries) == 1 {
		return n.Entries[0].Key
	}
	return n.Text
}

func withParam(choice *yamltree.Node, name string, n *yamltree.Node) *yamltree.Node {
	owner := choiceName(choice)
	if tuned, ok := strings.CutPrefix(name, keyTune+"."); ok {
		grid := choice.Get(owner, keyTune)
		if grid != nil && grid.Kind != yamltree.Map { // a list has no one place for the key
			grid = nil
		}
		name, n = keyTune, grid.With(tuned, n)
	}
	return choice.With(owner, choice.Get(owner).With(name, n))
}

// set returns a scenario in which a dotted key has the value n.
func set(root *yamltree.Node, name string, n *yamltree.Node) (*yamltree.Node, error) {
	for _, k := range keys {
		rest, ok := strings.CutPrefix(name, k.name+".")
		if !ok {
			continue
		}
		if k.name == "producers" || k.name == "consumers" {
			// A rule or a list of names is short for a map with only routers.
			if short := root.Get(k.name); short != nil && short.Kind != yamltree.Map && !hasGroups(short) {
				root = root.With(k.name, (&yamltree.Node{Position: short.Position, Kind: yamltree.Map}).With("routers", short))
			}
			break
		}
		if k.name == keySeeds {
			// A key of the rule for automatic seeds replaces a count or a list.
			if given := root.Get(keySeeds); given != nil && given.Kind != yamltree.Map {
				root = root.Without(keySeeds)
			}
			break
		}
		if k.name == "routers" {
			break
		}
		if !slices.Contains(choiceKeys, k.name) {
			return nil, n.Errorf("unknown key %s; %s has no keys under it", input.Quote(name), k.name)
		}
		choices, err := setParam(value{k.valueIn(root), k.name}, rest, n)
		if err != nil {
			return nil, err
		}
		name, n = k.name, choices
		break
	}
	path := strings.Split(name, ".")
	for i := 1; i < len(path); i++ {
		if parent := root.Get(path[:i]...); parent != nil && parent.Kind != yamltree.Map && parent.Kind != yamltree.Null {
			return nil, value{parent, strings.Join(path[:i], ".")}.mustBe("a map")
		}
	}
	return put(root, path, n), nil
}

func put(parent *yamltree.Node, path []string, n *yamltree.Node) *yamltree.Node {
	if len(path) > 1 {
		n = put(parent.Get(path[0]), path[1:], n)
	}
	return parent.With(path[0], n)
}

// setParam gives "NAME.PARAMETER" the value n in every choice of that name.
func setParam(choices value, target string, n *yamltree.Node) (*yamltree.Node, error) {
	owner, name, ok := strings.Cut(target, ".")
	if !ok || choices.Node == nil {
		return nil, n.Errorf("give %s, and name a parameter as %s.NAME.PARAMETER", choices.key, choices.key)
	}
	items, err := choices.items()
	if err != nil {
		return nil, err
	}
	list := &yamltree.Node{Position: choices.Position, Kind: yamltree.List}
	var names []string
	for _, item := range items {
		if names = append(names, choiceName(item.Node)); choiceName(item.Node) == owner {
			item.Node = withParam(item.Node, name, n)
		}
		list.Items = append(list.Items, item.Node)
	}
	if !slices.Contains(names, owner) {
		return nil, n.Errorf("%s does not have %s%s; it has %s", choices.key, input.Quote(owner), suggest.Hint(owner, names), input.Choices(names))
	}
	if choices.Kind != yamltree.List && len(items) == 1 {
		return list.Items[0], nil
	}
	return list, nil
}
