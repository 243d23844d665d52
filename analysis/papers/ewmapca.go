package main

import (
	"cmp"
	"slices"
)

// The paper does not tell which four of its hosts produce. These scenarios are three choices.
const (
	ewmaClosest = "papers/ewma-pca/closest"
	ewmaMedian  = "papers/ewma-pca/abilene"
	ewmaBest    = "papers/ewma-pca/best"

	ewmaUnlimited = "papers/ewma-pca/unlimited"
	ewmaOverTime  = "-time" // after a choice's name
)

// ewmaChoices are A, B and C on the page.
var ewmaChoices = []string{ewmaClosest, ewmaMedian, ewmaBest}

// The labels of the entries that EWMA-PCA sized.
const (
	ewmaTable2   = "table-2"
	ewmaAbsolute = "table-2-absolute"
	ewmaNoLimit  = "table-2-no-limit"
	ewmaLast     = "ewma-pca"
	ewmaMean     = "ewma-pca-mean"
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
		summary: "Hit ratios rise or fall with the places of the producers, which our copy of the paper lacks. " +
			"Round trips are slightly shorter. Pending Interests barely fall.",
		figure: ewmaFigure,
		caption: "The paper's Fig. 6: the mean hit ratio of the eleven routers in each 100 s. A, B and C are " +
			"[three choices of producers](#set-up). The three numbers in a cell below are for A, B and C. " +
			"If only some show the gain, the reading is inconclusive. If all do, the weakest verdict counts.",
		tables:   ewmaBound,
		headline: "papers/ewma-pca/docker",
		alsoRuns: []string{ewmaClosest, ewmaMedian, ewmaClosest + ewmaOverTime, ewmaUnlimited},
		claims: []claim{
			{
				text: "The routers' hit ratio is above uniform sizing's", paper: "17.7% (Fig. 6)",
				readings: ewmaHitReadings(uniform, 17.7),
				open:     "The answer depends on where the producers are, and on what the authors did with New York's negative size.",
			},
			{
				text: "It is above degree sizing's", paper: "20.7% (Fig. 6)",
				readings: ewmaHitReadings(degree, 20.7),
				open:     "As for claim 1.",
			},
			{
				text: "Its lead over both is larger late in the run (choices A and C)", paper: "close until 200 s, then ahead (Fig. 6)",
				readings: only(ewmaBest+ewmaOverTime, ewmaLeadGrows),
				open:     "As for claim 1. The numbers are the lead from 300 s less the lead until 200 s, in percentage points.",
			},
			{
				text: "The producers' stores have a higher hit ratio than with uniform sizing", paper: "5.5% (Fig. 7, Table 3)",
				readings: ewmaSizeReadings(ewmaAbove(ewmaProducerHitRatio), uniform, 5.5),
				open:     storeUnknown,
				cause:    "Producers gain when routers miss more, so they lose with the choice that is best for claim 1.",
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
				open:     "As for claim 6.",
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
	of := func(name string, entries ...string) reading {
		return ewmaComparison{ewmaAbove(ewmaMeanOfAll), entries, baselines, percent}.reading(name)
	}
	return []reading{
		of("Table 2's sizes; New York has no cache", ewmaTable2),
		of("Table 2's sizes, from absolute weights", ewmaAbsolute),
		of("Table 2's sizes; New York has no limit", ewmaNoLimit),
		of("profiled sizes", ewmaProfiled...),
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

// reading shows each choice of producers.
func (c ewmaComparison) reading(name string) reading {
	return reading{name: name, scenario: ewmaBest, measure: func(runs table) finding {
		var findings []finding
		for _, choice := range ewmaChoices {
			findings = append(findings, c.measure(runs.results.runs(choice)))
		}
		return whichever(findings...)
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

// ewmaLeadGrows shows the baseline that agrees least, for choices A and C.
func ewmaLeadGrows(runs table) finding {
	var choices []finding
	for _, choice := range []string{ewmaClosest, ewmaBest} {
		windows := ewmaWindows(runs.results.runs(choice + ewmaOverTime))
		if len(windows) < 4 { // a short run has one
			return finding{"too short", inconclusive}
		}
		choices = append(choices, weakest(ewmaGrowth(windows, "uniform"), ewmaGrowth(windows, "degree-hosts")))
	}
	return whichever(choices...)
}

// ewmaGrowth compares the lead in the last 200 s with that in the first 200 s.
func ewmaGrowth(windows []table, baseline string) finding {
	lead := func(runs table) sample {
		return ewmaMeanOfAll(runs.scheme(ewmaTable2)).minus(ewmaMeanOfAll(runs.scheme(baseline)))
	}
	meanLead := func(two []table) sample {
		return lead(two[0]).with(lead(two[1]), func(a, b float64) float64 { return 100 * (a + b) / 2 })
	}
	early, late := meanLead(windows[:2]), meanLead(windows[len(windows)-2:])
	growth := positive(late.minus(early), "").and("(%s)", baseline)
	growth.verdict = min(growth.verdict, positive(late, "").verdict)
	return growth
}
