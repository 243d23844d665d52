package trace

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Fit is two estimates of the Zipf exponent, from the contents ranked by their counts.
// Both are 0 if all contents are equally popular.
type Fit struct {
	// Alpha maximises the likelihood of the requests, so each request weighs the same.
	Alpha float64 `json:"alpha"`
	// Regression is minus the least-squares slope of log count on log rank, in which each
	// content weighs the same.
	Regression float64 `json:"alpha_regression"`
}

// Fit fits Zipf's law to the whole file.
func (t *Trace) Fit() Fit {
	counts := slices.Clone(t.popularity)
	slices.Sort(counts)
	slices.Reverse(counts)
	if counts[0] == counts[len(counts)-1] {
		return Fit{}
	}
	logRanks, logCounts := make([]float64, len(counts)), make([]float64, len(counts))
	var observed float64
	for i, count := range counts {
		logRanks[i], logCounts[i] = math.Log(float64(i+1)), math.Log(float64(count))
		observed += float64(count) * logRanks[i] / float64(t.Requests)
	}
	_, slope := stat.LinearRegression(logRanks, logCounts, nil, false)
	return Fit{Alpha: likeliestAlpha(logRanks, observed), Regression: -slope}
}

// likeliestAlpha finds the exponent whose mean log rank is the observed one. That mean
// falls as the exponent grows, with its variance as the slope, so Newton's method applies;
// a step that leaves the bracket becomes a bisection.
func likeliestAlpha(logRanks []float64, observed float64) float64 {
	low, alpha, high := 0.0, 1.0, 64.0
	for range 100 {
		var total, mean, square float64
		for _, x := range logRanks {
			weight := math.Exp(-alpha * x)
			total, mean, square = total+weight, mean+weight*x, square+weight*x*x
		}
		mean, square = mean/total, square/total
		step := (mean - observed) / (square - mean*mean)
		if math.Abs(step) < 1e-9 {
			break
		}
		if step > 0 {
			low = alpha
		} else {
			high = alpha
		}
		if alpha += step; !(alpha > low && alpha < high) {
			alpha = (low + high) / 2
		}
	}
	return alpha
}
