package report

import (
	"fmt"

	"ndnlab/analysis/stats"
	"ndnlab/router-image/nodelog"
)

// driftOf follows the network's hit ratio from the first sample after the warm-up, at the
// times for which every router has a sample.
func driftOf(logs []*nodelog.Log, warmup int) *stats.Drift {
	if len(logs) == 0 {
		return nil
	}
	type total struct {
		stats.Tally
		routers int
	}
	byTime := map[int64]total{}
	for _, log := range logs {
		for _, s := range log.Samples {
			t := byTime[int64(s.At)]
			t.Trials += float64(s.Answered)
			t.Successes += float64(s.CacheHits)
			t.routers++
			byTime[int64(s.At)] = t
		}
	}
	var series []stats.Tally
	if warmup == 0 {
		series = append(series, stats.Tally{})
	}
	for _, s := range logs[0].Samples {
		if t := byTime[int64(s.At)]; t.routers == len(logs) && t.Trials >= float64(warmup) {
			series = append(series, t.Tally)
		}
	}
	return stats.NewDrift(series)
}

// lastingDrift pools the seeds, and returns nil unless their drift matters.
func lastingDrift(runs []Run) *stats.Drift {
	var drifts []stats.Drift
	for _, run := range runs {
		if run.drift != nil {
			drifts = append(drifts, *run.drift)
		}
	}
	if mean := stats.MeanDrift(drifts); mean.Matters() {
		return mean
	}
	return nil
}

// DriftWarning has an item for each entry whose hit ratio had not settled.
func (r *Report) DriftWarning() (text string, items []string) {
	for _, point := range r.Points {
		where := r.Where(point)
		if where != "" {
			where = " at " + where
		}
		for _, e := range point.Entries {
			if e.Drift != nil {
				items = append(items, fmt.Sprintf("%s%s: %.4f in the first half, %.4f in the second", e.Name, where, e.Drift.First, e.Drift.Second))
			}
		}
	}
	text = "The hit ratio is still drifting in the measured window. If the caches were still filling, raise workload.warmup."
	if r.scenario.hasTrace {
		text += " It may also be the trace itself, whose popularity can change over time."
	}
	if r.scenario.hasEvents {
		text += " The scenario's events may also be the cause."
	}
	return text, items
}
