package main

import "math"

func ccndnsSkippingClaims() []claim {
	largest := ccndnsSkipping[len(ccndnsSkipping)-1].scenario
	return []claim{
		{
			text: "Skipping cuts the misses at edge and core routers (% fewer)", paper: "drastically (Fig. 8)",
			readings: ccndnsSkipping.only(func(runs table) finding {
				return ccndnsAhead("%", ccndnsMissesSaved(runs, ccndnsSeattle), ccndnsMissesSaved(runs, ccndnsKansas))
			}),
		},
		{
			text: "Skipping leaves the hit ratio alone (within 0.01)", paper: "Fig. 9",
			readings: ccndnsSkipping.only(func(runs table) finding {
				return within(runs.scheme("ccndns-s5").of("hit_ratio").minus(runs.scheme("ccndn-s5").of("hit_ratio")), "", 0.01)
			}),
		},
		{
			text: "The routers' mean skip error is small (an easy test on our map, which has fewer such errors than the paper's)", paper: "under 0.01 (Fig. 10)",
			readings: ccndnsSkipping.only(func(runs table) finding {
				return within(runs.scheme("ccndns-s3").of("skip_error_ratio"), "", 0.01)
			}),
		},
		{
			text: "S = 18 lowers the largest skip error of S = 3", paper: "drastically (Fig. 10)",
			readings: only(largest, func(runs table) finding {
				three := runs.scheme("ccndns-s3").of("skip_error_ratio_max")
				eighteen := runs.scheme("ccndns-s18").of("skip_error_ratio_max")
				return positive(three.minus(eighteen), "").and("lower, from %s (25K)", show(three, ""))
			}),
			open:  ccndnsNoMap,
			cause: "Our runs have no skip errors to lower here. A guess: on the paper's map, more routes reach one router after different numbers of hops.",
		},
		{
			text: "Except at R2, lookups vary less among routers than under LCE (% less; a minus means more)", paper: "Fig. 12",
			readings: []reading{ccndnsBalance("S = 3, H = 4", "ccndns-s3"), ccndnsBalance("S = 5, H = 7", "ccndns-s5")},
			open:     ccndnsNoMap + " The text gives no S or H for Fig. 12.",
			cause: "On our map, LCE's lookups are already even. At S = 5, routers in the middle cache for both directions, and the " +
				"edges for one.",
		},
		{
			text:     "A 30 times larger edge cache lowers the core's hit probability under LCE, but not under CCndnS (within 0.01)",
			paper:    "Fig. 13",
			readings: []reading{ccndnsDecoupling("Houston", ccndnsHouston), ccndnsDecoupling("Kansas City", ccndnsKansas)},
			open:     ccndnsNoMap,
		},
	}
}

func ccndnsMissesSaved(runs table, router string) sample {
	misses := func(scheme string) sample {
		store := ccndnsRouter(runs.scheme(scheme), router)
		return store.of("lookups").minus(store.of("store_hits"))
	}
	return misses("ccndns-s5").percentBelow(misses("ccndn-s5"))
}

// ccndnsBalance compares in the largest caches, where LCE filters most.
func ccndnsBalance(name, scheme string) reading {
	return reading{name: name, scenario: "papers/ccndns/skipping", measure: func(runs table) finding {
		lce := runs.scheme("lce")
		return positive(ccndnsLookupVariation(runs.scheme(scheme)).percentBelow(ccndnsLookupVariation(lce)), "%").and("(25K)")
	}}
}

// ccndnsLookupVariation is the coefficient of variation of the lookups at all routers but R2.
func ccndnsLookupVariation(runs table) sample {
	nodes := runs.detail("nodes.csv")
	sums, squares, routers := sample{}, sample{}, 0.0
	for _, router := range nodes.values("node") {
		if router == ccndnsSunnyvale {
			continue
		}
		routers++
		for seed, lookups := range nodes.where("node", router).of("lookups") {
			sums[seed] += lookups
			squares[seed] += lookups * lookups
		}
	}
	return squares.with(sums, func(square, sum float64) float64 { return math.Sqrt(routers*square/(sum*sum) - 1) })
}

func ccndnsDecoupling(name, router string) reading {
	return reading{name: "R5 is " + name, scenario: "papers/ccndns/edge", measure: func(runs table) finding {
		fall := func(scheme string) sample {
			at := func(size string) sample {
				return ccndnsStoreHitRatio(runs.scheme(scheme).where("routers.r4.size", size), router)
			}
			return at("1000").minus(at("30000"))
		}
		return each(positive(fall("lce"), "").and("lower (LCE)"), within(fall("ccndns"), "", 0.01).and("(CCndnS)"))
	}}
}
