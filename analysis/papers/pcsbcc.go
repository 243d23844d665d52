package main

import (
	"slices"

	"ndnlab/analysis/internal/figure"
)

func pcsbcc() study {
	return study{
		name: "pcsbcc", title: "PCSBCC", headline: "papers/pcsbcc/docker",
		paper: "Xi Luo and Ying An, *A Proactive Caching Scheme Based on Content Concentration in Content-Centric Networks*, accepted in 2017.",
		summary: "One reading of its Eq. 4 gives the paper's hit ratio but loses to Betw; the other gives its lead in hits over Betw. " +
			"We saw both with requests at all routers. " +
			"We could not confirm its lead over CATT, or its best parameters.",
		claims: slices.Concat(pcsbccLevelClaims(), pcsbccLeadClaims(), pcsbccTuningClaims()),
		figure: pcsbccFigure,
		caption: "The paper's Fig. 4 at two of its points, with requests at all routers. " +
			"Hollow marks are from the paper's text on Fig. 2 to 4; we computed its baselines' hops from percentages. " +
			"Routed Betw is no reading of the paper. It shows what flooding alone adds.",
		tables: pcsbccTable, alsoRuns: []string{pcsbccSweep, pcsbccMoreSeeds},
	}
}

func pcsbccFigure(r *results) *figure.Canvas {
	contents := figure.Axis{Label: "contents", Whole: true}
	hits := figure.Lines{Title: "(a) Cache hit rate", X: contents, Y: figure.Axis{Label: "hit ratio (%)"}}
	hops := figure.Lines{Title: "(b) Average access cost", X: contents, Y: figure.Axis{Label: "hops"}}
	for i, line := range []struct{ name, label string }{
		{"PCSBCC, normalised", pcsbccNormalised}, {"Betw, flooded", "betw"}, {"CATT, routed", "routed catt"}, {"Betw, routed", "routed betw"},
	} {
		runs := r.runs(pcsbccAllRouters).scheme(line.label)
		hits.Curves = append(hits.Curves, runs.curve(line.name, figure.SeriesStyle(i), pcsbccContentsKey, pcsbccHits))
		hops.Curves = append(hops.Curves, runs.curve(line.name, figure.SeriesStyle(i), pcsbccContentsKey, pcsbccHops))
	}
	small, large := r.runs(pcsbccRawDegree), r.runs(pcsbccRawDegreeLarge)
	rawDegree := func(y func(table) sample) figure.Curve {
		points := []figure.Point{y(small).point(5000), y(large).point(10000)}
		return figure.Curve{Name: "PCSBCC, raw degree", Style: figure.SeriesStyle(4), Points: points}
	}
	hits.Curves = append(hits.Curves, rawDegree(pcsbccHits))
	hops.Curves = append(hops.Curves, rawDegree(pcsbccHops))
	// The text gives the baselines' hops as the share by which PCSBCC's are lower.
	for i, paper := range []struct {
		name       string
		hits, hops []figure.Point
	}{
		{"PCSBCC, paper", []figure.Point{{X: 5000, Y: 32}, {X: 10000, Y: 21.6}}, []figure.Point{{X: 5000, Y: 4.02}, {X: 10000, Y: 4.57}}},
		{"Betw, paper", []figure.Point{{X: 10000, Y: 15.7}}, []figure.Point{{X: 5000, Y: 4.02 / 0.953}, {X: 10000, Y: 4.57 / 0.891}}},
		{"CATT, paper", []figure.Point{{X: 10000, Y: 19.5}}, []figure.Point{{X: 5000, Y: 4.02 / 0.884}, {X: 10000, Y: 4.57 / 0.95}}},
	} {
		style := figure.ModelStyle(i).Predicting(figure.SeriesStyle(i))
		hits.Curves = append(hits.Curves, figure.Curve{Name: paper.name, Style: style, Points: paper.hits})
		hops.Curves = append(hops.Curves, figure.Curve{Name: paper.name, Style: style, Points: paper.hops})
	}
	return figure.Panels("PCSBCC, Betw and CATT by the number of contents", hits, hops)
}

// pcsbccTable shows how far Eq. 7 fills the caches, which explains much of the gap between the readings.
func pcsbccTable(r *results) string {
	page := "PCSBCC's caches after 200 s, with 5,000 contents:\n\n" + markdownHead("reading", "filled", "evictions")
	for _, setUp := range pcsbccDefaults() {
		runs := setUp.runs(r)
		nodes := runs.detail("nodes.csv")
		filled := nodes.sum("stored").over(nodes.sum("cache_size")).times(100)
		page += markdownRow(setUp.name, show(filled, "%"), show(runs.of("replacements"), ""))
	}
	return page
}
