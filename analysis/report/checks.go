package report

import (
	"fmt"
	"strings"

	"ndnlab/analysis/check"
)

// incomplete says which of the planned runs the folder lacks, or is empty.
func (r *Report) incomplete() string {
	finished := map[string]int{}
	for _, run := range r.Runs {
		finished[run.Engine]++
	}
	var gaps []string
	for _, engine := range r.Engines {
		if n, planned := finished[engine], r.planned(engine); n < planned {
			gap := fmt.Sprintf("%d of %d runs finished", n, planned)
			if len(r.Engines) > 1 {
				gap += " on " + engine
			}
			gaps = append(gaps, gap)
		}
	}
	if len(r.Engines) == 0 && len(r.Runs) < r.PlannedRuns {
		gaps = append(gaps, fmt.Sprintf("%d of %d runs finished", len(r.Runs), r.PlannedRuns))
	}
	if len(gaps) == 0 {
		return ""
	}
	if r.missingShards != "" && r.shard == "" {
		gaps = append(gaps, "missing shards: "+r.missingShards)
	}
	return "Incomplete: " + strings.Join(gaps, "; ") + "."
}

func (r *Report) checkExpectations() []check.Result {
	var all []check.Result
	for _, e := range r.scenario.expectations {
		if r.shard != "" {
			all = append(all, check.Result{Kind: check.Expect, Name: e.Text, Status: check.Skipped,
				Detail: fmt.Sprintf("this is shard %s; ndnlab report checks it when it merges the shards", r.shard)})
			continue
		}
		for _, point := range r.Points {
			result := point.explained(e.Evaluate(point.mean))
			result.Where = r.Where(point)
			if point.standing != sound {
				result.Detail += "; these runs give no verdict, so this may mislead"
			}
			all = append(all, result)
		}
	}
	if len(r.scenario.expectations) > 0 {
		all = append(all, r.checkComplete(check.Expect, "the expectations have all their runs")...)
	}
	return all
}

// checkComplete fails a gate on a folder that lacks runs, which would otherwise pass unseen.
func (r *Report) checkComplete(kind check.Kind, name string) []check.Result {
	gap := r.incomplete()
	if gap == "" || r.shard != "" {
		return nil
	}
	return []check.Result{{Kind: kind, Name: name, Status: check.Failed, Detail: gap}}
}

func (p Point) mean(of check.Reference) (float64, bool) {
	if e := p.entry(of.Scheme); e != nil && e.Means[of.Metric] != nil {
		return e.Means[of.Metric].Mean, true
	}
	return 0, false
}

// ChecksThat returns the checks with a status.
func (r *Report) ChecksThat(status check.Status) []check.Result {
	var found []check.Result
	for _, result := range r.Checks {
		if result.Status == status {
			found = append(found, result)
		}
	}
	return found
}

func (r *Report) layOutChecks(p page) {
	if len(r.Checks) == 0 {
		return
	}
	lines := map[check.Status][]string{}
	for _, result := range r.Checks {
		lines[result.Status] = append(lines[result.Status], fmt.Sprintf("%s %s: %s", result.Kind, result.Title(), result.Detail))
	}
	failed, skipped := lines[check.Failed], lines[check.Skipped]
	p.paragraph(fmt.Sprintf("Checks: %d passed, %d failed, %d skipped.", len(lines[check.Passed]), len(failed), len(skipped)))
	if len(failed) > 0 {
		p.warning("Failed checks:", failed)
	}
	if len(skipped) > 0 {
		p.warning("Skipped checks:", skipped)
	}
}
