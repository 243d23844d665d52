package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ndnlab/analysis/check"
	"ndnlab/analysis/metrics"
	"ndnlab/analysis/stats"
)

// Point compares the schemes at one point of a sweep, on one engine, over their valid runs.
type Point struct {
	Sweep   []string `json:"sweep,omitempty"`
	Engine  string   `json:"engine"`
	Entries []Entry  `json:"schemes"`
	// Against names the entry that the others' Differences are from, if it ran here.
	Against string `json:"against,omitempty"`
	// Best names the entry whose hit ratio is clearly above every other's, if one is.
	Best    string `json:"best,omitempty"`
	Verdict string `json:"verdict"`
}

// Entry is one scheme at one point.
type Entry struct {
	Name  string                     `json:"name"`
	Seeds int                        `json:"seeds"`
	Means map[string]*stats.Estimate `json:"means"` // nil where no run has the metric
	// Differences are this entry less the point's Against, paired by seed, by metric.
	Differences map[string]*stats.Estimate `json:"differences,omitempty"`
	// Clear says that the difference in hit ratio holds up among all those of the point.
	Clear bool `json:"clear"`
	// Drift is set if the hit ratio was still changing in the measured window.
	Drift *stats.Drift `json:"drift,omitempty"`

	scheme string // the label
	runs   []Run
}

// Runs returns the entry's valid runs.
func (e Entry) Runs() []Run { return e.runs }

// compare orders the points by the sweep, and then by engine.
func compare(runs []Run, against string) []Point {
	points := []Point{}
	var groups [][]Run
	for _, atSweep := range groupBy(runs, func(r Run) []string { return r.Sweep }) {
		slices.SortStableFunc(atSweep, func(a, b Run) int { return cmp.Compare(a.Engine, b.Engine) })
		groups = append(groups, groupBy(atSweep, func(r Run) []string { return []string{r.Engine} })...)
	}
	for _, atPoint := range groups {
		point := Point{Sweep: atPoint[0].Sweep, Engine: atPoint[0].Engine}
		for _, ofScheme := range groupBy(atPoint, func(r Run) []string { return []string{r.Scheme, r.Policy, r.Sizing} }) {
			point.Entries = append(point.Entries, newEntry(entryName(ofScheme[0], atPoint), ofScheme))
		}
		point.Best, point.Verdict = judge(point.Entries)
		point.setDifferences(against)
		points = append(points, point)
	}
	return points
}

// entry finds a scheme by the name that a user gave it.
func (p Point) entry(name string) *Entry {
	labels := make([]string, len(p.Entries))
	for i, e := range p.Entries {
		labels[i] = e.scheme
	}
	i, err := check.FindScheme(name, labels)
	if err != nil {
		return nil
	}
	return &p.Entries[i]
}

// setDifferences compares each entry with the named one, or with the first.
func (p *Point) setDifferences(against string) {
	base := &p.Entries[0]
	if against != "" {
		base = p.entry(against)
	}
	if base == nil || len(p.Entries) < 2 {
		return
	}
	p.Against = base.Name
	var others []*Entry
	var family []*stats.Estimate
	for i := range p.Entries {
		if e := &p.Entries[i]; e != base {
			e.Differences = map[string]*stats.Estimate{}
			for _, column := range metrics.RunColumns {
				e.Differences[column.Name] = e.minus(*base, column.Name)
			}
			others, family = append(others, e), append(family, e.Differences[metrics.HitRatio])
		}
	}
	for i, isClear := range stats.Clear(family) {
		others[i].Clear = isClear
	}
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
	scheme := runs[0].Scheme
	runs = slices.DeleteFunc(runs, func(r Run) bool { return !r.Valid })
	e := Entry{Name: name, Seeds: len(runs), Means: map[string]*stats.Estimate{}, scheme: scheme, runs: runs}
	for _, column := range metrics.RunColumns {
		e.Means[column.Name] = stats.Mean(e.values(column.Name))
	}
	e.Drift = lastingDrift(runs)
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

func (e Entry) leadOver(other Entry) *stats.Estimate { return e.minus(other, metrics.HitRatio) }

// minus estimates the difference in a metric from the seeds that both entries have.
func (e Entry) minus(other Entry, metric string) *stats.Estimate {
	theirs := map[uint64]metrics.Value{}
	for _, run := range other.runs {
		theirs[run.Seed] = run.Metrics[metric]
	}
	var differences []float64
	for _, run := range e.runs {
		if a, b := run.Metrics[metric], theirs[run.Seed]; a.Exists && b.Exists {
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
