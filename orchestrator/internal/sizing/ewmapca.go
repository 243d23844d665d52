package sizing

import (
	"fmt"
	"time"

	"ndnlab/analysis/results"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/node"
	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/param"
)

const (
	paperInterval = 10 * time.Millisecond
	paperRate     = 20 // requests a second of one consumer
	minInterval   = time.Millisecond
	maxInterval   = 24 * time.Hour
)

// The requests that a profiling run can use, besides param.Auto.
const (
	FreshRequests  = "fresh"
	WarmupRequests = "warmup"
	SameRequests   = "same"
)

// Profile describes a profiling run.
type Profile struct {
	Requests string
	Sampling node.Profiling
	// CountsHosts is set if consumers and producers are nodes of the graph whose betweenness is taken.
	CountsHosts bool
}

// EWMA-PCA is by Mehran and Movahhedinia, "Non-uniform EWMA-PCA based cache size allocation scheme in
// Named Data Networks" (Science China Information Sciences, 2018). It joins exponentially weighted
// moving averages by principal component analysis.
func init() {
	Registry.Add(Definition{
		About: param.About{
			Name: "ewma-pca", Summary: "By the first principal component of betweenness and a profiling run's pending Interests and hits.",
			Params: []param.Spec{
				param.Enum("requests", []string{FreshRequests, WarmupRequests, SameRequests},
					"The profiling run's requests; auto is warmup for a trace that has one, and otherwise fresh.").OrAuto(),
				param.Duration("interval", paperInterval, minInterval, maxInterval,
					"Time between samples; auto is 10ms at 20 requests a second per consumer, scaled with the rate.").OrAuto(),
				param.Enum("hits", []string{"interval", "cumulative"}, "A sample counts the hits since the last one, or since the start."),
				param.Enum("estimate", []string{"last", "mean"}, "A feature is the estimate's last value, or its mean over the measured time."),
				param.Enum("betweenness", []string{"hosts", "routers"},
					"Betweenness counts the paths among hosts and routers, or among routers alone."),
			},
		},
		Sizes:   uniform,
		Profile: profile,
	})
}

func profile(params param.Values, consumerRate float64) Profile {
	every := params.Duration("interval")
	if params.IsAuto("interval") {
		every = max(time.Duration(min(float64(paperInterval)*paperRate/consumerRate, float64(maxInterval))), minInterval)
	}
	sampling := node.Profiling{
		Every: every, CumulativeHits: params.Word("hits") == "cumulative", Mean: params.Word("estimate") == "mean",
	}
	return Profile{Requests: params.Word("requests"), Sampling: sampling, CountsHosts: params.Word("betweenness") == "hosts"}
}

// Fit shares out the caches of a profiling run anew, by what its routers logged. hosts has,
// for each router, the number of hosts that its betweenness counts.
func Fit(network netmap.Spec, hosts []float64, logs []*nodelog.Log) (results.Fit, error) {
	m, err := netmap.New(network)
	if err != nil {
		return results.Fit{}, err
	}
	if len(logs) != len(m.Routers) {
		return results.Fit{}, fmt.Errorf("got %d logs from %d routers", len(logs), len(m.Routers))
	}
	features, budget := make([]results.Features, len(logs)), 0
	for i, betweenness := range m.BetweennessWithHostCounts(hosts) {
		estimates := logs[i].End.Estimates
		if estimates == nil {
			return results.Fit{}, fmt.Errorf("%s logged no estimates", m.Routers[i].Name)
		}
		features[i] = results.Features{betweenness, estimates.Pending, estimates.Hits}
		budget += m.Routers[i].CacheSize
	}
	return fuse(features, budget)
}
