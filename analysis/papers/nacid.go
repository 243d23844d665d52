package main

import (
	"cmp"
	"fmt"
	"slices"
)

const (
	nacidPerRouter = "router_hit_ratio"
	nacidNetwork   = "hit_ratio"
	nacidHops      = "normalised_hops"
	nacidAlpha     = "workload.zipf.alpha"
	nacidRange     = "schemes.nacid.range"
	nacidFilter    = "schemes.nacid.filter_bytes"
)

func nacid() study {
	return study{
		name: "nacid", title: "NACID", headline: "papers/nacid/docker", tables: nacidTables,
		claims: slices.Concat(nacidGridClaims(), nacidTuningClaims(), nacidTraceClaims(), nacidTopologyClaims(), nacidPredictorClaims()),
	}
}

// nacidBoth gives a claim a row and a cause for each reading of the paper's "cache hit".
func nacidBoth(text, paper, scenario string, measure func(runs table, ratio string) finding, perRouterCause, networkCause string) []claim {
	reading := func(name, ratio, cause string) claim {
		return claim{
			text: text + " (" + name + ")", paper: paper, scenario: "papers/nacid/" + scenario, cause: cause,
			measure: func(runs table) finding { return measure(runs, ratio) },
		}
	}
	return []claim{reading("per router", nacidPerRouter, perRouterCause), reading("network", nacidNetwork, networkCause)}
}

// A nacidGain says how much better one figure is than another.
type nacidGain struct {
	of   func(ours, theirs sample) sample
	unit string
	none float64
}

var (
	nacidTimes        = nacidGain{sample.over, "×", 1}
	nacidPercent      = nacidGain{sample.percentAbove, "%", 0}
	nacidPoints       = nacidGain{func(a, b sample) sample { return a.minus(b).times(100) }, " points", 0}
	nacidPercentFewer = nacidGain{sample.percentBelow, "%", 0}
	nacidPointsFewer  = nacidGain{func(a, b sample) sample { return b.minus(a).times(100) }, " points", 0}
)

// A nacidCase is a gain and where it was taken.
type nacidCase struct {
	gain  sample
	where string
}

func nacidSorted(cases []nacidCase) []nacidCase {
	slices.SortStableFunc(cases, func(a, b nacidCase) int { return cmp.Compare(a.gain.mean(), b.gain.mean()) })
	return cases
}

// leads returns NACID's gain over the best and the worst baseline at one point of a sweep.
func (g nacidGain) leads(runs table, column string) (overBest, overWorst nacidCase) {
	var all []nacidCase
	for _, name := range []string{"lce", "lcd", "probcache", "fixed"} {
		all = append(all, nacidCase{g.of(runs.scheme("nacid").of(column), runs.scheme(name).of(column)), name})
	}
	nacidSorted(all)
	return all[0], all[len(all)-1]
}

// across returns the gain over the best baseline at each value of a swept key, the least first.
func (g nacidGain) across(runs table, key, column string) []nacidCase {
	var all []nacidCase
	for _, value := range runs.values(key) {
		overBest, _ := g.leads(runs.where(key, value), column)
		all = append(all, nacidCase{overBest.gain, value})
	}
	return nacidSorted(all)
}

// judge takes the gain over the best baseline, and adds that over the worst.
func (g nacidGain) judge(runs table, column string, low, high float64) finding {
	overBest, overWorst := g.leads(runs, column)
	return effect(overBest.gain, g.unit, g.none, low, high).
		and("against `%s`; %.1f%s against `%s`", overBest.where, overWorst.gain.mean(), g.unit, overWorst.where)
}

// upTo judges the cache size with the largest gain.
func (g nacidGain) upTo(runs table, column string, paper float64) finding {
	sizes := g.across(runs, "cache.size", column)
	if len(sizes) == 0 {
		return finding{}
	}
	size := sizes[len(sizes)-1].where
	return g.judge(runs.where("cache.size", size), column, paper, paper).and("(cache %s)", size)
}

// throughout judges every point of a sweep, and gives the worst verdict.
func (g nacidGain) throughout(runs table, key, column string, low, high float64) finding {
	all := g.across(runs, key, column)
	if len(all) == 0 {
		return finding{}
	}
	order, worst := []verdict{reproduced, inDirection, notReproduced}, 0
	for _, c := range all {
		worst = max(worst, slices.Index(order, effect(c.gain, g.unit, g.none, low, high).verdict))
	}
	least, most := all[0], all[len(all)-1]
	return finding{fmt.Sprintf("%s (%s) to %s (%s)", show(least.gain, g.unit), least.where, show(most.gain, g.unit), most.where), order[worst]}
}

func nacidGridClaims() []claim {
	fewerHops := func(text string, g nacidGain, cause string) claim {
		return claim{
			text: text, paper: "up to 30%", scenario: "papers/nacid/grid", cause: cause,
			measure: func(runs table) finding { return g.upTo(runs.where(nacidAlpha, "0.5"), nacidHops, 30) },
		}
	}
	atOne := func(g nacidGain) func(table, string) finding {
		return func(runs table, ratio string) finding {
			return g.throughout(runs.where(nacidAlpha, "1"), "cache.size", ratio, 8, 15)
		}
	}
	return slices.Concat(
		nacidBoth("Times the hits at Zipf 0.5", "up to 5×", "grid", func(runs table, ratio string) finding {
			return nacidTimes.upTo(runs.where(nacidAlpha, "0.5"), ratio, 5)
		},
			"The gain depends on how far the baselines have warmed up, which the paper does not state.",
			"The best baseline already serves over a fifth of the requests, so five times that is out of reach. The paper most likely reports the per-router figure."),
		[]claim{
			{
				text: "Times LCD's hits with caches of 100, after four times the warm-up (per router)", paper: "up to 5×", scenario: "papers/nacid/grid-warm",
				measure: func(runs table) finding {
					return effect(runs.scheme("nacid").of(nacidPerRouter).over(runs.scheme("lcd").of(nacidPerRouter)), "×", 1, 5, 5)
				},
				cause: "LCD goes on gaining as its outer caches fill, so the factor depends on the warm-up, which the paper does not state.",
			},
			fewerHops("Fewer hops at Zipf 0.5, relative", nacidPercentFewer,
				"Our gain is larger, most of all where the caches together hold the catalogue several times. A guess: the paper's figure is for its smaller caches, or counts the access links."),
			fewerHops("The same in points of the diameter", nacidPointsFewer,
				"The paper's figure is probably relative."),
		},
		nacidBoth("More hits at Zipf 1 with each cache size, in points", "8-15%", "grid", atOne(nacidPoints),
			"The gain grows with the cache size, and the paper does not say at which sizes it took its range.",
			"Steered Interests reach caches off the path, which raises this figure much more than a router's own. The paper most likely reports the per-router figure."),
		nacidBoth("The same, relative", "8-15%", "grid", atOne(nacidPercent),
			"The paper's percentages are probably points.",
			"The paper's percentages are probably points of the per-router figure."),
	)
}

func nacidTuningClaims() []claim {
	gain := func(key, from, to string, low, high float64) func(table, string) finding {
		return func(runs table, ratio string) finding {
			after, before := runs.where(key, to).of(ratio), runs.where(key, from).of(ratio)
			return effect(nacidPoints.of(after, before), " points", 0, low, high).and("(%.1f%% relative)", after.percentAbove(before).mean())
		}
	}
	flattens := func(key, from, knee, to string) func(table, string) finding {
		return func(runs table, ratio string) finding {
			at := func(value string) sample { return runs.where(key, value).of(ratio) }
			return within(at(to).minus(at(knee)).over(at(to).minus(at(from))).times(100), "%", 20)
		}
	}
	return slices.Concat(
		nacidBoth("More hits with range 12 than 2", "5-15%", "range", gain(nacidRange, "2", "12", 5, 15),
			"Read as relative, the gain is of the paper's size. In points it is less, as steered Interests also miss at the routers on their way.",
			"The paper most likely reports the per-router figure."),
		nacidBoth("At most 20% of that gain comes past range 6", "marginal", "range", flattens(nacidRange, "2", "6", "12"),
			"A guess: far routers of the grid still find copies beyond 6 hops that are nearer than the repository.",
			"The repository is up to 18 hops away, so copies beyond 6 hops still save many requests from reaching it. The paper most likely reports the per-router figure."),
		nacidBoth("More hits with a filter of 5,120 bytes than 40", "7-10%", "filter", gain(nacidFilter, "40", "5120", 7, 10),
			"A guess: our filters hold only the long-term chunks and err less at 40 bytes than the paper's, whose hashing differs.",
			"The paper most likely reports the per-router figure."),
		nacidBoth("At most 20% of that gain comes past 640 bytes", "flat past 640-1,280", "filter", flattens(nacidFilter, "40", "640", "5120"), "", ""),
	)
}

func nacidTraceClaims() []claim {
	on := func(trace string) func(table, string) finding {
		return func(runs table, ratio string) finding {
			return nacidTimes.judge(runs.where("workload.trace", trace), ratio, 2, 3)
		}
	}
	return slices.Concat(
		nacidBoth("Times the hits on `kosarak-prefix`", "2-3× on Kosarak", "traces", on("kosarak-prefix"),
			"The factor is of the paper's size against LCE, so the paper may mean its weaker baselines. We also run only the start of the trace.",
			"The best baseline serves nearly half of these requests, which leaves little room for such a factor. The paper most likely reports the per-router figure."),
		nacidBoth("Times the hits on `retail`", "2-3×", "traces", on("retail"),
			"As for Kosarak.",
			"As for Kosarak."),
	)
}

func nacidTopologyClaims() []claim {
	return slices.Concat(
		nacidBoth("More hits on each of eight topologies", "5-15%", "topologies", func(runs table, ratio string) finding {
			return nacidPoints.throughout(runs, "topology", ratio, 5, 15)
		},
			"Off the grid, NACID's routers miss on many steered Interests in transit and LCD is close behind; the lead over LCE is of the paper's size. The paper gives no Zipf exponent or repository for this figure.",
			"The gain is larger than the paper's on the bigger networks, whose caches together hold most of the catalogue. The paper most likely reports the per-router figure."),
		nacidBoth("The best uneven sizing gains at most 2 points", "under 2%", "sizing", nacidSizingGain,
			"The mean over routers weighs a small cache like a large one, and the paper does not say where its repository is.",
			"Larger caches at the hubs keep more requests from the repository. The paper most likely reports the per-router figure."),
	)
}

func nacidSizingGain(runs table, ratio string) finding {
	var all []nacidCase
	for _, topology := range runs.values("topology") {
		with := func(sizing string) sample {
			return runs.where("topology", topology).where("sizing", sizing).of(ratio)
		}
		for _, sizing := range []string{"degree", "closeness", "betweenness", "repo-closeness"} {
			all = append(all, nacidCase{nacidPoints.of(with(sizing), with("uniform")), "`" + sizing + "` on " + topology})
		}
	}
	if len(all) == 0 {
		return finding{}
	}
	nacidSorted(all)
	worst, best := all[0], all[len(all)-1]
	return within(best.gain, " points", 2).and("(%s); the worst %+.1f (%s)", best.where, worst.gain.mean(), worst.where)
}

func nacidPredictorClaims() []claim {
	var claims []claim
	for _, size := range []string{"100", "500"} {
		for _, p := range []struct{ label, name, cause string }{
			{"sma", "SMA", "Our default slots are short, so five of them see few requests. The paper gives no slot length; see the row with longer ones."},
			{"ewma", "EWMA", "Short slots, as for SMA."},
			{"ar", "AR", "Short slots, of which AR sees only three; the paper does not say how it is fitted."},
			{"sma-long", "SMA with slots of 10,000 requests", "The slot length is our guess, and the trace is only the start of Kosarak."},
		} {
			claims = append(claims, claim{
				text:  fmt.Sprintf("%s above LRU on `kosarak-prefix`, one cache of %s", p.name, size),
				paper: "10-12% on Kosarak", scenario: "papers/nacid/predictors", cause: p.cause,
				measure: func(runs table) finding {
					runs = runs.where("cache.size", size)
					ours, lru := runs.scheme(p.label).of(nacidNetwork), runs.scheme("lru").of(nacidNetwork)
					return effect(nacidPoints.of(ours, lru), " points", 0, 10, 12).and("(%.1f%% relative)", ours.percentAbove(lru).mean())
				},
			})
		}
	}
	return claims
}

func nacidTables(r *results) string {
	runs := r.runs("papers/nacid/topologies")
	rows := "NACID's lead over the best baseline on each topology, in points:\n\n" +
		markdownHead("topology", "hits per router", "hits in the network", "fewer hops, of the diameter")
	for _, topology := range runs.values("topology") {
		lead := func(g nacidGain, column string) string {
			overBest, _ := g.leads(runs.where("topology", topology), column)
			return show(overBest.gain, "")
		}
		rows += markdownRow("`"+topology+"`", lead(nacidPoints, nacidPerRouter), lead(nacidPoints, nacidNetwork), lead(nacidPointsFewer, nacidHops))
	}
	return rows
}
