package main

import "slices"

func ccndnsPlacementClaims() []claim {
	coreLead := func(name, router string) reading {
		return ccndnsStrategies.reading("R6 is "+name, func(runs table, _ float64) finding {
			over := func(rival string) sample {
				return ccndnsStoreHitRatio(runs.scheme("ccndn"), router).minus(ccndnsStoreHitRatio(runs.scheme(rival), router))
			}
			return ccndnsAhead("", over("lce"), over("lcd"), over("mcd"))
		})
	}
	coreAboveEdge := func(name, router string) reading {
		return ccndnsStrategies.reading("R6 is "+name, func(runs table, _ float64) finding {
			own := runs.scheme("ccndn")
			return positive(ccndnsStoreHitRatio(own, router).minus(ccndnsStoreHitRatio(own, ccndnsSeattle)), "")
		})
	}
	saving := func(runs table, rival, column string) sample {
		return runs.scheme("ccndn").of(column).percentBelow(runs.scheme(rival).of(column))
	}
	return []claim{
		{
			text: "At Zipf 2.5, CCndn's hit ratio is high", paper: "above 0.9 (Fig. 3a)",
			readings: only("papers/ccndns/skewed", func(runs table) finding {
				return between(runs.of("hit_ratio"), "", 0.9, 1).and("(5K)")
			}),
		},
		{
			text: "S = 3 has more hits than S = 2, and fewer hops than S = 5", paper: "Fig. 3",
			readings: only("papers/ccndns/segments", func(runs table) finding {
				three := runs.scheme("ccndn-s3")
				hits := three.of("hit_ratio").percentAbove(runs.scheme("ccndn-s2").of("hit_ratio"))
				hops := three.of("mean_hops").percentBelow(runs.scheme("ccndn-s5").of("mean_hops"))
				return each(positive(hits, "%"), positive(hops, "%")).and("(10K)")
			}),
			open: ccndnsNoMap,
		},
		{
			text: "CCndn's core hit probability is above LCE's, LCD's and MCD's (the least difference)", paper: "Fig. 4b",
			readings: []reading{coreLead("Kansas City", ccndnsKansas), coreLead("Houston", ccndnsHouston)},
			open:     ccndnsNoMap,
			cause:    "The lead is clear except in the smallest caches.",
		},
		{
			text: "CCndn's hit ratio is like LCD's (% above it; within 10%)", paper: "similar (Fig. 5)",
			readings: ccndnsStrategies.only(func(runs table) finding {
				return within(runs.scheme("ccndn").of("hit_ratio").percentAbove(runs.scheme("lcd").of("hit_ratio")), "%", 10)
			}),
			open:  "Without the plot, we cannot tell what gap the authors call similar. Their text grants LCD an advantage.",
			cause: "CCndn trails in small caches, and leads in the largest.",
		},
		{
			text: "CCndn keeps fewer copies than LCD (% fewer)", paper: "Fig. 5",
			readings: ccndnsStrategies.only(func(runs table) finding { return positive(saving(runs, "lcd", "copies_per_chunk"), "%") }),
		},
		{
			text: "CCndn needs fewer hops than LCE and MCD (% fewer)", paper: "Fig. 5",
			readings: ccndnsStrategies.only(func(runs table) finding {
				return ccndnsAhead("%", saving(runs, "lce", "mean_hops"), saving(runs, "mcd", "mean_hops"))
			}),
			open: ccndnsNoMap,
		},
		{
			text: "CCndn's hit probability is higher at the core than at the edge (the difference)", paper: "Fig. 4",
			readings: []reading{coreAboveEdge("Kansas City", ccndnsKansas), coreAboveEdge("Houston", ccndnsHouston)},
			open:     ccndnsNoMap,
		},
		{
			text: "CCndn's hit ratio is above LCE's (% above it)", paper: "much higher (Fig. 5)",
			readings: ccndnsStrategies.only(func(runs table) finding {
				return positive(runs.scheme("ccndn").of("hit_ratio").percentAbove(runs.scheme("lce").of("hit_ratio")), "%")
			}),
			open: ccndnsNoMap,
		},
	}
}

func ccndnsProbationClaims() []claim {
	gain := func(runs table, over string) sample {
		return runs.scheme("ccndn-probation").of("hit_ratio").percentAbove(runs.scheme(over).of("hit_ratio"))
	}
	return []claim{
		{
			text: "SLRU raises CCndn's hit ratio", paper: "up to 60% (Fig. 6)",
			readings: only(ccndnsProbation[0].scenario, func(runs table) finding {
				small, large := gain(runs, "ccndn"), gain(runs.results.runs(ccndnsProbation[1].scenario), "ccndn")
				best := slices.MaxFunc([]sample{small, large}, ccndnsByMean)
				found := effect(best, "%", 0, 60, 60)
				found.ours = show(small, "%") + " (1K); " + show(large, "%") + " (10K)"
				return found
			}),
			cause: "The paper's gain lies between those of our two sizes, and its text gives no sizes. At 1K our interval includes it.",
		},
		{
			text: "With SLRU, CCndn's hit ratio is above that of LCD with LRU (% above it)", paper: "clearly (Fig. 6)",
			readings: ccndnsProbation.only(func(runs table) finding { return positive(gain(runs, "lcd"), "%") }),
			open:     "The text gives no cache sizes for Fig. 6.",
		},
	}
}
