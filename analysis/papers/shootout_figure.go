package main

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"ndnlab/analysis/internal/figure"
	"ndnlab/analysis/metrics"
	"ndnlab/analysis/report"
)

// A price is what a hit ratio is plotted against.
type price struct {
	label string
	of    func(report.Entry) float64
}

func prices() []price {
	return []price{
		{"mean latency (ms)", func(e report.Entry) float64 { return meanOf(e, metrics.LatencyMean) }},
		{"traffic, with coordination (bytes a request)", func(e report.Entry) float64 {
			return (meanOf(e, metrics.DataBytes) + meanOf(e, metrics.ControlBytes)) / meanOf(e, metrics.Requests)
		}},
	}
}

func contestFigure(c contest, bouts []bout, r *results) *figure.Canvas {
	var charts []figure.Chart
	for _, b := range bouts {
		levels := bounds(r.runs(c.tuned()).where("cache.size", b.cache))
		for _, p := range prices() {
			charts = append(charts, figure.Scatter{
				Title: fmt.Sprintf("%s, %s chunks a router", c.title, b.cache),
				X:     figure.Axis{Label: p.label}, Y: figure.Axis{Label: "hit ratio", Share: true},
				Dots: b.dots(p), Levels: levels,
			})
		}
	}
	return figure.Panels(c.title, charts...)
}

func (b bout) dots(p price) (dots []figure.Dot) {
	at := func(e report.Entry) r2.Vec { return r2.Vec{X: p.of(e), Y: meanOf(e, metrics.HitRatio)} }
	for i, e := range b.tuned.Entries {
		name := strings.Replace(e.Name, "bound", "oracle", 1) // other schemes can pass its hit ratio
		dots = append(dots, figure.Dot{Name: name, Style: figure.SeriesStyle(i), At: at(e), From: at(entryOf(b.published, e.Name))})
	}
	return dots
}

// bounds returns those that ndnlab has for these runs. They are the same for every scheme.
func bounds(runs table) (levels []figure.Level) {
	models := runs.scheme("lce").detail("models.csv")
	for _, bound := range []struct{ model, text string }{{"min", "Belady's bound"}, {"static bound", "best fixed placement"}} {
		if slices.Contains(models.values("model"), bound.model) {
			predicted := models.where("model", bound.model).where("metric", metrics.HitRatio).of("predicted")
			levels = append(levels, figure.Level{Y: predicted.mean(), Text: bound.text})
		}
	}
	return levels
}
