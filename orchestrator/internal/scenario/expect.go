package scenario

import (
	"cmp"
	"slices"

	"ndnlab/analysis/check"
	"ndnlab/analysis/metrics"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/yamltree"
)

// These keys change no run, but for the objective of tuned entries. The report reads them from the resolved scenario.
const (
	keyAgainst   = "against"
	keyExpect    = "expect"
	keyObjective = "objective"
)

func (p *Point) labels() []string {
	labels := make([]string, len(p.Schemes))
	for i, s := range p.Schemes {
		labels[i] = s.Label
	}
	return labels
}

func checkAgainst(p *Point, v value) error {
	if v.Kind != yamltree.Scalar {
		return v.mustBe("the name or label of one of the schemes")
	}
	if _, err := check.FindScheme(v.Text, p.labels()); err != nil && p.Schemes != nil {
		return v.Errorf("%s: %v", keyAgainst, err)
	}
	return nil
}

func checkObjective(p *Point, v value) error {
	if v.Kind != yamltree.Scalar {
		return v.mustBe("the name of one metric, such as mean_hops")
	}
	_, err := metrics.FindObjective(v.Text)
	if err == nil {
		err = metrics.CheckGroup(v.Text, p.GroupNames())
	}
	if err != nil {
		return v.Errorf("%s: %v", keyObjective, err)
	}
	p.objective = v.Text
	return nil
}

// Objective returns the metric by which the verdict ranks the schemes.
func (s *Scenario) Objective() string {
	updates := slices.Contains(s.SweepKeys, "workload.update_every") || s.Points[0].Workload.UpdateEvery > 0
	return cmp.Or(s.Points[0].objective, metrics.DefaultObjective(updates))
}

// expectations returns the lines of expect. Commas do not split one: labels may hold them.
func expectations(n *yamltree.Node) []*yamltree.Node {
	if n.Kind == yamltree.List || n.Kind == yamltree.Null {
		return n.Items
	}
	return []*yamltree.Node{n}
}

func checkExpect(p *Point, v value) error {
	for _, line := range expectations(v.Node) {
		if line.Kind != yamltree.Scalar {
			return value{line, "an entry of " + keyExpect}.mustBe(`a comparison such as "lcd.hit_ratio > lce.hit_ratio"`)
		}
		e, err := check.Parse(line.Text)
		if err == nil && p.Schemes != nil {
			err = e.CheckSchemes(p.labels())
		}
		if err == nil {
			err = e.CheckGroups(p.GroupNames())
		}
		if err != nil {
			return line.Errorf("%s %s: %v", keyExpect, input.Quote(line.Text), err)
		}
	}
	return nil
}
