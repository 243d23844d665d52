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
			"No single reading fits every figure. Its claim on the predictors, and one on uneven caches, stay open.",
		claims:  slices.Concat(nacidGridClaims(), nacidTuningClaims(), nacidTraceClaims(), nacidTopologyClaims(), nacidPredictorClaims()),
		figure:  nacidFigure,
		caption: "The paper's Fig. 11 and 12, with the pooled hit ratio. Its text gives no values to mark.",
		tables:  nacidTables, alsoRuns: topologies, headline: "papers/nacid/docker",
	}
}

// nacidReadings gives a claim on "cache hit" a reading for each figure that ccnSim has printed under that name.
func nacidReadings(scenario string, measure func(runs table, hits nacidMetric) finding) []reading {
	var all []reading
	for _, hits := range nacidBothHits {
		all = append(all, reading{hits.name, scenario, func(runs table) finding { return measure(runs, hits) }})
	}
	return all
}

func nacidGridClaims() []claim {
	at := func(alpha string) func(table, nacidMetric) []nacidLead {
		return func(runs table, m nacidMetric) []nacidLead {
			return m.leads(runs.where(nacidAlpha, alpha).split(nacidSize))
		}
	}
	return []claim{
		{
			text: "Hit ratio at Zipf 0.5, as a multiple of the baselines'", paper: "up to 5× (6.1)",
			readings: nacidTarget{low: 5, high: 5, upTo: true, units: nacidFactor}.overBaselines(nacidGrid, nacidBothHits, at("0.5")),
		},
		{
			text: "More hits at Zipf 1", paper: "8-15% (6.1)",
			readings: nacidTarget{low: 8, high: 15, units: nacidPercent}.overBaselines(nacidGrid, nacidBothHits, at("1")),
		},
		{
			text: "Fewer hops at Zipf 0.5", paper: "up to 30% (6.1)",
			readings: nacidTarget{low: 30, high: 30, upTo: true, units: nacidPercent}.overBaselines(nacidGrid, nacidOnlyHops, at("0.5")),
		},
	}
}

// A nacidStep is a change of one of NACID's parameters.
type nacidStep struct{ scenario, key, from, to string }

// pairs has one for each cache size.
func (s nacidStep) pairs(runs table, m nacidMetric) (all []nacidPair) {
	for _, size := range runs.split(nacidSize) {
		all = append(all, m.pair(size.where(s.key, s.to), size.where(s.key, s.from)))
	}
	return all
}

// gains has a reading for each metric and cache size, as the text on Fig. 13 and 14 names no size.
func (s nacidStep) gains(low, high float64, metrics []nacidMetric) []reading {
	target := nacidTarget{low: low, high: high, units: nacidPercent}
	var all []reading
	for _, m := range metrics {
		for _, size := range []string{"100", "300"} {
			measure := func(runs table) finding { return target.judge(s.pairs(runs.where(nacidSize, size), m)) }
			all = append(all, reading{m.name + ", cache " + size, s.scenario, measure})
		}
	}
	return all
}

func (s nacidStep) marginal() []reading {
	return nacidReadings(s.scenario, func(runs table, hits nacidMetric) finding { return nacidSmall(s.pairs(runs, hits), nacidMarginal) })
}

func nacidTuningClaims() []claim {
	const rangeKey, filterKey = "schemes.nacid.range", "schemes.nacid.filter_bytes"
	wider, pastSix := nacidStep{nacidRanges, rangeKey, "2", "12"}, nacidStep{nacidRanges, rangeKey, "6", "12"}
	larger, pastKnee := nacidStep{nacidFilters, filterKey, "40", "5120"}, nacidStep{nacidFilters, filterKey, "1280", "5120"}
	return []claim{
		{text: "More hits with range 12 than 2", paper: "5-15% (6.2.1)", readings: wider.gains(5, 15, nacidBothHits)},
		{
			text: "Fewer hops with range 12 than 2", paper: "5-7%", readings: wider.gains(5, 7, nacidOnlyHops),
			cause: "The gain is a little short in points, and much larger as a relative one. A guess: the paper's slot or warm-up differs.",
		},
		{text: "Range 12 adds at most 2 points of hits to range 6", paper: "marginal", readings: pastSix.marginal()},
		{
			text: "More hits with 5,120 filter bytes than 40", paper: "7-10% (6.2.2)", readings: larger.gains(7, 10, nacidBothHits),
		},
		{text: "Fewer hops with 5,120 filter bytes than 40", paper: "5-10%", readings: larger.gains(5, 10, nacidOnlyHops)},
		{text: "5,120 filter bytes add at most 2 points of hits to 1,280", paper: "marginal", readings: pastKnee.marginal()},
	}
}

func nacidTraceClaims() []claim {
	large := func(runs table, m nacidMetric) []nacidLead {
		return m.leads(runs.where(nacidTrace, "kosarak-prefix", "retail", "t10i4d100k").split(nacidTrace))
	}
	return []claim{
		{
			text: "Hit ratio on Retail, T10I4D100K and the first 10% of Kosarak, as a multiple of the baselines'", paper: "2-3× (6.3)",
			readings: nacidTarget{low: 2, high: 3, units: nacidFactor}.overBaselines(nacidTraces, nacidBothHits, large),
		},
		{
			text: "The baselines' hops on those data sets, as a multiple of NACID's", paper: "up to 2-3×",
			readings: nacidTarget{low: 2, high: 3, upTo: true, units: nacidFactor}.overBaselines(nacidTraces, nacidOnlyHops, large),
		},
		{
			text: "Hits within 5 points of the best baseline on Chess, Connect and Mushroom", paper: "similar",
			readings: nacidReadings(nacidTraces, func(runs table, hits nacidMetric) finding {
				leads := hits.leads(runs.where(nacidTrace, "chess", "connect", "mushroom").split(nacidTrace))
				return nacidSmall(nacidPick(leads, nacidLead.overBest), nacidSimilar)
			}),
		},
	}
}

func nacidPredictorClaims() []claim {
	gain := func(runs table, suffix string) finding {
		var pairs []nacidPair
		for _, size := range runs.split(nacidSize) {
			for _, predictor := range []string{"sma", "ewma", "ar"} {
				pairs = append(pairs, nacidNetwork.pair(size.scheme(predictor+suffix), size.scheme("lru")))
			}
		}
		return nacidTarget{low: 10, high: 12, units: nacidPercent}.judge(pairs)
	}
	return []claim{{
		text: "SMA, EWMA and AR above LRU on the first 10% of Kosarak, in one cache of 100 or 500", paper: "10-12% (4)",
		readings: []reading{
			{"slots of 200 s", nacidPredictors, func(runs table) finding { return gain(runs, "") }},
			{"slots of 10,000 s, found by their fit", nacidPredictors, func(runs table) finding { return gain(runs, "-long").fitted() }},
		},
		open: "The paper gives no slot length, and we lack most of Kosarak. Long slots give its gain.",
	}}
}
