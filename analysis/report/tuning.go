package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
)

// tuningOf returns how an entry was tuned at a point, or nil if it was not.
func (s scenario) tuningOf(sweep []string, label string) *results.Tuning {
	i := slices.IndexFunc(s.tunings, func(t results.Tuning) bool { return t.Scheme == label && slices.Equal(t.Sweep, sweep) })
	if i < 0 {
		return nil
	}
	return &s.tunings[i]
}

// candidates counts the settings from which the entry's were chosen.
func (e Entry) candidates() int {
	if e.Tuning == nil {
		return 1
	}
	return len(e.Tuning.Candidates)
}

// triedPolicy tells whether the entry, with its chosen parameters, did no better with this policy
// on requests like the measured ones. A trace's warm-up may be unlike the rest of it.
func (e Entry) triedPolicy(policy string) bool {
	t := e.Tuning
	if t == nil || t.OnWarmup {
		return false
	}
	return slices.ContainsFunc(t.Candidates, func(c results.Candidate) bool {
		return c.Policy == policy && c.Scheme == t.Winner().Scheme && c.Score != nil && !c.Unsettled
	})
}

// chosen says so if only the order of the candidates decided.
func chosen(t *results.Tuning) string {
	best, equals := t.Winner().Score, 0
	for _, c := range t.Candidates {
		if best != nil && c.Score != nil && c.Score.Mean == best.Mean {
			equals++
		}
	}
	if equals < 2 {
		return t.Chosen
	}
	return fmt.Sprintf("%s (the first of %d with one score)", t.Chosen, equals)
}

func (p Point) tuningRows() [][]string {
	rows := [][]string{{"tuned scheme", "chosen", "candidates"}}
	for _, e := range p.Entries {
		if e.Tuning != nil {
			rows = append(rows, []string{e.Name, chosen(e.Tuning), strconv.Itoa(e.candidates())})
		}
	}
	return rows
}

// tuningNote says on what the entries were tuned, as sentences to append, or is empty.
func (r *Report) tuningNote() string {
	tunings := r.scenario.tunings
	if len(tunings) == 0 {
		return ""
	}
	on := "seeds that the comparison does not use"
	switch traces := len(slices.DeleteFunc(slices.Clone(tunings), func(t results.Tuning) bool { return !t.OnWarmup })); {
	case traces == len(tunings):
		on = "the part of the trace that is the warm-up, which may be unlike the rest"
	case traces > 0:
		on += ", or on a trace's warm-up"
	}
	return fmt.Sprintf(" Candidates were tried for %s in the simulator, on %s; %s has their scores.", tunings[0].Objective, on, results.TuningTable)
}

// unevenTuning names the rivals that were given fewer chances than the winner.
func unevenTuning(ranked []Entry) string {
	winner := ranked[0]
	var names []string
	for _, e := range ranked[1:] {
		if e.candidates() < winner.candidates() && e.caches() {
			names = append(names, fmt.Sprintf("%s (%d)", e.Name, e.candidates()))
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("It was the best of %d candidates, which is more than for %s, so its lead may come from the tuning. "+
		"Give each scheme as many with tune.", winner.candidates(), listed(names))
}

// tunedOtherwise is for a report that ranks by another objective than the runs were tuned for.
func (r rule) tunedOtherwise(ranked []Entry) string {
	for _, e := range ranked {
		if e.Tuning != nil && e.Tuning.Objective != r.objective.Name {
			return fmt.Sprintf("The schemes were tuned for %s, so other candidates may do better in %s.", e.Tuning.Objective, r.objective.Name)
		}
	}
	return ""
}

// hastyTuning names the entries with a candidate that was not warm in the trial runs.
func hastyTuning(ranked []Entry) string {
	var names []string
	for _, e := range ranked[1:] {
		t := e.Tuning
		if t != nil && slices.ContainsFunc(t.Candidates, func(c results.Candidate) bool { return c.Unsettled }) {
			names = append(names, e.Name)
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("Some candidates of %s had not settled when they were tried, so a longer warm-up may choose better ones.", listed(names))
}

func (r *Report) writeTuningTable(folder *results.Folder) error {
	if len(r.scenario.tunings) == 0 {
		return nil
	}
	return folder.WriteFile(results.TuningTable, func(w io.Writer) error {
		header := slices.Concat([]string{"scheme"}, r.SweepKeys, []string{"candidate", "chosen", "objective", "mean", "margin", "seeds", "problem"})
		table := newCSVTable[results.Candidate](w, header, nil)
		for _, t := range r.scenario.tunings {
			for _, c := range t.Candidates {
				var mean, margin metrics.Value
				if c.Score != nil {
					mean = metrics.Value{Number: c.Score.Mean, Exists: true}
				}
				if c.Score != nil && c.Score.Margin != nil {
					margin = metrics.Value{Number: *c.Score.Margin, Exists: true}
				}
				isChosen, seeds := strconv.FormatBool(c.Settings == t.Chosen), strconv.Itoa(len(t.Seeds))
				table.row(slices.Concat([]string{t.Scheme}, t.Sweep, []string{c.Settings, isChosen, t.Objective, mean.String(), margin.String(), seeds, c.Problem}))
			}
		}
		return table.close()
	})
}
