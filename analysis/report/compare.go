package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/stats"
)

// Point compares the schemes at one point of a sweep, over their valid runs.
type Point struct {
	Sweep   []string `json:"sweep,omitempty"`
	Entries []Entry  `json:"schemes"`
	// Best names the entry whose hit ratio is clearly above every other's, if one is.
	Best    string `json:"best,omitempty"`
	Verdict string `json:"verdict"`
}

// Entry is one scheme at one point.
type Entry struct {
	Name  string                     `json:"name"`
	Seeds int                        `json:"seeds"`
	Means map[string]*stats.Estimate `json:"means"` // nil where no run has the metric

	runs []Run
}

func compare(runs []Run) []Point {
	points := []Point{}
	for _, atPoint := range groupBy(runs, func(r Run) []string { return r.Sweep }) {
		point := Point{Sweep: atPoint[0].Sweep}
		for _, ofScheme := range groupBy(atPoint, func(r Run) []string { return []string{r.Scheme, r.Policy, r.Sizing} }) {
			point.Entries = append(point.Entries, newEntry(entryName(ofScheme[0], atPoint), ofScheme))
		}
		point.Best, point.Verdict = judge(point.Entries)
		points = append(points, point)
	}
	return points
}

// groupBy splits runs by a key, in order of first appearance.
func groupBy(runs []Run, key func(Run) []string) [][]Run {
	var groups [][]Run
	places := map[string]int{}
	for _, run := range runs {
		k := fmt.Sprintf("%q", key(run))
		if _, seen := places[k]; !seen {
			places[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[k]] = append(groups[places[k]], run)
	}
	return groups
}

// entryName is the scheme, with its policy and sizing if a namesake's differ.
func entryName(run Run, all []Run) string {
	if slices.ContainsFunc(all, func(r Run) bool {
		return r.Scheme == run.Scheme && (r.Policy != run.Policy || r.Sizing != run.Sizing)
	}) {
		return fmt.Sprintf("%s (%s, %s)", run.Scheme, run.Policy, run.Sizing)
	}
	return run.Scheme
}

func newEntry(name string, runs []Run) Entry {
	runs = slices.DeleteFunc(runs, func(r Run) bool { return !r.Valid })
	e := Entry{Name: name, Seeds: len(runs), Means: map[string]*stats.Estimate{}, runs: runs}
	for _, column := range metrics.RunColumns {
		e.Means[column.Name] = stats.Mean(e.values(column.Name))
	}
	return e
}

func (e Entry) values(metric string) []float64 {
	var values []float64
	for _, run := range e.runs {
		if v := run.Metrics[metric]; v.Exists {
			values = append(values, v.Number)
		}
	}
	return values
}

// leadOver estimates the difference in hit ratio from the seeds that both entries have.
func (e Entry) leadOver(other Entry) *stats.Estimate {
	theirs := map[uint64]metrics.Value{}
	for _, run := range other.runs {
		theirs[run.Seed] = run.Metrics[metrics.HitRatio]
	}
	var differences []float64
	for _, run := range e.runs {
		if a, b := run.Metrics[metrics.HitRatio], theirs[run.Seed]; a.Exists && b.Exists {
			differences = append(differences, a.Number-b.Number)
		}
	}
	return stats.Mean(differences)
}

// judge calls an entry best only if its paired lead over each other one is above zero
// with 95% confidence.
func judge(entries []Entry) (best, verdict string) {
	if len(entries) < 2 {
		return "", "One scheme: nothing to compare it with."
	}
	for _, e := range entries {
		if e.Means[metrics.HitRatio] == nil {
			return "", fmt.Sprintf("No verdict: %s has no valid run with measured requests.", e.Name)
		}
	}
	ranked := slices.Clone(entries)
	slices.SortStableFunc(ranked, func(a, b Entry) int {
		return cmp.Compare(b.Means[metrics.HitRatio].Mean, a.Means[metrics.HitRatio].Mean)
	})
	leader := ranked[0]
	var unclear []string
	for _, rival := range ranked[1:] {
		switch lead := leader.leadOver(rival); {
		case lead == nil:
			return "", fmt.Sprintf("No verdict: %s and %s have no valid seed in common.", leader.Name, rival.Name)
		case lead.Margin == nil:
			return "", "No verdict: one seed gives no interval, so a difference may be chance. Run 3 or more seeds."
		case !lead.AboveZero():
			unclear = append(unclear, describeLead(rival, lead))
		}
	}
	if len(unclear) > 0 {
		return "", fmt.Sprintf("No clear difference in hit_ratio between %s and %s.", leader.Name, strings.Join(unclear, ", "))
	}
	return leader.Name, fmt.Sprintf("%s has the best hit_ratio, ahead of %s.", leader.Name, describeLead(ranked[1], leader.leadOver(ranked[1])))
}

func describeLead(rival Entry, lead *stats.Estimate) string {
	return fmt.Sprintf("%s (paired difference %s, %d seeds)", rival.Name, formatEstimate(lead, 4), lead.N)
}
