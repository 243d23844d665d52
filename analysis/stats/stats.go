// Package stats estimates means over seeds.
package stats

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Estimate is the mean of a sample and how far it can be trusted.
type Estimate struct {
	N    int     `json:"n"`
	Mean float64 `json:"mean"`
	// Margin is half the width of the 95% Student-t interval. One value gives none.
	Margin *float64 `json:"margin"`

	looks int // see MeanAfter
}

// Mean estimates the mean from independent values. It returns nil if there is none.
func Mean(values []float64) *Estimate { return MeanAfter(1, values) }

// MeanAfter is Mean for a sample that could have ended at any of so many sizes, depending
// on its values. Each size gets an equal part of the 5% risk (Bonferroni), so the interval
// and the tests hold whatever the rule for stopping was.
func MeanAfter(looks int, values []float64) *Estimate {
	if len(values) == 0 {
		return nil
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	e := &Estimate{N: len(values), Mean: mean, looks: looks}
	if e.N > 1 {
		e.Margin = new(e.critical() * deviation / math.Sqrt(float64(e.N)))
	}
	return e
}

func (e *Estimate) law() distuv.StudentsT { return distuv.StudentsT{Sigma: 1, Nu: float64(e.N - 1)} }

// critical is the Margin in standard errors.
func (e *Estimate) critical() float64 {
	key := [2]int{e.N, max(e.looks, 1)}
	if known, ok := criticals.Load(key); ok {
		return known.(float64)
	}
	t := e.law().Quantile(1 - significance/2/float64(key[1]))
	criticals.Store(key, t)
	return t
}

// criticals remembers the quantiles, which are slow to compute, by sample size and looks.
var criticals sync.Map

// ExcludesZero tells whether there is an interval and all of it is on one side of zero.
func (e *Estimate) ExcludesZero() bool {
	return e != nil && e.Margin != nil && math.Abs(e.Mean) > *e.Margin
}
