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

// Filling says how full the stores were together, each figure as a share of their size.
type Filling struct {
	AtStart, AtEnd float64 // of the measured requests
	// Growing is set if they had room left at the end, and were still filling at half their mean pace or more.
	Growing bool
}

// Filling follows the stores through a run with so long a warm-up.
func (r *Run) Filling(warmup int) Filling {
	const full, lastPart = 0.9, 0.25
	stored := r.series(func(s nodelog.Sample) uint64 { return uint64(s.Stored) })
	size := float64(r.sum(cacheSize))
	if len(stored) == 0 || size == 0 || r.untraced {
		return Filling{}
	}
	after := func(answers float64) (share float64) {
		for _, sample := range stored {
			if sample.Trials <= answers {
				share = sample.Successes / size
			}
		}
		return share
	}
	all := stored[len(stored)-1].Trials
	f := Filling{AtStart: after(float64(warmup)), AtEnd: after(all)}
	lately := f.AtEnd - after((1-lastPart)*all)
	f.Growing = f.AtEnd < full && lately > f.AtEnd*lastPart/2
	return f
}
