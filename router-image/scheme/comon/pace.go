package comon

import (
	"cmp"
	"math"
	"time"

	"ndnlab/router-image/scheme"
)

// The default times are those of so many requests, so that they suit any rate.
const (
	// windowPerChunk is the requests that are ranked for each chunk of cache. On the paper's
	// workload, their top draws nine tenths of the hits of the true top. With fewer, the noise
	// between two windows alone passes the paper's threshold.
	windowPerChunk = 20
	// periodPerChunk leaves time to fetch a whole placement, and as much again to use it.
	periodPerChunk = 2
	// leastPeriodRequests leaves time for the round trips of a decision.
	leastPeriodRequests = 1000
	// mostPeriodRequests is below maxRecorded, so that one monitor can count them all.
	mostPeriodRequests = 250_000
	// leastLifelongRequests replaces those three where counts are never forgotten.
	leastLifelongRequests = 5000

	longestPeriod = 1000 * time.Hour
	widestWindow  = 1_000_000
)

// pace says when the controller decides, on which counts, and how fast the caches follow.
type pace struct {
	period time.Duration
	// early has the times of further decisions within the first period.
	early []time.Duration
	// window is the number of periods whose counts are ranked, or 0 if all are.
	window       int
	prefetchRate float64
}

// newPace returns the pace for caches of this total size.
func newPace(s scheme.Setting, capacity int) pace {
	rate := requestRate(s)
	timeOf := func(requests int) time.Duration { return max(seconds(float64(requests)/rate), time.Millisecond) }
	p := pace{period: s.Params.Duration("period"), window: s.Params.Int("window"), prefetchRate: s.Params.Float("prefetch_rate")}
	if s.Params.IsAuto("prefetch_rate") {
		p.prefetchRate = rate
	}
	if s.Params.Word("scores") == scoreAll {
		p.window = 0
		if s.Params.IsAuto("period") {
			p.period = timeOf(max(leastLifelongRequests, capacity))
		}
		return p
	}
	if s.Params.IsAuto("period") {
		requests := min(max(periodPerChunk*capacity, leastPeriodRequests), mostPeriodRequests)
		p.period = timeOf(requests)
		// Large caches would otherwise stand empty for long.
		for part := requests / 2; part >= leastPeriodRequests; part /= 2 {
			p.early = append(p.early, timeOf(part))
		}
	}
	if s.Params.IsAuto("window") {
		periods := windowPerChunk * float64(capacity) / (rate * p.period.Seconds())
		// Less a little, as the period was rounded to the clock.
		p.window = int(min(max(math.Ceil(periods-1e-3), 1), widestWindow))
	}
	return p
}

// requestRate returns the requests a second in the whole network.
func requestRate(s scheme.Setting) float64 {
	consumers := 0
	for _, r := range s.Net.Routers {
		if r.Consumer {
			consumers++
		}
	}
	return cmp.Or(s.ConsumerRate*float64(consumers), 1)
}

// settle is the time to the first decision on a full window, and to fetch what it chose.
func settle(s scheme.Setting) time.Duration {
	capacity := 0
	for _, r := range s.Net.Routers {
		capacity += r.CacheSize
	}
	p := newPace(s, capacity)
	periods := min(time.Duration(max(p.window, 1)), longestPeriod/p.period)
	return periods*p.period + seconds(float64(capacity)/p.prefetchRate)
}

// seconds converts without overflowing the clock.
func seconds(s float64) time.Duration {
	return time.Duration(min(s, longestPeriod.Seconds()) * float64(time.Second))
}
