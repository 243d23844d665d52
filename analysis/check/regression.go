package check

import (
	"fmt"
	"math"
	"slices"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/stats"
)

// DefaultTolerance is the share of its earlier value by which a metric may worsen.
const DefaultTolerance = 0.01

const (
	hostDelay = "host_delay_ms" // only real-time runs have it
	// hostSlackMs allows for what the host's measured delay leaves out.
	hostSlackMs = 1
)

// Pair holds the metrics of one seed's valid runs, in the baseline and now.
type Pair struct{ Before, After map[string]metrics.Value }

// A guard is a metric that must not get worse.
type guard struct {
	metric         string
	higherIsBetter bool
	perRequest     bool // a total, which grows with the run's length
	share          bool // of the requests
	latency        bool
	whenStale      bool // it equals another guard unless some answers were outdated
	virtualOnly    bool // in real time, one stall of the host moves it
}

var guards = []guard{
	{metric: metrics.HitRatio, higherIsBetter: true, share: true},
	{metric: metrics.Failed, perRequest: true, share: true},
	{metric: metrics.MeanHops},
	{metric: metrics.LatencyMean, latency: true},
	{metric: metrics.LatencyP95, latency: true, virtualOnly: true},
	{metric: metrics.ControlBytes, perRequest: true},
	{metric: metrics.DataBytes, perRequest: true},
	{metric: metrics.FreshHitRatio, higherIsBetter: true, share: true, whenStale: true},
}

// Regressions checks each guarded metric of a scheme against the baseline. It fails one
// that is worse by more than noise, and by more than tolerance times its earlier value.
func Regressions(scheme string, pairs []Pair, tolerance float64) []Result {
	var all []Result
	hasStale := slices.ContainsFunc(pairs, func(p Pair) bool { return p.Before[metrics.Stale].Number+p.After[metrics.Stale].Number > 0 })
	for _, g := range guards {
		if g.whenStale && !hasStale {
			continue
		}
		result, ok := g.judge(pairs, tolerance)
		if !ok {
			result, ok = g.lacking(pairs)
			result.Lacks = &Reference{scheme, g.metric}
		}
		if ok {
			result.Name = scheme + "." + g.metric
			all = append(all, result)
		}
	}
	return all
}

func (g guard) of(values map[string]metrics.Value) (float64, bool) {
	v, requests := values[g.metric], values[metrics.Requests].Number
	if g.perRequest {
		v.Number /= requests
	}
	return v.Number, v.Exists && requests > 0
}

// lacking is the outcome if no pair has both values. It is never a pass. Where neither
// side has the metric, as with ndnd's hops, a failure could never be cured.
func (g guard) lacking(pairs []Pair) (result Result, applies bool) {
	var hadIt, hasIt bool
	for _, pair := range pairs {
		_, listed := pair.After[g.metric]
		if !listed || pair.After[metrics.Requests].Number == 0 || g.virtualOnly && pair.After[hostDelay].Exists {
			continue
		}
		_, existed := g.of(pair.Before)
		_, exists := g.of(pair.After)
		applies, hadIt, hasIt = true, hadIt || existed, hasIt || exists
	}
	switch {
	case hadIt:
		result = Result{Kind: Baseline, Status: Failed, Detail: "no data: the baseline has it, but these runs do not"}
	case hasIt:
		result = Result{Kind: Baseline, Status: Failed, Detail: "no data: these runs have it, but the baseline does not; make a new baseline"}
	default:
		result = Result{Kind: Baseline, Status: Skipped, Detail: "no data: neither these runs nor the baseline have it"}
	}
	return result, applies
}

func (g guard) judge(pairs []Pair, tolerance float64) (Result, bool) {
	var earlier, changes, hostDelays []float64
	var requests float64
	for _, pair := range pairs {
		before, existed := g.of(pair.Before)
		after, exists := g.of(pair.After)
		host := pair.After[hostDelay]
		if !existed || !exists || g.virtualOnly && host.Exists {
			continue
		}
		earlier, changes = append(earlier, before), append(changes, after-before)
		requests = min(pair.Before[metrics.Requests].Number, pair.After[metrics.Requests].Number)
		if g.latency && host.Exists {
			hostDelays = append(hostDelays, host.Number)
		}
	}
	change := stats.Mean(changes)
	if change == nil {
		return Result{}, false
	}
	before := stats.Mean(earlier).Mean
	after, allowed := before+change.Mean, tolerance*before
	if host := stats.Mean(hostDelays); host != nil {
		allowed += host.Mean + hostSlackMs
	}
	noise, basis := g.samplingNoise(before, after, requests), "one seed, noise estimated from the requests"
	if change.Margin != nil {
		noise, basis = *change.Margin, fmt.Sprintf("%d seeds", change.N)
	}
	worse, unit := change.Mean, ""
	if g.higherIsBetter {
		worse = -worse
	}
	if g.perRequest {
		unit = " per request"
	}
	result := Result{Kind: Baseline, Status: Passed, Detail: fmt.Sprintf("from %.6g to %.6g%s (change %+.3g ± %.3g, tolerance %.3g; %s)",
		before, after, unit, change.Mean, noise, allowed, basis)}
	switch {
	case worse <= allowed+rounding*before:
	case worse > noise:
		result.Status, result.Detail = Failed, "worse, "+result.Detail
	default:
		result.Status, result.Detail = Skipped, "undecided: worse but within noise, so add seeds; "+result.Detail
	}
	return result, true
}

// samplingNoise is the 95% margin of the difference between two means of independent
// requests. Where their deviation is unknown, it is taken to equal their mean.
func (g guard) samplingNoise(before, after, requests float64) float64 {
	deviation := before
	if p := (before + after) / 2; g.share {
		deviation = math.Sqrt(p * (1 - p))
	}
	return 1.96 * deviation * math.Sqrt(2/requests)
}
