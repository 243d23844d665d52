package scenario

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/router-image/param"
)

const (
	keyTune        = "tune"
	keyPolicy      = "policy"
	keyTuningSeeds = "tuning.seeds"

	maxCandidates  = 1000
	maxTuningSeeds = 100
)

// Candidate is one way to set a tuned entry.
type Candidate struct {
	Scheme
	// Settings is what tune sets, such as "policy=lfu, range=2".
	Settings string
}

// A grid has the values of each key of one map of tune.
type grid []axis

// takeTune splits an entry into the entry without tune, and the value of tune if it has one.
// A scheme of the user's may have a parameter of that name, whose value is never a map or list.
func (v value) takeTune() (rest, tune value) {
	name := choiceName(v.Node)
	tune = value{v.Get(name, keyTune), name + "." + keyTune}
	if len(v.Entries) != 1 || tune.Node == nil || tune.Kind == yamltree.Scalar && slices.Contains(paramNames(name), keyTune) {
		return v, value{}
	}
	return value{v.With(name, v.Get(name).Without(keyTune)), v.key}, tune
}

// entry reads an entry of schemes. A tuned one is its first candidate, until one is chosen.
func (v value) entry(p *Point) (Scheme, error) {
	v, tune := v.takeTune()
	if tune.Node == nil {
		return v.scheme(p, nil)
	}
	if _, err := v.scheme(p, nil); err != nil {
		return Scheme{}, err
	}
	grids, err := tune.grids(v.Get(choiceName(v.Node)))
	if err != nil {
		return Scheme{}, err
	}
	var tuned []string
	for _, a := range slices.Concat(grids...) {
		tuned = append(tuned, a.key)
	}
	slices.Sort(tuned)
	tuned = slices.Compact(tuned)

	var candidates []Candidate
	for _, g := range grids {
		for index := range g.size() {
			candidate, err := v.candidate(p, g, index, tuned)
			if err != nil {
				return Scheme{}, err
			}
			if slices.ContainsFunc(candidates, func(c Candidate) bool { return c.Settings == candidate.Settings }) {
				return Scheme{}, tune.Errorf("%s has the candidate %s twice; keep one", tune.key, input.Quote(candidate.Settings))
			}
			candidates = append(candidates, candidate)
		}
	}
	if p.TuningSeeds == 0 {
		return v.scheme(p, nil)
	}
	first := candidates[0].Scheme
	first.Candidates = candidates
	return first, nil
}

// grids reads tune, which is one map or a list of maps. fixed has what the entry sets.
func (v value) grids(fixed *yamltree.Node) ([]grid, error) {
	const example = "a map of candidates, such as {policy: [lru, lfu]}, or a list of such maps"
	if v.Kind != yamltree.Map && v.Kind != yamltree.List {
		return nil, v.mustBe(example)
	}
	items, err := v.items()
	if err != nil {
		return nil, err
	}
	var grids []grid
	total := 0
	for _, item := range items {
		if len(item.Entries) == 0 {
			return nil, item.mustBe(example)
		}
		var g grid
		for _, e := range item.Entries {
			a, err := v.tunedAxis(e, fixed)
			if err != nil {
				return nil, err
			}
			if g = append(g, a); total+g.size() > maxCandidates {
				return nil, e.Errorf("%s has more than the limit of %d candidates; use fewer values", v.key, maxCandidates)
			}
		}
		grids = append(grids, g)
		total += g.size()
	}
	if total < 2 {
		return nil, v.Errorf("%s has one candidate, so there is nothing to choose; add another, or set the value beside %s", v.key, keyTune)
	}
	return grids, nil
}

func (v value) tunedAxis(e yamltree.Entry, fixed *yamltree.Node) (axis, error) {
	a := axis{key: e.Key}
	if e.Key == keyTune || e.Key != keyPolicy && slices.Contains(entryKeys, e.Key) {
		return a, e.Errorf("%s takes the scheme's parameters and its policy, and not %s; give each %[2]s an entry of its own", v.key, e.Key)
	}
	if fixed.Get(e.Key) != nil {
		return a, e.Errorf("%s is both tuned and set, in the entry or by a sweep or --set; keep one", input.Quote(e.Key))
	}
	items, err := value{e.Value, v.key + "." + e.Key}.items()
	for _, item := range items {
		a.values = append(a.values, item.Node)
	}
	return a, err
}

func (g grid) size() int {
	size := 1
	for _, a := range g {
		size *= len(a.values)
	}
	return size
}

// candidate reads the entry with one combination of a grid's values. The last key changes fastest.
func (v value) candidate(p *Point, g grid, index int, tuned []string) (Candidate, error) {
	stride := g.size()
	for _, a := range g {
		stride /= len(a.values)
		v.Node = withParam(v.Node, a.key, a.values[index/stride%len(a.values)])
	}
	s, err := v.scheme(p, tuned)
	if err != nil {
		return Candidate{}, err
	}
	values := map[string]string{}
	for _, a := range g {
		values[a.key] = s.Params[a.key]
		if number, err := strconv.ParseFloat(values[a.key], 64); err == nil { // 0.10 is no other candidate than 0.1
			values[a.key] = strconv.FormatFloat(number, 'f', -1, 64)
		}
		if a.key == keyPolicy {
			values[a.key] = s.Policy.String()
		}
	}
	var settings []string
	for _, key := range slices.Sorted(maps.Keys(values)) {
		settings = append(settings, key+"="+values[key])
	}
	return Candidate{s, strings.Join(settings, ", ")}, nil
}

// showTuned names the tuned keys in place of their values, so that a label is the same at every point.
func showTuned(shown param.Choice, tuned []string) {
	for _, key := range tuned {
		shown.Params[key] = "tuned"
	}
}

// trials counts the runs that tuning takes at this point.
func (p *Point) trials() (runs int) {
	for _, s := range p.Schemes {
		runs += len(s.Candidates) * p.TuningSeeds
	}
	return runs
}
