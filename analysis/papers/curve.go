package main

import (
	"strconv"

	"ndnlab/analysis/internal/figure"
)

// point returns a sample's mean and interval at x.
func (s sample) point(x float64) figure.Point {
	mean, margin := s.interval()
	return figure.Point{X: x, Y: mean, Margin: margin}
}

// curve plots a figure of these runs against a swept key, whose values are numbers in order.
func (t table) curve(name string, style figure.Style, key string, y func(table) sample) figure.Curve {
	curve := figure.Curve{Name: name, Style: style}
	for _, value := range t.values(key) {
		x, err := strconv.ParseFloat(value, 64)
		if err != nil {
			t.results.fail("%s: %s is %q, which is no number", t.folder, key, value)
		}
		curve.Points = append(curve.Points, y(t.where(key, value)).point(x))
	}
	return curve
}
