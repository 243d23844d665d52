package main

import (
	"slices"

	"ndnlab/analysis/internal/figure"
)

// A study is the page of one paper. text/NAME.md describes its set-up.
type study struct {
	name, title string
	// paper names the authors and the paper.
	paper string
	// summary is one or two sentences for the table of all papers.
	summary string
	claims  []claim
	// figure mirrors the paper's main figure, which the caption names.
	figure  func(*results) *figure.Canvas
	caption string
	// tables, if set, gives further Markdown.
	tables func(*results) string
	// alsoRuns has the scenarios that no reading names.
	alsoRuns []string
	// headline is the scenario that also runs on Docker.
	headline string
}

// A claim is one thing that a paper says.
type claim struct {
	text  string
	paper string // the paper's figure, and where it stands
	// readings are the set-ups and metrics that the paper's text allows, the most literal first.
	readings []reading
	// open, if set, names something that the paper leaves unknown, that could decide the claim,
	// and that the readings cannot cover. Such a claim is never "not reproduced".
	open string
	// cause is shown unless the claim is reproduced.
	cause string
}

// A reading is one way to test a claim. A claim's only reading needs no name.
type reading struct {
	name string
	// scenario is the arguments of `ndnlab run`, split at spaces: a name, and any --set.
	scenario string
	measure  func(runs table) finding
}

// only is the readings of a claim that has one.
func only(scenario string, measure func(runs table) finding) []reading {
	return []reading{{scenario: scenario, measure: measure}}
}

func studies() []study {
	return []study{nacid(), ccndns(), pcsbcc(), ewmaPCA(), comon()}
}

func (s study) scenarios() []string {
	var names []string
	for _, c := range s.claims {
		for _, r := range c.readings {
			names = append(names, r.scenario)
		}
	}
	var distinct []string
	for _, name := range append(names, s.alsoRuns...) {
		if !slices.Contains(distinct, name) {
			distinct = append(distinct, name)
		}
	}
	return distinct
}

// judged is a claim with a finding for each of its readings.
type judged struct {
	claim
	findings []finding
	// scenarios are those that the readings used, as one may read several.
	scenarios []string
}

func (s study) judge(r *results) []judged {
	all := make([]judged, len(s.claims))
	for i, c := range s.claims {
		all[i].claim = c
		r.asked = nil
		for _, reading := range c.readings {
			all[i].findings = append(all[i].findings, reading.measure(r.runs(reading.scenario)))
		}
		all[i].scenarios = r.asked
	}
	return all
}

// verdict gives the paper the benefit of the doubt: its best reading counts.
func (j judged) verdict() verdict {
	best := strongest(j.findings...).verdict
	if j.open != "" {
		return max(best, inconclusive)
	}
	return best
}

// agreeing counts the readings that have the claim's verdict.
func (j judged) agreeing() (n int) {
	for _, f := range j.findings {
		if f.verdict == j.verdict() {
			n++
		}
	}
	return n
}
