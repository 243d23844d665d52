package main

import "slices"

const (
	nacidGrid       = "papers/nacid/grid"
	nacidRanges     = "papers/nacid/range"
	nacidFilters    = "papers/nacid/filter"
	nacidTraces     = "papers/nacid/traces"
	nacidPredictors = "papers/nacid/predictors"

	nacidAlpha = "workload.zipf.alpha"
	nacidSize  = "cache.size"
	nacidTrace = "workload.trace"

	nacidGridDiameter = 18

	// nacidMarginal is in points. The paper's conclusion calls a gain of under 2% marginal.
	nacidMarginal = 2
	// nacidSimilar is in points. The least gain that the paper reports for a data set is 5%.
	nacidSimilar = 5
)

func nacid() study {
	var topologies []string
	for _, t := range nacidTopologies {
		topologies = append(topologies, t.scenario())
	}
	return study{
		name: "nacid", title: "NACID",
		//nolint:misspell // the paper's title
		paper: "Amitangshu Pal and Krishna Kant, *A Neighborhood Aware Caching and Interest Dissemination Scheme for Content Centric " +
			"Networks*, which extends their paper at ICCCN 2017.",
		summary: "Its gains hold on the grid, the topologies and our data sets, with hits counted as in ccnSim. " +
			"No single reading fits every figure, and the predictors' full gain needs long slots.",
		claims:  slices.Concat(nacidGridClaims(), nacidTuningClaims(), nacidTraceClaims(), nacidTopologyClaims(), nacidPredictorClaims()),
		figure:  nacidFigure,
		caption: "The paper's Fig. 11 and 12, with the pooled hit ratio. Its text gives no values to mark.",
		tables:  nacidTables, alsoRuns: topologies, headline: "papers/nacid/docker",
	}
}

// nacidReadings gives a claim on "cache hit" a reading for each figure that ccnSim has printed under that name.
func nacidReadings(scenario string, measure func(runs table, hits nacidMetric) finding) []reading {
	var all []reading
	for _, hits := range []nacidMetric{nacidPooled, nacidRouterMean} {
		all = append(all, reading{hits.name, scenario, func(runs table) finding { return measure(runs, hits) }})
	}
	return all
}

func nacidGridClaims() []claim {
	sizes := func(runs table, alpha string) []table { return nacidSplit(runs.where(nacidAlpha, alpha), nacidSize) }
	return []claim{
		{
			text: "Times the hits at Zipf 0.5", paper: "up to 5× (6.1)",
			readings: nacidReadings(nacidGrid, func(runs table, hits nacidMetric) finding {
				return nacidTarget{low: 5, high: 5, upTo: true, units: nacidFactor}.overBaselines(hits, sizes(runs, "0.5"))
			}),
		},
		{
			text: "More hits at Zipf 1", paper: "8-15% (6.1)",
			readings: nacidReadings(nacidGrid, func(runs table, hits nacidMetric) finding {
				return nacidTarget{low: 8, high: 15, units: nacidPercent}.overBaselines(hits, sizes(runs, "1"))
			}),
		},
		{
			text: "Fewer hops at Zipf 0.5", paper: "up to 30% (6.1)",
			readings: only(nacidGrid, func(runs table) finding {
				return nacidTarget{low: 30, high: 30, upTo: true, units: nacidPercent}.overBaselines(nacidGridHops, sizes(runs, "0.5"))
			}),
		},
	}
}

// A nacidStep is a change of one of NACID's parameters.
type nacidStep struct{ scenario, key, from, to string }

func (s nacidStep) pair(runs table, m nacidMetric) nacidPair {
	return m.pair(runs.where(s.key, s.to), runs.where(s.key, s.from))
}

// gains has a reading for each metric and cache size, as Fig. 13 and 14 name no size.
func (s nacidStep) gains(low, high float64, metrics ...nacidMetric) []reading {
	target := nacidTarget{low: low, high: high, units: nacidPercent}
	var all []reading
	for _, m := range metrics {
		for _, size := range []string{"100", "300"} {
			name := "cache " + size
			if len(metrics) > 1 {
				name = m.name + ", " + name
			}
			all = append(all, reading{name, s.scenario, func(runs table) finding {
				return target.judge([]nacidPair{s.pair(runs.where(nacidSize, size), m)})
			}})
		}
	}
	return all
}

func (s nacidStep) marginal() []reading {
	return nacidReadings(s.scenario, func(runs table, hits nacidMetric) finding {
		var pairs []nacidPair
		for _, size := range nacidSplit(runs, nacidSize) {
			pairs = append(pairs, s.pair(size, hits))
		}
		return nacidSmall(pairs, nacidMarginal)
	})
}

func nacidTuningClaims() []claim {
	const rangeKey, filterKey = "schemes.nacid.range", "schemes.nacid.filter_bytes"
	wider, pastSix := nacidStep{nacidRanges, rangeKey, "2", "12"}, nacidStep{nacidRanges, rangeKey, "6", "12"}
	larger, pastKnee := nacidStep{nacidFilters, filterKey, "40", "5120"}, nacidStep{nacidFilters, filterKey, "1280", "5120"}
	return []claim{
		{text: "More hits with range 12 than 2", paper: "5-15% (6.2.1)", readings: wider.gains(5, 15, nacidPooled, nacidRouterMean)},
		{
			text: "Fewer hops, likewise", paper: "5-7%", readings: wider.gains(5, 7, nacidGridHops),
			cause: "The gain is a little short in points, and much larger as a relative one. A guess: the paper's slot or warm-up differs.",
		},
		{text: "At most 2 points more past range 6", paper: "marginal", readings: pastSix.marginal()},
		{
			text: "More hits with 5,120 filter bytes than 40", paper: "7-10% (6.2.2)",
			readings: larger.gains(7, 10, nacidPooled, nacidRouterMean),
		},
		{text: "Fewer hops, likewise", paper: "5-10%", readings: larger.gains(5, 10, nacidGridHops)},
		{text: "At most 2 points more past 1,280 bytes", paper: "marginal", readings: pastKnee.marginal()},
	}
}

func nacidTraceClaims() []claim {
	large := func(runs table) []table {
		return nacidSplit(runs.where(nacidTrace, "kosarak-prefix", "retail", "t10i4d100k"), nacidTrace)
	}
	return []claim{
		{
			text: "Times the hits on Kosarak (our tenth), Retail and T10I4D100K", paper: "2-3× (6.3)",
			readings: nacidReadings(nacidTraces, func(runs table, hits nacidMetric) finding {
				return nacidTarget{low: 2, high: 3, units: nacidFactor}.overBaselines(hits, large(runs))
			}),
		},
		{
			text: "Times fewer hops on those", paper: "up to 2-3×",
			readings: only(nacidTraces, func(runs table) finding {
				return nacidTarget{low: 2, high: 3, upTo: true, units: nacidFactor}.overBaselines(nacidGridHops, large(runs))
			}),
		},
		{
			text: "Hits within 5 points of the best baseline on Chess, Connect and Mushroom", paper: "similar",
			readings: nacidReadings(nacidTraces, func(runs table, hits nacidMetric) finding {
				leads := hits.leads(nacidSplit(runs.where(nacidTrace, "chess", "connect", "mushroom"), nacidTrace))
				return nacidSmall(nacidPick(leads, nacidLead.overBest), nacidSimilar)
			}),
		},
	}
}

func nacidPredictorClaims() []claim {
	slots := func(name, suffix string) reading {
		return reading{name, nacidPredictors, func(runs table) finding {
			var pairs []nacidPair
			for _, size := range nacidSplit(runs, nacidSize) {
				for _, predictor := range []string{"sma", "ewma", "ar"} {
					pairs = append(pairs, nacidNetwork.pair(size.scheme(predictor+suffix), size.scheme("lru")))
				}
			}
			return nacidTarget{low: 10, high: 12, units: nacidPercent}.judge(pairs)
		}}
	}
	return []claim{{
		text: "SMA, EWMA and AR above LRU on Kosarak (our tenth), in one cache of 100 or 500", paper: "10-12% (4)",
		readings: []reading{slots("slots of 200 s", ""), slots("slots of 10,000 s, found by their fit", "-long")},
		open:     "The paper gives no slot length, and we lack most of Kosarak.",
	}}
}
