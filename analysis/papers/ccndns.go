package main

import (
	"cmp"
	"math"
	"slices"
	"strings"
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
				lead, where := ccndnsWorst(runs, "", ccndnsWeakness, func(t table) sample {
					return ccndnsStoreHitRatio(t.scheme("ccndn"), ccndnsCore).minus(ccndnsStoreHitRatio(t.scheme(baseline), ccndnsCore))
				})
				return positive(lead, "").and("higher %s", where)
			},
		}
	}
	const smallCore = "It holds in the largest caches. CCndn admits every file, so unpopular ones flush a cache of a few segments, " +
		"while a chunk must be hit to move down under LCD and MCD. At the middle size the seeds are too few to tell."
	return []claim{
		coreAbove("LCE", "lce", ""),
		coreAbove("LCD", "lcd", smallCore),
		coreAbove("MCD", "mcd", "As for claim 2."),
		{
			text: "CCndn's hit ratio is like LCD's (within 10%)", paper: "similar (Fig. 5)", scenario: scenario,
			cause: "It holds in the largest caches. Smaller ones suffer from the pollution that the paper itself notes, and that " +
				"`probation-lru` is to cure. The reading in which a store's Data is cached again is not implemented, so was not tried.",
			measure: func(runs table) finding {
				gap, where := ccndnsWorst(runs, "%", ccndnsMagnitude, func(t table) sample {
					return t.scheme("ccndn").of("hit_ratio").percentAbove(t.scheme("lcd").of("hit_ratio"))
				})
				return within(gap, "%", 10).and("%s", where)
			},
		},
		{
			text: "CCndn keeps fewer copies of a chunk than LCD", paper: "fewer (Fig. 5)", scenario: scenario,
			measure: func(runs table) finding {
				saved, where := ccndnsWorst(runs, "%", ccndnsWeakness, func(t table) sample {
					return t.scheme("ccndn").of("copies_per_chunk").percentBelow(t.scheme("lcd").of("copies_per_chunk"))
				})
				return positive(saved, "%").and("fewer %s", where)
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
	aboveLCD := func(entry, policy, caches, cause string) claim {
		return claim{
			text: "With it, CCndn's hit ratio is above LCD's with `" + policy + "`, in " + caches + " caches", paper: "higher (Fig. 6)",
			scenario: "papers/ccndns/probation-" + caches, cause: cause,
			measure: func(runs table) finding { return positive(gain(runs, entry), "%") },
		}
	}
	const fewSeeds = "The mean is higher, but the seeds are too few to tell: each draws the sizes of the most popular files anew."
	return []claim{
		{
			text: "`probation-lru` raises CCndn's hit ratio, most in small caches", paper: "up to 60% (Fig. 6)",
			scenario: "papers/ccndns/probation-small",
			cause:    "The gain falls steeply with the cache size, and the paper's lies between our two. A guess: its figure is for a larger cache than our smallest.",
			measure: func(runs table) finding {
				large := gain(runs.results.runs("papers/ccndns/probation-large"), "ccndn")
				return effect(gain(runs, "ccndn"), "%", 0, 60, 60).and("(large caches: %s)", show(large, "%"))
			},
		},
		aboveLCD("lcd-probation", "probation-lru", "small", fewSeeds),
		aboveLCD("lcd-probation", "probation-lru", "large", ""),
		aboveLCD("lcd", "lru", "small", fewSeeds),
		aboveLCD("lcd", "lru", "large", "The paper's LCD does equally well with either policy, and ours does better with LRU. A guess: "+
			"under `probation-lru` a copy is often evicted before the hit that would move it down, so LCD settles more slowly."),
	}
}

func ccndnsSkippingClaims() []claim {
	const scenario = "papers/ccndns/skipping"
	fewerMisses := func(kind, router string) claim {
		misses := func(t table) sample {
			store := t.detail("nodes.csv").where("node", router)
			return store.of("lookups").minus(store.of("store_hits"))
		}
		return claim{
			text: "Skipping cuts the misses at " + kind + " router", paper: "a big reduction (Fig. 8)", scenario: scenario,
			measure: func(runs table) finding {
				cut, where := ccndnsWorst(runs, "%", ccndnsWeakness, func(t table) sample {
					return misses(t.scheme("ccndns-s5")).percentBelow(misses(t.scheme("ccndn-s5")))
				})
				return positive(cut, "%").and("fewer %s", where)
			},
		}
	}
	coreChange := func(runs table) sample {
		at := func(size string) sample { return ccndnsStoreHitRatio(runs.where("routers.r4.size", size), ccndnsCore) }
		sizes := runs.values("routers.r4.size")
		if len(sizes) == 0 {
			return nil
		}
		return at(sizes[len(sizes)-1]).minus(at(sizes[0]))
	}
	return []claim{
		fewerMisses("an edge", ccndnsEdge),
		fewerMisses("a core", ccndnsCore),
		{
			text: "Skipping leaves the hit ratio alone (within 0.01)", paper: "unaffected (Fig. 9)", scenario: scenario,
			measure: func(runs table) finding {
				change, where := ccndnsWorst(runs, "", ccndnsMagnitude, func(t table) sample {
					return t.scheme("ccndns-s5").of("hit_ratio").minus(t.scheme("ccndn-s5").of("hit_ratio"))
				})
				return within(change, "", 0.01).and("%s", where)
			},
		},
		{
			text: "The routers' mean skip error is under 0.01", paper: "under 0.01 (Fig. 10)", scenario: scenario,
			measure: func(runs table) finding {
				ratio, where := ccndnsWorst(runs.scheme("ccndns-s3"), "", ccndnsMagnitude, func(t table) sample { return t.of("skip_error_ratio") })
				return within(ratio, "", 0.01).and("%s", where)
			},
		},
		{
			text: "A 30 times larger edge cache leaves CCndnS's core hit probability alone (within 0.01)", paper: "unaffected (Fig. 13)",
			scenario: "papers/ccndns/edge",
			measure:  func(runs table) finding { return within(coreChange(runs.scheme("ccndns")), "", 0.01) },
			cause: "Our scale, as the next row shows. The core's hits stay the same, but the edge answers more of the segments' first " +
				"Interests, which search every store and are ten times as common in our short files.",
		},
		{
			text: "The same at the paper's scale, for one seed", paper: "unaffected (Fig. 13)", scenario: "papers/ccndns/edge-full",
			measure: func(runs table) finding { return within(coreChange(runs), "", 0.01) },
		},
		{
			text: "That larger edge cache lowers LCE's core hit probability", paper: "lower (Fig. 13)", scenario: "papers/ccndns/edge",
			measure: func(runs table) finding { return positive(coreChange(runs.scheme("lce")).times(-1), "").and("lower") },
		},
	}
}

func ccndnsModelClaims() []claim {
	fits := func(what, figure, metric, segments, cause string) claim {
		return claim{
			text: "The model fits " + what + " at S = " + segments + " (within 10%)", paper: "fits (Fig. " + figure + ")",
			scenario: "papers/ccndns/model", cause: cause,
			measure: func(runs table) finding {
				excess, where := ccndnsWorst(runs.scheme("ccndns-s"+segments), "%", ccndnsMagnitude, func(t table) sample {
					model := t.detail("models.csv").where("model", "CCndnS model").where("metric", metric)
					return model.of("predicted").percentAbove(model.of("measured"))
				})
				return within(excess, "%", 10).and("off %s", where)
			},
		}
	}
	return []claim{
		fits("the routers' hit probability", "14", "router_hit_ratio", "3",
			"It fits the larger cache. Eq. 5 lets a file's share of a store grow linearly until the file is whole, where LRU's levels off "+
				"gradually. It also gives every file the mean size, so seeds scatter widely around it."),
		fits("the hit ratio", "15", "hit_ratio", "3",
			"Eq. 8 adds up all routers of a route, though only S of them cache for it and the others' hits are for the opposite direction."),
		fits("the hops", "16", "mean_hops", "3", "Eq. 9 builds on Eq. 8."),
		fits("the hit ratio", "15", "hit_ratio", "5", "Nearly all routers of a route now cache for it, so mostly the error of Eq. 5 is left."),
		fits("the hops", "16", "mean_hops", "5", ""),
	}
}

func ccndnsStoreHitRatio(runs table, router string) sample {
	return runs.detail("nodes.csv").where("node", router).of("store_hit_ratio")
}

// ccndnsWorst returns a figure at the cache size where it is worst for its claim, and a
// remark with that size and the figure at the others.
func ccndnsWorst(runs table, unit string, badness func(sample) float64, figure func(table) sample) (worst sample, where string) {
	sizes := runs.values("cache.size")
	if len(sizes) == 0 {
		return nil, ""
	}
	at := func(size string) sample { return figure(runs.where("cache.size", size)) }
	worstSize := slices.MaxFunc(sizes, func(a, b string) int { return cmp.Compare(badness(at(a)), badness(at(b))) })
	var others []string
	for _, size := range sizes {
		if size != worstSize {
			others = append(others, size+": "+show(at(size), unit))
		}
	}
	return at(worstSize), "at cache " + worstSize + " (" + strings.Join(others, "; ") + ")"
}

// ccndnsWeakness is the badness of a gain: how low its interval reaches.
func ccndnsWeakness(s sample) float64 {
	mean, margin := s.interval()
	return margin - mean
}

// ccndnsMagnitude is the badness of a figure that should be small.
func ccndnsMagnitude(s sample) float64 { return math.Abs(s.mean()) }
