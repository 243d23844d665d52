package metrics

import (
	"fmt"
	"slices"
	"strings"

	"ndnlab/router-image/suggest"
)

// Objective is a metric by which schemes can be ranked.
type Objective struct {
	Name           string
	HigherIsBetter bool
	Decimals       int // for printing
	// InHalves is the nearest metric that Run.Halves has, if any is near.
	InHalves string
}

const (
	higher, lower  = true, false
	serverHitRatio = "server_hit_ratio"
)

// Objectives leaves out the metrics that describe the host, or have no better direction.
var Objectives = []Objective{
	{HitRatio, higher, 4, HitRatio},
	{FreshHitRatio, higher, 4, FreshHitRatio},
	{serverHitRatio, lower, 4, serverHitRatio},
	{RouterHitRatio, higher, 4, HitRatio},
	{CacheHits, higher, 0, HitRatio},
	{"origin_hits", lower, 0, serverHitRatio},
	{MeanHops, lower, 3, MeanHops},
	{RequestHops, lower, 3, MeanHops},
	{"normalised_hops", lower, 4, MeanHops},
	{PathStretch, lower, 4, MeanHops},
	{LatencyMean, lower, 2, LatencyMean},
	{LatencyP50, lower, 2, LatencyMean},
	{LatencyP95, lower, 2, LatencyMean},
	{LatencyP99, lower, 2, LatencyMean},
	{Failed, lower, 0, Failed},
	{Retransmissions, lower, 0, LatencyMean},
	{Stale, lower, 0, FreshHitRatio},
	{DataBytes, lower, 0, MeanHops},
	{ControlBytes, lower, 0, ""},
	{"link_load_max_bps", lower, 0, MeanHops},
	{"link_load_mean_bps", lower, 0, MeanHops},
	{"pending_interests", lower, 3, LatencyMean},
	{"replacements", lower, 0, ""},
	{"cache_diversity", higher, 4, ""},
	{"copies_per_chunk", lower, 3, ""},
	{ObjectHitRatio, higher, 4, HitRatio},
	{ByteHitRatio, higher, 4, HitRatio},
	{DownloadTime, lower, 2, LatencyMean},
	{PooledHitRatio, higher, 4, HitRatio},
}

// DefaultObjective is the hit ratio, less any outdated hits if contents are updated.
func DefaultObjective(updates bool) string {
	if updates {
		return FreshHitRatio
	}
	return HitRatio
}

// ObjectiveNames lists Objectives.
func ObjectiveNames() []string {
	names := make([]string, len(Objectives))
	for i, o := range Objectives {
		names[i] = o.Name
	}
	return names
}

// FindObjective returns the objective of this name, which may be a group's, as honest.hit_ratio is.
// CheckGroup tells whether that group exists.
func FindObjective(name string) (Objective, error) {
	group, metric := SplitGroup(name)
	names := ObjectiveNames()
	if group != "" {
		names = slices.DeleteFunc(names, func(other string) bool { return !IsOfGroups(other) })
	}
	if !slices.Contains(names, metric) {
		return Objective{}, fmt.Errorf("schemes cannot be ranked by %q%s; choose one of %s", name, suggest.Hint(metric, names), strings.Join(names, ", "))
	}
	o := Objectives[slices.Index(ObjectiveNames(), metric)]
	o.Name, o.InHalves = name, OfGroup(group, o.InHalves)
	return o, nil
}

// Gain turns a value or a difference so that more is better.
func (o Objective) Gain(value float64) float64 {
	if o.HigherIsBetter {
		return value
	}
	return -value
}

// IsShare tells whether the metric runs from 0 to 1.
func (o Objective) IsShare() bool { return strings.HasSuffix(o.Name, "_ratio") }

// IsLatency tells whether a slow host changes the metric.
func (o Objective) IsLatency() bool {
	_, metric := SplitGroup(o.Name)
	return strings.HasPrefix(metric, "latency_") || metric == DownloadTime
}
