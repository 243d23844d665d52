package report

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"ndnlab/analysis/check"
	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
)

// scenario is what a report needs of the manifest's resolved scenario.
type scenario struct {
	against             string
	expectations        []*check.Expectation
	hasTrace, hasEvents bool
	varies              bool // popularity is meant to change in time
	shifts              bool // the scenario asks for shifts
	expires             bool // Data has a freshness period
	schemes             int  // entries at each point
	rule                rule
	warmups             []results.Warmup
	tunings             []results.Tuning
	autoSeeds           *results.AutoSeeds // nil for a fixed number
}

func readScenario(manifest *results.Manifest) (s scenario, err error) {
	var keys struct {
		Against   json.RawMessage
		Expect    []string
		Events    json.RawMessage
		Objective string
		Schemes   []json.RawMessage
		Workload  struct {
			Trace       json.RawMessage
			Shift       json.RawMessage
			Freshness   json.RawMessage
			UpdateEvery string `json:"update_every"`
		}
	}
	if len(manifest.Scenario) > 0 {
		if err := json.Unmarshal(manifest.Scenario, &keys); err != nil {
			return s, err
		}
	}
	if json.Unmarshal(keys.Against, &s.against) != nil {
		s.against = string(keys.Against) // none, or a label that is a number
	}
	s.hasTrace = keys.Workload.Trace != nil || slices.Contains(manifest.SweepKeys, "workload.trace")
	s.expires = keys.Workload.Freshness != nil && string(keys.Workload.Freshness) != `"unlimited"` || slices.Contains(manifest.SweepKeys, "workload.freshness")
	s.shifts = len(keys.Workload.Shift) > len("null")
	s.hasEvents = len(keys.Events) > len("null")
	s.schemes, s.warmups, s.autoSeeds = len(keys.Schemes), manifest.Warmups, manifest.AutoSeeds
	s.tunings = manifest.Tunings
	if slices.ContainsFunc(s.tunings, func(t results.Tuning) bool { return len(t.Sweep) != len(manifest.SweepKeys) }) {
		return s, errors.New("an entry of tunings does not fit the sweep")
	}
	if s.autoSeeds != nil {
		if len(s.autoSeeds.Looks) == 0 {
			return s, errors.New("auto_seeds has no looks")
		}
		s.rule.looks = len(s.autoSeeds.Looks)
	}
	s.rule.updates = cmp.Or(keys.Workload.UpdateEvery, "never") != "never" || slices.Contains(manifest.SweepKeys, "workload.update_every")
	if err := s.aimAt(keys.Objective); err != nil {
		return s, err
	}
	for _, text := range keys.Expect {
		e, err := check.Parse(text)
		if err != nil {
			return s, fmt.Errorf("expect %q: %w", text, err)
		}
		s.expectations = append(s.expectations, e)
	}
	return s, nil
}

// at keeps only the warm-up that auto chose for one point, if it chose one there.
func (s scenario) at(sweep []string) scenario {
	all := s.warmups
	s.warmups = nil
	for _, w := range all {
		if slices.Equal(w.Sweep, sweep) {
			s.warmups = append(s.warmups, w)
		}
	}
	return s
}

// aimAt sets the objective. Without a name it is the hit ratio, less any outdated hits.
func (s *scenario) aimAt(name string) (err error) {
	if name == "" || name == "auto" {
		name = metrics.DefaultObjective(s.rule.updates)
	}
	s.rule.objective, err = metrics.FindObjective(name)
	return err
}

// SameChecks tells whether two folders agree in the keys expect, against and objective.
func SameChecks(a, b *results.Folder) bool {
	first, errA := readScenario(&a.Manifest)
	second, errB := readScenario(&b.Manifest)
	return errA == nil && errB == nil && first.against == second.against && first.rule.objective == second.rule.objective &&
		slices.EqualFunc(first.expectations, second.expectations, func(x, y *check.Expectation) bool { return x.Text == y.Text })
}
