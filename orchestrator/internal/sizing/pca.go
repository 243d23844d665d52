package sizing

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"ndnlab/analysis/results"
)

const (
	// rounding is the relative difference below which two values count as equal.
	rounding = 1e-9
	// minLoadingSum is the least sum of a unit component that still tells its sign.
	minLoadingSum = 0.01
)

// fuse is Eq. 11-16 of the paper, and Eq. 1.
func fuse(features []results.Features, budget int) (results.Fit, error) {
	fit := results.Fit{Routers: make([]results.RouterFit, len(features))}
	var varying []int
	var columns [][]float64
	for f := range fit.Loadings {
		column := make([]float64, len(features))
		for i := range features {
			column[i] = features[i][f]
		}
		low, high := slices.Min(column), slices.Max(column)
		if high-low <= rounding*high {
			continue // it tells no router from another
		}
		for i := range column {
			column[i] = (column[i] - low) / (high - low)
			fit.Routers[i].Scaled[f] = column[i]
		}
		varying, columns = append(varying, f), append(columns, column)
	}
	loadings, err := firstComponent(columns)
	if err != nil {
		return fit, err
	}
	for k, f := range varying {
		fit.Loadings[f] = loadings[k]
	}
	weights := make([]float64, len(features))
	for i := range fit.Routers {
		r := &fit.Routers[i]
		r.Features, r.Score = features[i], floats.Dot(r.Scaled[:], fit.Loadings[:])
		if r.Score > rounding {
			weights[i] = r.Score
		}
	}
	if floats.Sum(weights) == 0 {
		floats.AddConst(1, weights)
	}
	total := floats.Sum(weights)
	for i, size := range Apportion(budget, weights) {
		fit.Routers[i].Weight, fit.Routers[i].Size = weights[i]/total, size
	}
	return fit, nil
}

// firstComponent returns the loadings of the standardised columns, scaled to sum 1.
// Where they sum to about 0, their absolute values sum to 1 and the first is positive.
func firstComponent(columns [][]float64) ([]float64, error) {
	n := len(columns)
	if n == 0 {
		return nil, nil
	}
	correlation := mat.NewSymDense(n, nil) // the covariance of the standardised columns
	for a := range n {
		for b := a; b < n; b++ {
			correlation.SetSym(a, b, stat.Correlation(columns[a], columns[b], nil))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(correlation, true) { //nolint:misspell // the name is gonum's
		return nil, errors.New("the features have no principal component")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil) // ascending

	// Projecting (1, 1, 1) settles the sign, and the choice among components that tie.
	loadings := make([]float64, n)
	for k, value := range values {
		if value >= values[n-1]*(1-rounding) {
			vector := mat.Col(nil, k, &vectors)
			floats.AddScaled(loadings, floats.Sum(vector), vector)
		}
	}
	scale := floats.Sum(loadings)
	if floats.Norm(loadings, 2) < minLoadingSum {
		mat.Col(loadings, n-1, &vectors)
		first := slices.IndexFunc(loadings, func(l float64) bool { return math.Abs(l) > rounding })
		scale = math.Copysign(floats.Norm(loadings, 1), loadings[first])
	}
	floats.Scale(1/scale, loadings)
	return loadings, nil
}
