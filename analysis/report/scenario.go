package report

import (
	"encoding/json"
	"fmt"
	"slices"

	"ndnlab/analysis/check"
	"ndnlab/analysis/results"
)

// scenario is what a report needs of the manifest's resolved scenario.
type scenario struct {
	against             string
	expectations        []*check.Expectation
	hasTrace, hasEvents bool
}

func readScenario(manifest *results.Manifest) (s scenario, err error) {
	var keys struct {
		Against  json.RawMessage
		Expect   []string
		Events   json.RawMessage
		Workload struct{ Trace json.RawMessage }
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
	s.hasEvents = len(keys.Events) > len("null")
	for _, text := range keys.Expect {
		e, err := check.Parse(text)
		if err != nil {
			return s, fmt.Errorf("expect %q: %w", text, err)
		}
		s.expectations = append(s.expectations, e)
	}
	return s, nil
}

// SameChecks tells whether two folders agree in the keys expect and against.
func SameChecks(a, b *results.Folder) bool {
	first, errA := readScenario(&a.Manifest)
	second, errB := readScenario(&b.Manifest)
	return errA == nil && errB == nil && first.against == second.against &&
		slices.EqualFunc(first.expectations, second.expectations, func(x, y *check.Expectation) bool { return x.Text == y.Text })
}
