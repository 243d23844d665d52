package report

import (
	"cmp"
	"fmt"
	"slices"

	"ndnlab/analysis/check"
	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
	"ndnlab/analysis/stats"
)

// Point compares the schemes at one point of a sweep, on one engine, over their valid runs.
type Point struct {
	Sweep   []string `json:"sweep,omitempty"`
	Engine  string   `json:"engine"`
	Entries []Entry  `json:"schemes"`
	// Against names the entry that the others' Differences are from, if it ran here.
	Against string `json:"against,omitempty"`
	// Best names the entry whose Objective is clearly better than every other's, if one is.
	Best      string `json:"best,omitempty"`
	Verdict   string `json:"verdict"`
	Objective string `json:"objective"`
	// Withheld has the reasons why there is no verdict, each with its remedy.
	Withheld []string `json:"withheld,omitempty"`
	// Caveats are the sentences of Verdict that qualify Best, such as its price.
	Caveats []string `json:"caveats,omitempty"`
	// Groups names the groups of consumers. The entries have their metrics, such as honest.hit_ratio.
	Groups []string `json:"groups,omitempty"`

	rule     rule
	standing standing
}

// Entry is one scheme at one point.
type Entry struct {
	Name  string                     `json:"name"`
	Seeds int                        `json:"seeds"`
	Means map[string]*stats.Estimate `json:"means"` // nil where no run has the metric
	// Differences are this entry less the point's Against, paired by seed, by metric.
	Differences map[string]*stats.Estimate `json:"differences,omitempty"`
	// Clear says that the difference in the point's Objective holds up, by the verdict's rule.
	Clear bool `json:"clear"`
	// Drift is set if the hit ratio was still changing in the measured window.
	Drift *stats.Drift `json:"drift,omitempty"`
	// Recovery is set if popularity shifted.
	Recovery *Recovery `json:"recovery,omitempty"`
	// Tuning is set if trial runs chose the entry's settings.
	Tuning *results.Tuning `json:"tuning,omitempty"`

	scheme   string // the label
	runs     []Run
	isOracle bool
}

// compare orders the points by the sweep, and then by engine.
func compare(runs []Run, s scenario) []Point {
	points := []Point{}
	var groups [][]Run
	for _, atSweep := range groupBy(runs, func(r Run) []string { return r.Sweep }) {
		slices.SortStableFunc(atSweep, func(a, b Run) int { return cmp.Compare(a.Engine, b.Engine) })
		groups = append(groups, groupBy(atSweep, func(r Run) []string { return []string{r.Engine} })...)
	}
	for _, atPoint := range groups {
		point := Point{Sweep: atPoint[0].Sweep, Engine: atPoint[0].Engine, Objective: s.rule.objective.Name, rule: s.rule}
		for _, ofScheme := range groupBy(atPoint, func(r Run) []string { return []string{r.Scheme, r.Policy, r.Sizing} }) {
			entry := newEntry(entryName(ofScheme[0], atPoint), ofScheme)
			entry.Tuning = s.tuningOf(point.Sweep, entry.scheme)
			point.Entries = append(point.Entries, entry)
		}
		differ := s.rule.differences(point.Entries)
		point.Groups = groupsOf(atPoint)
		here := s.at(point.Sweep)
		here.varies = slices.ContainsFunc(atPoint, func(r Run) bool { return r.varies })
		point.judge(differ, here)
		point.qualifyByGroups()
		point.setDifferences(differ, s.against)
		points = append(points, point)
	}
	return points
}

// index finds a scheme by the name that a user gave it, or returns -1.
func (p Point) index(name string) int {
	labels := make([]string, len(p.Entries))
	for i, e := range p.Entries {
		labels[i] = e.scheme
	}
	i, err := check.FindScheme(name, labels)
	if err != nil {
		return -1
	}
	return i
}

func (p Point) entry(name string) *Entry {
	if i := p.index(name); i >= 0 {
		return &p.Entries[i]
	}
	return nil
}

// setDifferences compares each entry with the named one, or with the first.
func (p *Point) setDifferences(differ differences, against string) {
	base := 0
	if against != "" {
		base = p.index(against)
	}
	if base < 0 || len(p.Entries) < 2 {
		return
	}
	p.Against = p.Entries[base].Name
	for i := range p.Entries {
		if i == base {
			continue
		}
		e := &p.Entries[i]
		e.Differences = map[string]*stats.Estimate{}
		for name := range e.Means {
			e.Differences[name] = p.rule.minus(*e, p.Entries[base], metric(name))
		}
		e.Clear = p.Withheld == nil && differ.isClear(i, base)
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
	isOracle := runs[0].Oracle
	scheme := runs[0].Scheme
	runs = slices.DeleteFunc(runs, func(r Run) bool { return !r.Valid })
	e := Entry{Name: name, Seeds: len(runs), Means: map[string]*stats.Estimate{}, scheme: scheme, runs: runs, isOracle: isOracle}
	for _, column := range metrics.RunColumns {
		e.Means[column.Name] = e.mean(metric(column.Name))
	}
	for _, group := range groupsOf(runs) {
		for _, column := range metrics.GroupColumns {
			name := metrics.OfGroup(group, column.Name)
			e.Means[name] = e.mean(metric(name))
		}
	}
	e.Drift, e.Recovery = lastingDrift(runs), recoveryOf(runs)
	return e
}

func (e Entry) mean(m measure) *stats.Estimate {
	var values []float64
	for _, run := range e.runs {
		if v := m(run); v.Exists {
			values = append(values, v.Number)
		}
	}
	return stats.Mean(values)
}

// average is the mean of a figure, or 0 if no run has it.
func (e Entry) average(m measure) float64 { return cmp.Or(e.mean(m), &stats.Estimate{}).Mean }

func (e Entry) total(name string) (sum metrics.Value) {
	for _, run := range e.runs {
		if v := run.Metrics[name]; v.Exists {
			sum = metrics.Value{Number: sum.Number + v.Number, Exists: true}
		}
	}
	return sum
}
