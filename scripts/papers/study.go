package main

import "slices"

// A study is one paper, or the shootout. Its prose is text/NAME.md.
type study struct {
	name, title string
	claims      []claim
	// tables, if set, gives further Markdown from the scenarios in alsoRuns.
	tables   func(*results) string
	alsoRuns []string
	// headline is the scenario that also runs on Docker, if there is one.
	headline string
}

// A claim is one row of a study's table.
type claim struct {
	text     string
	paper    string // the paper's figure
	scenario string
	measure  func(runs table) finding
	// cause is shown unless the claim holds.
	cause string
}

func studies() []study {
	return []study{nacid(), ccndns(), pcsbcc(), ewmaPCA(), comon(), shootout()}
}

func (s study) headlines() []string {
	if s.headline == "" {
		return nil
	}
	return []string{s.headline}
}

func (s study) scenarios() []string {
	names := slices.Concat(s.alsoRuns, s.headlines())
	for _, c := range s.claims {
		names = append(names, c.scenario)
	}
	slices.Sort(names)
	return slices.Compact(names)
}
