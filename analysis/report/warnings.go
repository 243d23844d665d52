package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ndnlab/analysis/metrics"
)

// problemsShown is how many of an invalid run's reasons are listed.
const problemsShown = 5

// warning is said once, however many runs and points it concerns, with a line for each subject.
type warning struct {
	text     string
	findings []finding
}

// finding is a warning's figures for one subject, usually a scheme, at its worst point.
type finding struct {
	subject, where, text string
	severity             float64
	points               int
}

func (w *warning) add(f finding) {
	f.points = 1
	i := slices.IndexFunc(w.findings, func(other finding) bool { return other.subject == f.subject })
	if i < 0 {
		w.findings = append(w.findings, f)
		return
	}
	points := w.findings[i].points + 1
	if f.severity > w.findings[i].severity {
		w.findings[i] = f
	}
	w.findings[i].points = points
}

func (w warning) layOut(p page, points int) {
	var items []string
	for _, f := range w.findings {
		switch {
		case f.points > 1:
			items = append(items, fmt.Sprintf("%s, at %d of %d points, most at %s: %s", f.subject, f.points, points, f.where, f.text))
		case f.where != "":
			items = append(items, fmt.Sprintf("%s at %s: %s", f.subject, f.where, f.text))
		default:
			items = append(items, f.subject+": "+f.text)
		}
	}
	if items != nil {
		p.warning(w.text, items)
	}
}

// gather makes a warning of what find says of each entry at each point. No text is no finding.
func (r *Report) gather(text string, find func(Entry) (text string, severity float64)) warning {
	w := warning{text: text}
	for _, point := range r.Points {
		for i, e := range point.Entries {
			if text, severity := find(e); text != "" {
				w.add(finding{subject: r.steadyName(point, i), where: r.Where(point), text: text, severity: severity})
			}
		}
	}
	return w
}

// steadyName names an entry alike at all points, also if a swept parameter changes its label.
func (r *Report) steadyName(point Point, entry int) string {
	name := point.Entries[entry].Name
	scheme, _, _ := strings.Cut(name, "(")
	isSwept := slices.ContainsFunc(r.SweepKeys, func(key string) bool { return strings.HasPrefix(key, "schemes."+scheme+".") })
	if isSwept && point.index(scheme) == entry {
		return scheme
	}
	return name
}

func (r *Report) layOutWarnings(p page) {
	if r.shard != "" {
		p.warning(fmt.Sprintf("This is shard %s alone. Merge it with the others by ndnlab report.", r.shard), nil)
	}
	if gap := r.incomplete(); gap != "" {
		p.warning(gap, nil)
	}
	others := []warning{
		r.warmupWarning(),
		r.precisionWarning(),
		r.gather("The hit ratio is still drifting in the measured window. "+r.scenario.driftRemedy(), Entry.drifting),
		r.gather("Requests failed. They lower the hit ratios, and hops and latency leave them out.", Entry.failures),
		r.gather("The latency of these runs measures the host. Their counts are valid.", Entry.lateness),
	}
	for _, w := range slices.Concat(r.sickWarnings(), others) {
		w.layOut(p, len(r.Points))
	}
	r.layOutInvalid(p)
}

func (r *Report) sickWarnings() (warnings []warning) {
	var kinds []string
	for _, run := range r.Runs {
		for _, s := range run.symptoms {
			kinds = appendNew(kinds, s.Kind)
		}
	}
	for _, kind := range kinds {
		warnings = append(warnings, r.gather("Sick runs. "+kind, func(e Entry) (string, float64) { return e.worst(kind) }))
	}
	return warnings
}

// worst describes the run that has most of a symptom.
func (e Entry) worst(kind string) (text string, severity float64) {
	var worst metrics.Symptom
	var id string
	sick := 0
	for _, run := range e.runs {
		for _, s := range run.symptoms {
			if s.Kind != kind {
				continue
			}
			sick++
			if id == "" || s.Severity > worst.Severity {
				worst, id = s, run.ID
			}
		}
	}
	if sick == 0 {
		return "", 0
	}
	return fmt.Sprintf("%d of %d runs; in %s, %s", sick, len(e.runs), id, worst.Detail), worst.Severity
}

func (e Entry) drifting() (text string, severity float64) {
	if e.Drift == nil {
		return "", 0
	}
	return fmt.Sprintf("%.4f in the first half, %.4f in the second", e.Drift.First, e.Drift.Second), math.Abs(e.Drift.Second - e.Drift.First)
}

func (e Entry) failures() (text string, severity float64) {
	failed, requests := e.total(metrics.Failed), e.total(metrics.Requests)
	if failed.Number == 0 {
		return "", 0
	}
	share := failed.Number / requests.Number
	return fmt.Sprintf("%s of %s (%.3g%%)", failed, requests, 100*share), share
}

func (e Entry) lateness() (text string, severity float64) {
	late := slices.DeleteFunc(slices.Clone(e.runs), func(r Run) bool { return r.LatencyCaveat == "" })
	if len(late) == 0 {
		return "", 0
	}
	return fmt.Sprintf("%d of %d runs; in %s, %s", len(late), len(e.runs), late[0].ID, late[0].LatencyCaveat), float64(len(late))
}

func (r *Report) warmupWarning() warning {
	w := warning{text: "warmup: auto reached its cap before these schemes were seen to settle. Their figures may depend on the warm-up."}
	for _, chosen := range r.scenario.warmups {
		for _, label := range chosen.Unsettled {
			where := strings.Join(r.settings(chosen.Sweep), ", ")
			w.add(finding{subject: label, where: where, text: fmt.Sprintf("a warm-up of %d requests", chosen.Requests)})
		}
	}
	return w
}

func (r *Report) layOutInvalid(p page) {
	var items []string
	for _, run := range r.Runs {
		for i, problem := range run.Problems {
			if i == problemsShown {
				items = append(items, fmt.Sprintf("%s: and %d more reasons", run.ID, len(run.Problems)-i))
				break
			}
			items = append(items, run.ID+": "+problem)
		}
	}
	if len(items) > 0 {
		p.warning("Invalid runs, left out of the comparison:", items)
	}
}

func (r *Report) warningTexts() (texts []string) {
	var all blocks
	r.layOutWarnings(&all)
	for _, block := range all {
		texts = append(texts, strings.Join(slices.Concat([]string{block.Warning}, block.Items), "\n"))
	}
	return texts
}
