package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
)

const (
	comonZipf   = "papers/comon/zipf"
	comonSkewed = "papers/comon/skewed"
	comonMZipf  = "papers/comon/mzipf"
	comonHops   = "papers/comon/hops"

	comonV1, comonV2, comonIngress, comonLong = "CoMon", "CoMon V2", "CoMon ingress", "CoMon long period"

	comonWeights, comonFewestLinks = "exodus-weights", "exodus"

	// comonGain is by how many percent the paper's server hit ratio is below LCD's at Zipf 0.8.
	comonGain = 30
	// comonNearHops is the one place at which the text gives the values of Fig. 4.
	comonNearHops = 4
)

var (
	comonBaselines = []string{"lce", "probcache", "lcd"}
	comonSystems   = append(slices.Clone(comonBaselines), comonV1)
)

// comonRoutings are the curves of Fig. 4, with the paper's percentage within comonNearHops.
var comonRoutings = []struct {
	name, scheme string
	paper        float64
}{{"without MAR", "lce", 50}, {"with MAR-V1", comonV1, 31}, {"with MAR-V2", comonV2, 35}}

func comon() study {
	return study{
		name: "comon", title: "CoMon", headline: "papers/comon/docker",
		paper: `Hani Salah and Thorsten Strufe, "CoMon: An Architecture for Coordinated Caching and Cache-Aware Routing in CCN".`,
		summary: "CoMon sends the fewest requests to the producers under every popularity. Its lead over LCD is a little below the paper's. " +
			"Two of its three hop figures match, but only on Rocketfuel's routing weights.",
		claims: slices.Concat(comonServerClaims(), comonDesignClaims(), comonHopClaims()),
		figure: comonFigure, tables: comonTables, alsoRuns: []string{comonMZipf},
		caption: "The bars mirror the paper's Fig. 3. The curves mirror its Fig. 4, on Rocketfuel's weights. " +
			"The *server hit ratio* is the share of requests that reach a producer, and no scheme can get below the *bound*. " +
			"30% below our LCD is below the bound, so we guess that the paper's LCD has fewer hits than ours.",
	}
}

func comonServed(runs table, scheme string) sample {
	return runs.scheme(scheme).of("server_hit_ratio").times(100)
}

// comonLead returns by how many percent a scheme's metric is below that of its best rival.
func comonLead(runs table, metric, scheme string, rivals ...string) finding {
	of := func(scheme string) sample { return runs.scheme(scheme).of(metric) }
	best := rivals[0]
	for _, rival := range rivals {
		if of(rival).mean() < of(best).mean() {
			best = rival
		}
	}
	return positive(of(scheme).percentBelow(of(best)), "%").and("below `%s`", best)
}

// comonUnderEachLaw is a reading that must hold under all four popularities.
func comonUnderEachLaw(name string, measure func(runs table) finding) reading {
	return reading{name, comonZipf, func(runs table) finding {
		var cases []finding
		for _, law := range comonLaws {
			cases = append(cases, measure(law.runs(runs.results)))
		}
		return each(cases...)
	}}
}

func comonServerClaims() []claim {
	belowLCD := func(scheme string, by func(a, b sample) sample, unit string) func(table) finding {
		return func(runs table) finding {
			return effect(by(comonServed(runs, scheme), comonServed(runs, "lcd")), unit, 0, comonGain, comonGain)
		}
	}
	pointsBelow := func(a, b sample) sample { return b.minus(a) }
	comonFirst := func(runs table) finding { return comonLead(runs, "server_hit_ratio", comonV1, comonBaselines...) }
	lcdSecond := func(runs table) finding { return comonLead(runs, "server_hit_ratio", "lcd", "lce", "probcache") }
	likeV1 := func(scheme string) []reading {
		return only(comonZipf, func(runs table) finding {
			return within(comonServed(runs, scheme).minus(comonServed(runs, comonV1)), " points", 0.5)
		})
	}
	return []claim{
		{
			text: "CoMon's server hit ratio is below LCD's at Zipf 0.8", paper: "by about 30% (VII-B)",
			readings: []reading{
				{"our default period and window", comonZipf, belowLCD(comonV1, sample.percentBelow, "%")},
				{"one long period", comonZipf, belowLCD(comonLong, sample.percentBelow, "%")},
				{"one long period, in percentage points", comonZipf, belowLCD(comonLong, pointsBelow, " points")},
			},
		},
		{
			text: "It is below the best other scheme's at Zipf 0.8, 1.2, 1.5 and MZipf", paper: "always (VII-B)",
			readings: []reading{comonUnderEachLaw("", comonFirst)},
		},
		{
			text: "LCD's server hit ratio is below those of LCE and ProbCache", paper: "best of the three (VII-B)",
			readings: []reading{{"at Zipf 0.8", comonZipf, lcdSecond}, comonUnderEachLaw("under all four popularities", lcdSecond)},
		},
		{
			text: "Every scheme's server hit ratio falls from Zipf 0.8 to 1.2 to 1.5; we show the least fall", paper: "all four (VII-B)",
			readings: only(comonSkewed, comonLeastFall),
		},
		{text: "MAR-V2 and V1 have the same server hit ratio, within 0.5 percentage points", paper: "almost identical (VII-B)", readings: likeV1(comonV2)},
		{text: "It is also the same with all ingress routers as monitors", paper: "almost identical (VII-A)", readings: likeV1(comonIngress)},
	}
}

func comonLeastFall(runs table) finding {
	var falls []sample
	for _, scheme := range comonSystems {
		served := func(law int) sample { return comonServed(comonLaws[law].runs(runs.results), scheme) }
		falls = append(falls, served(0).minus(served(1)), served(1).minus(served(2)))
	}
	slices.SortFunc(falls, func(a, b sample) int { return cmp.Compare(a.mean(), b.mean()) })
	var cases []finding
	for _, fall := range falls {
		cases = append(cases, positive(fall, " points"))
	}
	return weakest(cases...)
}

// comonCounted returns one of the scheme's counters for every 100 requests.
func comonCounted(runs table, scheme, counter string) sample {
	runs = runs.scheme(scheme)
	counters := runs.detail("counters.csv")
	// A counter that stayed at 0 has no row.
	counts := runs.of("requests").times(0)
	for _, r := range counters.rows {
		if r["counter"] == counter {
			maps.Copy(counts, counters.where("run", r["run"]).where("counter", counter).of("value"))
		}
	}
	return counts.over(runs.of("requests")).times(100)
}

func comonDesignClaims() []claim {
	coverage := func(runs table) finding {
		of := func(scheme string) finding { return between(comonCounted(runs, scheme, "monitored"), "%", 99, 101) }
		return each(of(comonV1), of(comonIngress))
	}
	diversity := func(runs table) finding {
		return between(runs.scheme(comonV1).of("cache_diversity").times(100), "%", 99, 101)
	}
	replacements := func(runs table) finding { return comonLead(runs, "replacements", comonV1, comonBaselines...) }
	return []claim{
		{
			text: "Central monitors, and ingress monitors, see all requests, within 1%", paper: "each Interest (VI-D, VII-A)",
			readings: only(comonZipf, coverage),
		},
		{text: "Cache diversity is full, within 1%", paper: "maximal by design (VII)", readings: only(comonZipf, diversity)},
		{text: "Replacements are below the best other scheme's", paper: "fewer by design (VII)", readings: only(comonZipf, replacements)},
	}
}

// comonNear returns the percentage of the producers' answers that crossed at most so many
// links between routers. answers has rows of hops.csv.
func comonNear(answers table, scheme string, links int) sample {
	const accessLinks = 2
	var near []string
	for hops := 1; hops <= links+accessLinks; hops++ {
		near = append(near, strconv.Itoa(hops))
	}
	all := answers.scheme(scheme)
	return all.where("hops", near...).sum("origin_hits").over(all.sum("origin_hits")).times(100)
}

func comonAnswers(runs table, topology string) table {
	return runs.where("topology", topology).detail("hops.csv")
}

// comonOnBothRoutes gives the readings of the paper's "shortest path". measure gets each scheme's share of near answers.
func comonOnBothRoutes(measure func(near func(scheme string) sample) finding) []reading {
	on := func(topology string) func(table) finding {
		return func(runs table) finding {
			answers := comonAnswers(runs, topology)
			return measure(func(scheme string) sample { return comonNear(answers, scheme, comonNearHops) })
		}
	}
	return []reading{{"Rocketfuel's weights", comonHops, on(comonWeights)}, {"fewest links", comonHops, on(comonFewestLinks)}}
}

func comonHopClaims() []claim {
	const monitorsUnknown = "The paper picks its monitors by group betweenness, but gives neither them nor its search method. " +
		"Ours is greedy, and a full search of this map finds no better group."
	var claims []claim
	for _, routing := range comonRoutings {
		c := claim{
			text: "Share of producer-bound Interests within 4 hops, " + routing.name, paper: fmt.Sprintf("about %g%% (VII-C)", routing.paper),
			readings: comonOnBothRoutes(func(near func(string) sample) finding { return level(near(routing.scheme), "%", routing.paper) }),
		}
		if routing.scheme != "lce" {
			c.open = monitorsUnknown
			c.cause = "It also gives no confidence interval for its 20 runs."
		}
		claims = append(claims, c)
	}
	return append(claims, claim{
		text: "That share is higher with MAR-V2 than with V1", paper: "by 4 points (VII-C)", open: "As for claim 11.",
		readings: comonOnBothRoutes(func(near func(string) sample) finding {
			return effect(near(comonV2).minus(near(comonV1)), " points", 0, 4, 4)
		}),
	})
}
