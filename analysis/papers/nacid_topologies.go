package main

import (
	"fmt"
	"slices"
)

// A nacidTopology is a row of the paper's Fig. 17.
type nacidTopology struct {
	name     string
	routers  int
	diameter float64
	dense    bool
}

// nacidTopologies lacks the eighth, the grid, which has a scenario of its own.
var nacidTopologies = []nacidTopology{
	{"ccnsim-abilene", 11, 5, false},
	{"geant", 22, 6, false},
	{"ndn-testbed", 17, 5, false},
	{"tiger", 22, 5, false},
	{"ccnsim-tree", 127, 12, false},
	{"dtelecom", 68, 3, true},
	{"level3", 46, 4, true},
}

var nacidSizings = []string{"degree", "closeness", "betweenness", "repo-closeness"}

// scenario gives each router one request a second, which a sweep of topologies cannot.
func (t nacidTopology) scenario() string {
	return fmt.Sprintf("papers/nacid/topologies --set topology=%s --set workload.rate=%d", t.name, t.routers)
}

// nacidTopologyLeads returns NACID's lead on all eight topologies.
func nacidTopologyLeads(r *results, metric func(diameter float64) nacidMetric) []nacidLead {
	grid := r.runs(nacidGrid).where(nacidAlpha, "1").where(nacidSize, "100")
	leads := []nacidLead{metric(nacidGridDiameter).lead(grid)}
	for _, t := range nacidTopologies {
		leads = append(leads, metric(t.diameter).lead(r.runs(t.scenario())))
	}
	return leads
}

func nacidTopologyClaims() []claim {
	const unknown = "The paper does not say where the repository is."
	first := nacidTopologies[0].scenario() // a reading names one scenario, and these also read the others
	inHits := func(runs table, hits nacidMetric) []nacidLead {
		return nacidTopologyLeads(runs.results, func(float64) nacidMetric { return hits })
	}
	inHops := func(runs table, _ nacidMetric) []nacidLead { return nacidTopologyLeads(runs.results, nacidHops) }
	return []claim{
		{
			text: "More hits on eight topologies", paper: "5-15% (6.4)", open: unknown,
			readings: nacidTarget{low: 5, high: 15, units: nacidPercent}.overBaselines(first, nacidBothHits, inHits),
		},
		{
			text: "Fewer hops on those topologies", paper: "up to 15%", open: unknown,
			readings: nacidTarget{low: 15, high: 15, upTo: true, units: nacidPercent}.overBaselines(first, nacidOnlyHops, inHops),
		},
		{
			text: "Dtelecom and Level3 gain more hits than any sparse one", paper: "the most", open: unknown,
			readings: nacidReadings(first, nacidDenseLead),
		},
		{
			text: "The best uneven cache sizes gain at most 2 points", paper: "under 2% (6.5)", open: unknown,
			readings: nacidReadings(first, func(runs table, hits nacidMetric) finding {
				best := slices.MaxFunc(nacidSizingPairs(runs.results, hits), nacidByPoints)
				return nacidSmall([]nacidPair{best}, nacidMarginal)
			}),
		},
		{
			text: "Uneven cache sizes change the hit ratio by at most 2 points", paper: "no significant change (6.5)",
			open: unknown, cause: "Pooled, the best sizing gains more. The routers' mean never gains, but loses much where routers get no cache and count as 0.",
			readings: nacidReadings(first, func(runs table, hits nacidMetric) finding {
				return nacidSmall(nacidSizingPairs(runs.results, hits), nacidMarginal)
			}),
		},
	}
}

func nacidDenseLead(runs table, hits nacidMetric) finding {
	var dense, sparse []nacidPair
	for _, t := range nacidTopologies {
		overBest := hits.lead(runs.results.runs(t.scenario())).overBest()
		if t.dense {
			dense = append(dense, overBest)
		} else {
			sparse = append(sparse, overBest)
		}
	}
	least, most := slices.MinFunc(dense, nacidByPoints), slices.MaxFunc(sparse, nacidByPoints)
	return positive(least.points().minus(most.points()), nacidPoints.symbol)
}

// nacidSizingPairs sets every sizing on every topology against uniform caches.
func nacidSizingPairs(r *results, hits nacidMetric) []nacidPair {
	var pairs []nacidPair
	for _, t := range nacidTopologies {
		entries := r.runs(t.scenario())
		for _, sizing := range nacidSizings {
			pairs = append(pairs, hits.pair(entries.scheme(sizing), entries.scheme("nacid")))
		}
	}
	return pairs
}
