package main

import (
	"math"
	"slices"
)

// The routers of abilene that stand for the paper's.
const (
	ccndnsEdge = "r4" // Seattle
	ccndnsCore = "r8" // Kansas City
)

func ccndns() study {
	return study{
		name: "ccndns", title: "CCndn and CCndnS", headline: "papers/ccndns/docker",
		claims: slices.Concat(ccndnsPlacementClaims(), ccndnsProbationClaims(), ccndnsSkippingClaims(), ccndnsModelClaims()),
	}
}

func ccndnsPlacementClaims() []claim {
	const scenario = "papers/ccndns/strategies"
	coreAbove := func(name, baseline, cause string) claim {
		return claim{
			text: "CCndn's hit probability at a core router is above " + name + "'s", paper: "higher (Fig. 4b)", scenario: scenario, cause: cause,
			measure: func(runs table) finding {
				lead, size := ccndnsWorst(runs, ccndnsWeakness, func(t table) sample {
					return ccndnsStoreHitRatio(t.scheme("ccndn"), ccndnsCore).minus(ccndnsStoreHitRatio(t.scheme(baseline), ccndnsCore))
				})
				return positive(lead, "").and("higher at cache %s", size)
			},
		}
	}
	return []claim{
		coreAbove("LCE", "lce", ""),
		coreAbove("LCD", "lcd", ""),
		coreAbove("MCD", "mcd", ""),
		{
			text: "CCndn's hit ratio is like LCD's (within 10%)", paper: "similar (Fig. 5)", scenario: scenario,
			measure: func(runs table) finding {
				gap, size := ccndnsWorst(runs, ccndnsMagnitude, func(t table) sample {
					return t.scheme("ccndn").of("hit_ratio").percentAbove(t.scheme("lcd").of("hit_ratio"))
				})
				return within(gap, "%", 10).and("at cache %s", size)
			},
		},
		{
			text: "CCndn keeps fewer copies of a chunk than LCD", paper: "fewer (Fig. 5)", scenario: scenario,
			measure: func(runs table) finding {
				saved, size := ccndnsWorst(runs, ccndnsWeakness, func(t table) sample {
					return t.scheme("ccndn").of("copies_per_chunk").percentBelow(t.scheme("lcd").of("copies_per_chunk"))
				})
				return positive(saved, "%").and("fewer at cache %s", size)
			},
		},
		{
			text: "At Zipf 2.5, CCndn's miss ratio is at most 0.1", paper: "hit ratio above 0.9 (Fig. 3a)", scenario: "papers/ccndns/skewed",
			measure: func(runs table) finding {
				return within(runs.of("server_hit_ratio"), "", 0.1).and("at cache 500")
			},
		},
	}
}

func ccndnsProbationClaims() []claim {
	gain := func(runs table, over string) sample {
		return runs.scheme("ccndn-probation").of("hit_ratio").percentAbove(runs.scheme(over).of("hit_ratio"))
	}
	aboveLCD := func(caches, cause string) claim {
		return claim{
			text: "With `probation-lru` in both, CCndn's hit ratio is above LCD's in " + caches + " caches", paper: "higher (Fig. 6)",
			scenario: "papers/ccndns/probation-" + caches, cause: cause,
			measure: func(runs table) finding { return positive(gain(runs, "lcd-probation"), "%") },
		}
	}
	return []claim{
		{
			text: "`probation-lru` raises CCndn's hit ratio, most in small caches", paper: "up to 60% (Fig. 6)",
			scenario: "papers/ccndns/probation-small",
			measure: func(runs table) finding {
				large := gain(runs.results.runs("papers/ccndns/probation-large"), "ccndn")
				return effect(gain(runs, "ccndn"), "%", 0, 60, 60).and("(large caches: %s)", show(large, "%"))
			},
		},
		aboveLCD("small", ""),
		aboveLCD("large", ""),
	}
}

func ccndnsSkippingClaims() []claim {
	const scenario = "papers/ccndns/skipping"
	fewerMisses := func(where, router string) claim {
		misses := func(t table) sample {
			store := t.detail("nodes.csv").where("node", router)
			return store.of("lookups").minus(store.of("store_hits"))
		}
		return claim{
			text: "Skipping cuts the misses at " + where + " router", paper: "a big reduction (Fig. 8)", scenario: scenario,
			measure: func(runs table) finding {
				cut, size := ccndnsWorst(runs, ccndnsWeakness, func(t table) sample {
					return misses(t.scheme("ccndns-s5")).percentBelow(misses(t.scheme("ccndn-s5")))
				})
				return positive(cut, "%").and("fewer at cache %s", size)
			},
		}
	}
	coreFall := func(runs table) sample {
		at := func(size string) sample { return ccndnsStoreHitRatio(runs.where("routers.r4.size", size), ccndnsCore) }
		return at("100").minus(at("3000"))
	}
	return []claim{
		fewerMisses("an edge", ccndnsEdge),
		fewerMisses("a core", ccndnsCore),
		{
			text: "Skipping leaves the hit ratio alone (within 0.01)", paper: "unaffected (Fig. 9)", scenario: scenario,
			measure: func(runs table) finding {
				change, size := ccndnsWorst(runs, ccndnsMagnitude, func(t table) sample {
					return t.scheme("ccndns-s5").of("hit_ratio").minus(t.scheme("ccndn-s5").of("hit_ratio"))
				})
				return within(change, "", 0.01).and("at cache %s", size)
			},
		},
		{
			text: "The routers' mean skip error is under 0.01", paper: "under 0.01 (Fig. 10)", scenario: scenario,
			measure: func(runs table) finding {
				ratio, size := ccndnsWorst(runs.scheme("ccndns-s3"), ccndnsMagnitude, func(t table) sample { return t.of("skip_error_ratio") })
				return within(ratio, "", 0.01).and("at cache %s", size)
			},
		},
		{
			text: "A 30 times larger edge cache leaves CCndnS's core hit probability alone (within 0.01)", paper: "unaffected (Fig. 13)",
			scenario: "papers/ccndns/edge",
			measure:  func(runs table) finding { return within(coreFall(runs.scheme("ccndns")), "", 0.01).and("lower") },
		},
		{
			text: "It lowers LCE's", paper: "lower (Fig. 13)", scenario: "papers/ccndns/edge",
			measure: func(runs table) finding { return positive(coreFall(runs.scheme("lce")), "").and("lower") },
		},
	}
}

func ccndnsModelClaims() []claim {
	fits := func(what, figure, metric, segments, cause string) claim {
		return claim{
			text: "The model fits " + what + " at S = " + segments + " (within 10%)", paper: "fits (Fig. " + figure + ")",
			scenario: "papers/ccndns/model", cause: cause,
			measure: func(runs table) finding {
				excess, size := ccndnsWorst(runs.scheme("ccndns-s"+segments), ccndnsMagnitude, func(t table) sample {
					model := t.detail("models.csv").where("model", "CCndnS model").where("metric", metric)
					return model.of("predicted").percentAbove(model.of("measured"))
				})
				return within(excess, "%", 10).and("off at cache %s", size)
			},
		}
	}
	return []claim{
		fits("the routers' hit probability", "14", "router_hit_ratio", "3", ""),
		fits("the hit ratio", "15", "hit_ratio", "3", ""),
		fits("the hops", "16", "mean_hops", "3", ""),
		fits("the hit ratio", "15", "hit_ratio", "5", ""),
		fits("the hops", "16", "mean_hops", "5", ""),
	}
}

func ccndnsStoreHitRatio(runs table, router string) sample {
	return runs.detail("nodes.csv").where("node", router).of("store_hit_ratio")
}

// ccndnsWorst returns a figure at the cache size where it is worst for its claim, and that size.
func ccndnsWorst(runs table, badness func(sample) float64, figure func(table) sample) (worst sample, size string) {
	for _, candidate := range runs.values("cache.size") {
		if s := figure(runs.where("cache.size", candidate)); worst == nil || badness(s) > badness(worst) {
			worst, size = s, candidate
		}
	}
	return worst, size
}

// ccndnsWeakness is the badness of a gain: how low its interval reaches.
func ccndnsWeakness(s sample) float64 {
	mean, margin := s.interval()
	return margin - mean
}

// ccndnsMagnitude is the badness of a figure that should be small.
func ccndnsMagnitude(s sample) float64 { return math.Abs(s.mean()) }
