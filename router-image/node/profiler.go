package node

import (
	"math"
	"time"

	"ndnlab/router-image/nodelog"
)

// Profiling has a router estimate its pending Interests and hits, for EWMA-PCA sizing.
type Profiling struct {
	Every time.Duration `json:"every_ns"`
	// CumulativeHits samples the hits since the start, not since the last sample.
	CumulativeHits bool `json:"cumulative_hits,omitempty"`
	// Mean reports each estimate's mean over the measured time, not its last value.
	Mean bool `json:"mean,omitempty"`
}

// The constants of Eq. 5-10 in Mehran and Movahhedinia's paper.
const (
	averageGain   = 0.125
	deviationGain = 0.25
	marginFactor  = 0.1
)

type estimator struct{ average, deviation float64 }

func (e *estimator) add(sample float64) {
	e.average = averageGain*sample + (1-averageGain)*e.average
	e.deviation += deviationGain * (math.Abs(sample-e.average) - e.deviation)
}

func (e *estimator) value() float64 { return e.average + marginFactor*e.deviation }

// profiler samples from the start of a run to its last measured request. Later samples
// would see the network drain.
type profiler struct {
	Profiling
	next          time.Duration
	served        uint64 // at the last sample
	pending, hits estimator
	sums          nodelog.Estimates // since measuring began
}

func newProfiler(p Profiling) profiler {
	if p.Every <= 0 {
		return profiler{next: Never}
	}
	return profiler{Profiling: p, next: p.Every}
}

func (p *profiler) add(gauges nodelog.Sample) {
	p.pending.add(float64(gauges.Pending))
	p.hits.add(float64(gauges.Served - p.served))
	if !p.CumulativeHits {
		p.served = gauges.Served
	}
	p.sums.Samples++
	p.sums.Pending += p.pending.value()
	p.sums.Hits += p.hits.value()
	p.next += p.Every
}

func (p *profiler) measure(on bool) {
	if on {
		p.sums = nodelog.Estimates{}
	} else {
		p.next = Never
	}
}

// estimates returns nil outside a profiling run.
func (p *profiler) estimates() *nodelog.Estimates {
	if p.Every <= 0 {
		return nil
	}
	e := &nodelog.Estimates{Samples: p.sums.Samples, Pending: p.pending.value(), Hits: p.hits.value()}
	if n := float64(e.Samples); p.Mean && n > 0 {
		e.Pending, e.Hits = p.sums.Pending/n, p.sums.Hits/n
	}
	return e
}
