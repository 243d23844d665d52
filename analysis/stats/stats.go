// Package stats estimates means over seeds.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Estimate is the mean of a sample and how far it can be trusted.
type Estimate struct {
	N    int     `json:"n"`
	Mean float64 `json:"mean"`
	// Margin is half the width of the 95% Student-t interval. One value gives none.
	Margin *float64 `json:"margin"`
}

// Mean estimates the mean from independent values. It returns nil if there is none.
func Mean(values []float64) *Estimate {
	if len(values) == 0 {
		return nil
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	e := &Estimate{N: len(values), Mean: mean}
	if n := float64(e.N); n > 1 {
		t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975)
		e.Margin = new(t * deviation / math.Sqrt(n))
	}
	return e
}

// AboveZero tells whether there is an interval and all of it is above zero.
func (e *Estimate) AboveZero() bool {
	return e != nil && e.Margin != nil && e.Mean > *e.Margin
}
