package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/sizing"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/param"
	"ndnlab/router-image/store"
	"ndnlab/router-image/suggest"
)

const (
	maxLabelLength = 80
)

// Scheme is an entry of the list of schemes, with the scenario's settings where it has
// none of its own.
type Scheme struct {
	param.Choice
	// Label is the entry as results show it: as the user named it, or else the choice with
	// all that the entry sets.
	Label          string
	Forwarding     forwarder.Strategy // empty for the scenario's
	Policy, Sizing param.Choice
	OwnPolicy      bool
	SetsPolicy     bool // Policy is the entry's, and not cache.policy
	// Routers are the exceptions: the scenario's, and then the entry's, which prevail.
	Routers []Exception
	At      input.Position
	// Candidates is set if the entry is still to be tuned. Until then it is the first of them.
	Candidates []Candidate
}

// Exception is what differs at one router.
type Exception struct {
	Router         string
	Scheme, Policy param.Choice // with no name if the entry's applies
	Size           *int
	At             input.Position
}

// entryKeys may stand among any scheme's parameters.
var entryKeys = []string{keyForwarding, keyPolicy, "sizing", "label", "routers"}

func readSchemes(p *Point, v value) (err error) {
	p.Schemes, err = distinct(v, func(item value) (Scheme, string, error) {
		s, err := item.entry(p)
		return s, s.Label, err
	})
	return err
}

// scheme reads an entry without tune. Its label leaves out the values of the tuned keys.
func (v value) scheme(p *Point, tuned []string) (Scheme, error) {
	s := Scheme{At: v.Position, Policy: p.Cache.Policy, Sizing: p.Cache.Sizing, Routers: p.Routers}
	name := choiceName(v.Node)
	own := v.Get(name)
	if len(v.Entries) == 1 {
		entry := v.Entries[0]
		for _, key := range entryKeys {
			if own.Get(key) != nil {
				entry.Value = entry.Value.Without(key)
			}
		}
		if err := checkEntryKeys(name, entry.Value); err != nil {
			return s, err
		}
		v.Node = &yamltree.Node{Position: v.Position, Kind: yamltree.Map, Entries: []yamltree.Entry{entry}}
	} else if len(v.Entries) > 1 {
		return s, v.mustBe("one scheme with all its settings inside, as in {lcd: {policy: slru, label: mine}}")
	}
	known := Schemes()
	if err := choice(v, &s.Choice, known); err != nil {
		return s, err
	}
	definition, _, err := known.Resolve(s.Choice)
	if err != nil {
		return s, err
	}
	s.OwnPolicy = definition.OwnPolicy

	shown := param.Choice{Name: s.Name, Params: map[string]string{}}
	maps.Copy(shown.Params, s.Params)
	for _, key := range entryKeys {
		if n := own.Get(key); n != nil {
			if shown.Params[key], err = s.read(key, value{n, name + "." + key}); err != nil {
				return s, err
			}
		}
	}
	showTuned(shown, tuned)
	if s.Label == "" {
		s.Label = shown.String()
	}
	return s, nil
}

// paramNames lists a scheme's parameters. An unknown scheme has none.
func paramNames(name string) (names []string) {
	definition, _, _ := Schemes().Resolve(param.Choice{Name: name})
	for _, spec := range definition.Params {
		names = append(names, spec.Name)
	}
	return names
}

// checkEntryKeys catches a slip in a key that any entry takes, which the scheme's registry does not know.
func checkEntryKeys(name string, params *yamltree.Node) error {
	if !slices.Contains(Schemes().Names(), name) {
		return nil // choice reports an unknown scheme
	}
	own, common := paramNames(name), append(slices.Clone(entryKeys), keyTune)
	for _, e := range params.Entries {
		if slices.Contains(own, e.Key) {
			continue
		}
		if hint := suggest.Hint(e.Key, slices.Concat(own, common)); hint != "" && hint == suggest.Hint(e.Key, common) {
			return e.Errorf("%s has no parameter %s%s; any scheme takes %s", name, input.Quote(e.Key), hint, input.Choices(common))
		}
	}
	return nil
}

// read takes one of entryKeys, and returns its value as a label shows it.
func (s *Scheme) read(key string, v value) (shown string, err error) {
	switch key {
	case keyForwarding:
		err = v.forwarding(&s.Forwarding)
		return string(s.Forwarding), err
	case "label":
		if v.Kind != yamltree.Scalar || strings.TrimSpace(v.Text) == "" ||
			utf8.RuneCountInString(v.Text) > maxLabelLength || strings.ContainsFunc(v.Text, unicode.IsControl) {
			return "", v.mustBe("one line of 1 to %d characters", maxLabelLength)
		}
		s.Label = v.Text
		return v.Text, nil
	case "routers":
		own, err := v.exceptions()
		s.Routers = slices.Concat(s.Routers, own)
		return fmt.Sprint(len(own)), err
	}
	if s.Name == "none" {
		return "", v.Errorf("none caches nothing, so a %s would change nothing; remove it", key)
	}
	if key == "sizing" {
		s.Sizing = param.Choice{}
		err = choice(v, &s.Sizing, sizing.Registry)
		return s.Sizing.String(), err
	}
	if s.OwnPolicy {
		return "", v.Errorf("%s replaces chunks by its own rule, so it takes no policy; remove it", s.Name)
	}
	s.Policy, s.SetsPolicy = param.Choice{}, true
	err = choice(v, &s.Policy, store.Policies)
	return s.Policy.String(), err
}

func (v value) forwarding(into *forwarder.Strategy) error {
	var names []string
	for _, strategy := range forwarder.Strategies() {
		names = append(names, string(strategy))
	}
	if *into = forwarder.Strategy(v.Text); !slices.Contains(names, v.Text) {
		return v.mustBeOneOf(names...)
	}
	return nil
}

func readExceptions(p *Point, v value) (err error) {
	p.Routers, err = v.exceptions()
	return err
}

func (v value) exceptions() ([]Exception, error) {
	const example = "a map by router, such as {r1: {size: 500}, r2: {scheme: none}}"
	if v.Kind != yamltree.Map && v.Kind != yamltree.Null {
		return nil, v.mustBe(example)
	}
	var all []Exception
	for _, router := range v.Entries {
		if router.Value.Kind != yamltree.Map {
			return nil, value{router.Value, v.key}.mustBe(example)
		}
		e := Exception{Router: router.Key, At: router.Position}
		for _, setting := range router.Value.Entries {
			var err error
			switch item := (value{setting.Value, v.key + "." + router.Key + "." + setting.Key}); setting.Key {
			case "scheme":
				err = choice(item, &e.Scheme, Schemes())
			case "policy":
				err = choice(item, &e.Policy, store.Policies)
			case "size":
				e.Size = new(int)
				err = count(item, e.Size, 0, MaxCacheSize)
			default:
				err = setting.Errorf("unknown key %s%s; choose one of scheme, policy, size",
					input.Quote(item.key), suggest.Hint(setting.Key, []string{"scheme", "policy", "size"}))
			}
			if err != nil {
				return nil, err
			}
		}
		all = append(all, e)
	}
	return all, nil
}
