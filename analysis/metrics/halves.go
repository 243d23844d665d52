package metrics

import (
	"time"

	"ndnlab/router-image/nodelog"
)

// Halves returns some metrics for the first and the second half of the measured requests.
// None of them exists if the logs are too old to tell.
func (r *Run) Halves() (halves [2]map[string]Value) {
	for i := range halves {
		var sum nodelog.Half
		var latencyMs float64 // a sum of durations could overflow
		for _, node := range r.Nodes() {
			part := node.consumer().Halves[i]
			sum.Answered += part.Answered
			sum.Failed += part.Failed
			sum.CacheHits += part.CacheHits
			sum.StaleHits += part.StaleHits
			sum.Hops += part.Hops
			latencyMs += float64(part.Latency) / float64(time.Millisecond)
		}
		requests := sum.Answered + sum.Failed
		halves[i] = map[string]Value{
			HitRatio:       ratio(sum.CacheHits, requests),
			FreshHitRatio:  ratio(sum.CacheHits-sum.StaleHits, requests),
			serverHitRatio: ratio(sum.Answered-sum.CacheHits, requests),
			Failed:         {float64(sum.Failed), requests > 0},
			LatencyMean:    ratio(latencyMs, sum.Answered),
		}
		if !r.untraced {
			halves[i][MeanHops] = ratio(sum.Hops, sum.Answered)
		}
	}
	return halves
}

// Unsettled tells whether a scheme that needs so many requests to begin its work misses more
// than a hundredth of the measured ones.
func Unsettled(needed, warmup, measured int) bool { return needed-warmup > measured/100 }
