package metrics

import (
	"time"

	"ndnlab/analysis/stats"
	"ndnlab/router-image/nodelog"
)

// HitSeries returns the network's running totals of answers and cache hits, warm-up
// included, at the times for which every router has a sample.
func (r *Run) HitSeries() []stats.Tally {
	return r.series(func(s nodelog.Sample) uint64 { return s.CacheHits })
}

// FreshHitSeries is HitSeries without the outdated hits.
func (r *Run) FreshHitSeries() []stats.Tally {
	return r.series(func(s nodelog.Sample) uint64 { return s.CacheHits - s.StaleHits })
}

func (r *Run) series(successes func(nodelog.Sample) uint64) []stats.Tally {
	if len(r.logs) == 0 {
		return nil
	}
	type total struct {
		stats.Tally
		routers int
	}
	byTime := map[time.Duration]total{}
	for _, log := range r.logs {
		for _, s := range log.Samples {
			t := byTime[s.At]
			t.Trials += float64(s.Answered)
			t.Successes += float64(successes(s))
			t.routers++
			byTime[s.At] = t
		}
	}
	var series []stats.Tally
	for _, s := range r.logs[0].Samples {
		if t := byTime[s.At]; t.routers == len(r.logs) {
			series = append(series, t.Tally)
		}
	}
	return series
}
