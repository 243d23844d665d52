package main

import (
	"slices"

	"ndnlab/analysis/internal/figure"
)

func nacidFigure(r *results) *figure.Canvas {
	grid := r.runs(nacidGrid)
	var charts []figure.Chart
	for _, runs := range grid.split(nacidAlpha) {
		charts = append(charts, nacidPanel(runs, nacidPooled, "cache hit (%)"), nacidPanel(runs, nacidGridHops, "hops (% of the diameter)"))
	}
	return figure.Panels("NACID's hits and hops on the grid", charts...)
}

func nacidPanel(runs table, m nacidMetric, label string) figure.Lines {
	panel := figure.Lines{
		Title: "Zipf " + runs.cell(nacidAlpha),
		X:     figure.Axis{Label: "cache size (chunks)", Whole: true},
		Y:     figure.Axis{Label: label, Cover: []float64{0, 55}},
	}
	for i, name := range slices.Concat([]string{"nacid"}, nacidBaselines) {
		panel.Curves = append(panel.Curves, runs.scheme(name).curve(name, figure.SeriesStyle(i), nacidSize, m.of))
	}
	return panel
}

// nacidTables sets what the paper says of NACID's own curves beside each meaning of "cache hit".
func nacidTables(r *results) string {
	grid := r.runs(nacidGrid).scheme("nacid")
	skew := []string{"Zipf 0.5 to 1", "almost double"}
	room := []string{"cache 100 to 300", "10-14% more"}
	for _, m := range []nacidMetric{nacidPooled, nacidRouterMean, nacidNetwork} {
		var bySkew, byRoom []nacidPair
		for _, size := range grid.split(nacidSize) {
			bySkew = append(bySkew, m.pair(size.where(nacidAlpha, "1"), size.where(nacidAlpha, "0.5")))
		}
		for _, alpha := range grid.split(nacidAlpha) {
			byRoom = append(byRoom, m.pair(alpha.where(nacidSize, "300"), alpha.where(nacidSize, "100")))
		}
		factor := nacidFactor[0]
		skew = append(skew, factor.brief(factor.gains(bySkew)))
		room = append(room, nacidPoints.brief(nacidPoints.gains(byRoom)))
	}
	head := markdownHead("NACID's hits from", "paper (6.1)", nacidPooled.name, nacidRouterMean.name, nacidNetwork.name)
	return head + markdownRow(skew...) + markdownRow(room...)
}
