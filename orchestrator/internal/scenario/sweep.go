package scenario

import (
	"slices"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/yamltree"
)

const (
	maxPoints = 10_000
	maxRuns   = 100_000
)

// An axis is one swept key.
type axis struct {
	key    string
	values []*yamltree.Node
}

func canBeSwept(name string) bool {
	fixed := []string{"version", "schemes", keyEvents, keyAgainst, keyExpect, keyObjective, KeyClock, keyLogNodes, keyTuningSeeds}
	return !slices.Contains(fixed, name) && !within(name, "sweep") && !within(name, keySeeds) && !within(name, keyNdnd)
}

func readSweep(sweep *yamltree.Node) (axes []axis, points int, err error) {
	points = 1
	if sweep == nil {
		return nil, points, nil
	}
	if sweep.Kind != yamltree.Map && sweep.Kind != yamltree.Null {
		return nil, 0, value{sweep, "sweep"}.mustBe("a map such as {cache.size: [100, 200]}")
	}
	for _, e := range sweep.Entries {
		if !canBeSwept(e.Key) {
			return nil, 0, e.Errorf("%s cannot be swept; give it outside the sweep", input.Quote(e.Key))
		}
		values, err := distinct(value{e.Value, "sweep." + e.Key}, func(item value) (*yamltree.Node, string, error) {
			if item.Kind != yamltree.Scalar {
				return nil, "", item.mustBe("a single value, in a list under a dotted key such as cache.size: [100, 200]")
			}
			return item.Node, item.Text, nil
		})
		if err != nil {
			return nil, 0, err
		}
		if points *= len(values); points > maxPoints {
			return nil, 0, e.Errorf("the sweep has more than the limit of %d points; use fewer values", maxPoints)
		}
		axes = append(axes, axis{e.Key, values})
	}
	return axes, points, nil
}

// expand reads every point of the sweep.
func (s *Scenario) expand() error {
	axes, points, err := readSweep(s.root.Get("sweep"))
	if err != nil {
		return err
	}
	for _, a := range axes {
		s.SweepKeys = append(s.SweepKeys, a.key)
	}
	for index := range points {
		root, stride := s.root, points
		var values []string
		for _, a := range axes {
			stride /= len(a.values)
			n := a.values[index/stride%len(a.values)]
			if root, err = set(root, a.key, n); err != nil {
				return err
			}
			values = append(values, n.Text)
		}
		p, err := readPoint(root)
		if err != nil {
			return err
		}
		if runs := points * len(p.Seeds) * len(p.Schemes); runs > maxRuns {
			return p.At("sweep", "seeds").Errorf("the scenario has %d runs, and the limit is %d; use fewer seeds, schemes or swept values", runs, maxRuns)
		}
		if runs := points * p.trials(); runs > maxRuns {
			return p.At("sweep", "schemes").Errorf("tuning takes %d runs, and the limit is %d; use fewer candidates or swept values", runs, maxRuns)
		}
		p.Sweep = values
		s.Points = append(s.Points, p)
	}
	return nil
}
