package main

import (
	"fmt"
	"strings"

	"ndnlab/analysis/internal/figure"
)

const ewmaWindowSeconds = 100

// ewmaWindows splits the runs by the stretch of time that they measure.
func ewmaWindows(runs table) []table { return runs.split("workload.warmup") }

func ewmaFigure(r *results) *figure.Canvas {
	closest := ewmaPanel("Choice A, the closest to Table 2", r.runs(ewmaClosest+ewmaOverTime))
	best := ewmaPanel("Choice C, the best of 70", r.runs(ewmaBest+ewmaOverTime))
	closest.Y.Cover, best.Y.Cover = best.Extent(), closest.Extent()
	return figure.Panels("Routers' hit ratio over time", closest, best)
}

func ewmaPanel(title string, runs table) figure.Lines {
	panel := figure.Lines{
		Title: title,
		X:     figure.Axis{Label: "time (s)", Cover: []float64{0, 500}},
		Y:     figure.Axis{Label: "mean hit ratio of the routers", Share: true},
	}
	entries := []struct{ label, name string }{
		{"uniform", "uniform"}, {"degree-hosts", "degree, with hosts"}, {ewmaTable2, "EWMA-PCA, Table 2's sizes"},
	}
	for i, entry := range entries {
		curve := figure.Curve{Name: entry.name, Style: figure.SeriesStyle(i)}
		for n, window := range ewmaWindows(runs.scheme(entry.label)) {
			middle := (float64(n) + 0.5) * ewmaWindowSeconds
			curve.Points = append(curve.Points, ewmaMeanOfAll(window).point(middle))
		}
		panel.Curves = append(panel.Curves, curve)
	}
	return panel
}

// ewmaBound says how far any sizing could lower the pending Interests.
func ewmaBound(r *results) string {
	var bounds []string
	for _, count := range ewmaPendingCounts {
		fall := ewmaBelow(count.of)(r.runs(ewmaUnlimited), r.runs(ewmaBest).scheme("uniform"))
		bounds = append(bounds, show(fall, "%"))
	}
	const bound = "With choice C, caches that never fill lower the three counts of claim 8 by %s, against uniform sizing.\n"
	return fmt.Sprintf(bound, strings.Join(bounds, ", "))
}
