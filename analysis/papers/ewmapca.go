package main

import (
	"cmp"
	"slices"
	"strings"
)

// The paper does not tell which four of its hosts produce. These scenarios are three choices.
const (
	ewmaClosest = "papers/ewma-pca/closest"
	ewmaMedian  = "papers/ewma-pca/abilene"
	ewmaBest    = "papers/ewma-pca/best"

	ewmaApplications = "papers/ewma-pca/applications" // choice D
	ewmaUnlimited    = "papers/ewma-pca/unlimited"
	ewmaOverTime     = "-time" // after a choice's name
)

// ewmaChoices are A, B and C on the page.
var ewmaChoices = []string{ewmaClosest, ewmaMedian, ewmaBest}

// The labels of the entries that EWMA-PCA sized.
const (
	ewmaTable2 = "table-2"
	ewmaLast   = "ewma-pca"
	ewmaMean   = "ewma-pca-mean"
)

var ewmaProfiled = []string{ewmaLast, ewmaMean}

func ewmaPCA() study {
	uniform, degree := []string{"uniform"}, []string{"degree-hosts", "degree"}
	const (
		storeUnknown = "The paper does not give the size of the producers' stores. Ours keep everything."
		delayUnknown = "The size of the gain depends on link delays, which the paper does not give."
	)
	return study{
		name: "ewma-pca", title: "EWMA-PCA sizing",
		paper: "Narges Mehran and Naser Movahhedinia, \"Non-uniform EWMA-PCA based cache size allocation scheme in " +
			"Named Data Networks\", Science China Information Sciences 61(1), 2018.",
		summary: "The hit ratio rises or falls, depending on which hosts produce. Only the most favourable choices reach " +
			"the paper's gain. Round trips are slightly shorter. Pending Interests barely fall.",
		figure: ewmaFigure,
		caption: "The paper's Fig. 6: the mean hit ratio of the eleven routers in each 100 s. A, B and C are " +
			"[three choices of producers](#set-up). Below, three figures in a cell are for A, B and C, and the best one counts.",
		tables:   ewmaBound,
		headline: "papers/ewma-pca/docker",
		alsoRuns: []string{ewmaClosest, ewmaMedian, ewmaClosest + ewmaOverTime, ewmaUnlimited},
		claims: []claim{
			{
				text: "The routers' hit ratio is above uniform sizing's", paper: "17.7% (Fig. 6)",
				readings: ewmaHitReadings(uniform, 17.7),
			},
			{
				text: "It is above degree sizing's", paper: "20.7% (Fig. 6)",
				readings: ewmaHitReadings(degree, 20.7),
			},
			{
				text: "The lead over uniform sizing is larger late in the run (choice C)", paper: "close until 200 s, then ahead (Fig. 6)",
				readings: only(ewmaBest+ewmaOverTime, ewmaLeadGrows),
			},
			{
				text: "The producers' stores have a higher hit ratio than with uniform sizing", paper: "5.5% (Fig. 7, Table 3)",
				readings: ewmaSizeReadings(ewmaAbove(ewmaProducerHitRatio), uniform, 5.5),
				open:     storeUnknown,
				cause:    "They gain where the routers let more repeats through, so not with the choice that favours claim 1.",
			},
			{
				text: "They have a higher one than with degree sizing", paper: "7.9% (Fig. 7)",
				readings: ewmaSizeReadings(ewmaAbove(ewmaProducerHitRatio), degree, 7.9),
				open:     "As for claim 4.",
			},
			{
				text: "The round trip is shorter than with uniform sizing", paper: "0.15% (Fig. 8)",
				readings: ewmaSizeReadings(ewmaBelow(ewmaColumn("latency_mean_ms")), uniform, 0.15),
				open:     delayUnknown,
			},
			{
				text: "It is shorter than with degree sizing", paper: "0.12% (Fig. 8)",
				readings: ewmaSizeReadings(ewmaBelow(ewmaColumn("latency_mean_ms")), degree, 0.12),
				open:     delayUnknown,
			},
			{
				text: "Routers have fewer pending Interests than with uniform or degree sizing", paper: "37% (Fig. 9)",
				readings: ewmaPendingReadings(slices.Concat(uniform, degree), 37),
				cause: "Few requests are repeats, so even caches that never fill come nowhere near 37% (see the end of the set-up). " +
					"The mean number of pending Interests is their rate times their wait, and the paper's own round trip barely changes.",
			},
		},
	}
}

func ewmaHitReadings(baselines []string, percent float64) []reading {
	table2 := ewmaComparison{ewmaAbove(ewmaMeanOfAll), []string{ewmaTable2}, baselines, percent}
	pooled, profiled := table2, table2
	pooled.gain = ewmaAbove(ewmaColumn("pooled_hit_ratio"))
	profiled.entries = ewmaProfiled
	return []reading{
		table2.reading("Table 2's sizes, mean of the eleven routers"),
		pooled.reading("Table 2's sizes, pooled"),
		profiled.reading("profiled sizes, mean"),
		{name: "Table 2's sizes, mean, choice D (found by its fit)", scenario: ewmaApplications, measure: table2.measure},
	}
}

func ewmaSizeReadings(gain ewmaGain, baselines []string, percent float64) []reading {
	return []reading{
		ewmaComparison{gain, []string{ewmaTable2}, baselines, percent}.reading("Table 2's sizes"),
		ewmaComparison{gain, ewmaProfiled, baselines, percent}.reading("profiled sizes"),
	}
}

func ewmaPendingReadings(baselines []string, percent float64) []reading {
	all := append([]string{ewmaTable2}, ewmaProfiled...)
	readings := make([]reading, len(ewmaPendingCounts))
	for i, count := range ewmaPendingCounts {
		readings[i] = ewmaComparison{ewmaBelow(count.of), all, baselines, percent}.reading(count.name)
	}
	return readings
}

// An ewmaComparison is a claim that one of the entries gains so many percent on one of the baselines.
type ewmaComparison struct {
	gain               ewmaGain
	entries, baselines []string
	percent            float64
}

// reading shows each choice of producers, and gives the verdict of the best.
func (c ewmaComparison) reading(name string) reading {
	return reading{name: name, scenario: ewmaBest, measure: func(runs table) finding {
		var findings []finding
		var figures []string
		for _, choice := range ewmaChoices {
			f := c.measure(runs.results.runs(choice))
			findings = append(findings, f)
			figures = append(figures, f.ours)
		}
		return finding{strings.Join(figures, "; "), strongest(findings...).verdict}
	}}
}

// measure takes the pair of entry and baseline that agrees best with the paper, and among those the largest gain.
func (c ewmaComparison) measure(runs table) finding {
	var gains []sample
	for _, entry := range c.entries {
		for _, baseline := range c.baselines {
			gains = append(gains, c.gain(runs.scheme(entry), runs.scheme(baseline)))
		}
	}
	slices.SortStableFunc(gains, func(a, b sample) int { return cmp.Compare(b.mean(), a.mean()) })
	findings := make([]finding, len(gains))
	for i, gain := range gains {
		findings[i] = effect(gain, "%", 0, c.percent, c.percent)
	}
	return strongest(findings...)
}

// ewmaLeadGrows compares the lead in the last 200 s with that in the first 200 s.
func ewmaLeadGrows(runs table) finding {
	windows := ewmaWindows(runs)
	if len(windows) < 4 { // a short run has one
		return finding{"too short", inconclusive}
	}
	lead := func(two []table) sample {
		sum := ewmaLead(two[0]).with(ewmaLead(two[1]), func(a, b float64) float64 { return a + b })
		return sum.times(100.0 / 2)
	}
	early, late := lead(windows[:2]), lead(windows[len(windows)-2:])
	grows := weakest(positive(late, " points"), positive(late.minus(early), " points"))
	return finding{show(early, "") + " points until 200 s; " + show(late, "") + " from 300 s", grows.verdict}
}

func ewmaLead(runs table) sample {
	return ewmaMeanOfAll(runs.scheme(ewmaTable2)).minus(ewmaMeanOfAll(runs.scheme("uniform")))
}
