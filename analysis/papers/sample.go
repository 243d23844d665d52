package main

import (
	"maps"
	"math"
	"slices"

	"ndnlab/analysis/stats"
)

// A sample is a figure for each seed. Arithmetic on samples is paired by seed.
type sample map[string]float64

func (s sample) with(other sample, op func(a, b float64) float64) sample {
	out := sample{}
	for seed, a := range s {
		if b, ok := other[seed]; ok {
			out[seed] = op(a, b)
		}
	}
	return out
}

func (s sample) minus(other sample) sample {
	return s.with(other, func(a, b float64) float64 { return a - b })
}

func (s sample) over(other sample) sample {
	return s.with(other, func(a, b float64) float64 { return a / b })
}

func (s sample) times(factor float64) sample {
	return s.with(s, func(a, _ float64) float64 { return a * factor })
}

// percentAbove returns by how many percent s exceeds other.
func (s sample) percentAbove(other sample) sample { return s.minus(other).over(other).times(100) }

// percentBelow returns by how many percent s falls short of other.
func (s sample) percentBelow(other sample) sample { return s.percentAbove(other).times(-1) }

// interval returns the mean and the half-width of its 95% interval, which is 0 for one seed.
func (s sample) interval() (mean, margin float64) {
	var values []float64
	for _, seed := range slices.Sorted(maps.Keys(s)) {
		values = append(values, s[seed])
	}
	estimate := stats.Mean(values)
	if estimate == nil {
		return math.NaN(), 0
	}
	if estimate.Margin != nil {
		margin = *estimate.Margin
	}
	return estimate.Mean, margin
}

// ends returns the ends of the interval. One seed says nothing about them.
func (s sample) ends() (lower, upper float64) {
	if len(s) < 2 {
		return math.Inf(-1), math.Inf(1)
	}
	mean, margin := s.interval()
	return mean - margin, mean + margin
}

func (s sample) mean() float64 {
	mean, _ := s.interval()
	return mean
}
