package main

import (
	"slices"

	"ndnlab/analysis/internal/figure"
)

func comonFigure(r *results) *figure.Canvas {
	var charts []figure.Chart
	for _, law := range comonLaws {
		charts = append(charts, comonServerBars(law, law.runs(r)))
	}
	charts = append(charts, comonHopCurves(comonAnswers(r.runs(comonHops), comonWeights)))
	return figure.Panels("CoMon: server hit ratios, and the hops of Interests that reach a producer", charts...)
}

func comonStyle(scheme string) figure.Style {
	return figure.SeriesStyle(slices.Index(slices.Concat(comonSystems, []string{comonV2}), scheme))
}

// comonServerBars is one popularity of Fig. 3.
func comonServerBars(law comonLaw, runs table) figure.Bars {
	chart := figure.Bars{Title: law.name, X: figure.Axis{Label: "server hit ratio, %", Cover: []float64{100}}}
	for _, scheme := range comonSystems {
		bar := figure.Bar{Name: scheme, Style: comonStyle(scheme)}
		bar.Value, bar.Margin = comonServed(runs, scheme).interval()
		if scheme == comonV1 {
			bar.Marks = []figure.Mark{{Name: "bound", Style: figure.ModelStyle(1), Value: law.bound()}}
		}
		if scheme == comonV1 && law.scenario == comonZipf {
			claimed := comonServed(runs, "lcd").mean() * (100 - comonGain) / 100
			bar.Marks = append(bar.Marks, figure.Mark{Name: "30% below our LCD", Style: figure.ModelStyle(0), Value: claimed})
		}
		chart.Bars = append(chart.Bars, bar)
	}
	return chart
}

// comonHopCurves is Fig. 4.
func comonHopCurves(answers table) figure.Lines {
	const mostHops = 14
	chart := figure.Lines{
		Title: "Interests that reach a producer",
		X:     figure.Axis{Label: "hops from ingress to egress", Whole: true},
		Y:     figure.Axis{Label: "share within so many hops", Share: true},
	}
	for _, routing := range comonRoutings {
		ours := figure.Curve{Name: routing.scheme, Style: comonStyle(routing.scheme)}
		for hops := 1; hops <= mostHops; hops++ {
			share := comonNear(answers, routing.scheme, hops).times(0.01)
			ours.Points = append(ours.Points, share.point(float64(hops)))
		}
		paper := figure.Curve{
			Name: "paper, " + routing.name, Style: figure.ModelStyle(0).Predicting(ours.Style),
			Points: []figure.Point{{X: comonNearHops, Y: routing.paper / 100}},
		}
		chart.Curves = append(chart.Curves, ours, paper)
	}
	return chart
}
