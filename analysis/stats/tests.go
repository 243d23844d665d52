package stats

import (
	"cmp"
	"math"
	"slices"
)

const significance = 0.05

// pValue is the two-sided t-test's, of a mean of zero. Without an interval it is 1.
func (e *Estimate) pValue() float64 {
	switch {
	case e == nil || e.Margin == nil || e.Mean == 0:
		return 1
	case *e.Margin == 0:
		return 0
	}
	t := math.Abs(e.Mean) / *e.Margin * e.critical()
	return 2 * e.law().Survival(t) * float64(max(e.looks, 1))
}

// Clear tells which of a family of differences are not zero, by Holm's method: the chance
// of any false claim in the whole family is at most 5%.
func Clear(differences []*Estimate) []bool {
	order, p := make([]int, len(differences)), make([]float64, len(differences))
	for i, difference := range differences {
		order[i], p[i] = i, difference.pValue()
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	isClear := make([]bool, len(differences))
	for rank, i := range order {
		if p[i] >= significance/float64(len(order)-rank) {
			break
		}
		isClear[i] = true
	}
	return isClear
}
