package metrics

import (
	"fmt"
	"time"

	"ndnlab/router-image/nodelog"
)

// caveatFloor is what the host may add to the median latency without a warning, even if
// that is more than delayShare of the scenario's own. An idle host adds 0.6 to 1 ms on a
// network of Abilene's size, and medianDelay can be 1 ms too high.
const caveatFloor = 2 * time.Millisecond

// LatencyCaveat says how the host shaped the latency of a valid run, and what to do. It is
// empty if the host did not. It applies the limits on delay too, since a serial run is valid despite them.
func (r *Run) LatencyCaveat() string {
	if r.host == nil {
		return ""
	}
	if wrong := r.wrongDelays(); len(wrong) > 0 {
		return wrong[0]
	}
	if moved := r.movedMedian(); moved != "" {
		return moved + "; " + r.latencyCure()
	}
	if late := r.lateness(); late != "" {
		return late + "; " + r.latencyCure()
	}
	return ""
}

// movedMedian says how far the host moved the median latency, or "" if it was little.
// Unlike lateness it excuses no stall: the median is wrong however short the cause was.
func (r *Run) movedMedian() string {
	median := r.latency.Quantile(0.5)
	added := r.medianDelay(median)
	own := median - added
	allowed := max(caveatFloor, time.Duration(delayShare*float64(own)))
	if added <= allowed {
		return ""
	}
	const precision = 100 * time.Microsecond // more digits would flatter the estimate
	return fmt.Sprintf("the host added about %s to the median latency of %s", rounded(added.Round(precision)), rounded(median.Round(precision)))
}

// medianDelay estimates what the host added to the median latency.
//
// The mean lag overstates it, as a request that is pushed past the median moves it no
// further by being later still. The median lag understates it, as it misses stalls that
// hit fewer than half of the packets. So each lag counts up to the median latency, which
// is exact if the scenario's latencies are spread evenly from zero.
func (r *Run) medianDelay(median time.Duration) time.Duration {
	capped := r.alongPath(func(lags nodelog.Histogram) time.Duration { return cappedMean(lags, median) })

	// Where latencies are all alike, stalls of a minority leave the median in place. The
	// quickest answer shows that: it met no stall, and the scenario's median is no lower.
	usual := r.alongPath(func(lags nodelog.Histogram) time.Duration { return lags.Quantile(0.5) })
	leastOwn := max(0, r.latency.Quantile(0)-usual)
	return min(capped, median-leastOwn)
}

// cappedMean is the mean of the durations, with each counted as limit at most.
func cappedMean(h nodelog.Histogram, limit time.Duration) time.Duration {
	capped := nodelog.Histogram{}
	for micros, n := range h {
		capped[min(micros, uint64(limit.Microseconds()))] += n
	}
	return capped.Mean()
}

func (r *Run) latencyCure() string {
	if r.host.serial { // it has no rate
		return r.cureBesidesRate()
	}
	return "lower workload.rate, or " + r.cureBesidesRate()
}
