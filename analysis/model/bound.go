package model

import (
	"maps"
	"slices"
)

// Frequencies says how many chunks were requested once, twice and so on.
type Frequencies map[int]int

// StaticBound returns the share of the requests that the budget's most requested chunks
// take. No placement that stays fixed can have a higher hit ratio.
func (f Frequencies) StaticBound(budget int) float64 {
	var hits, requests int
	for _, times := range slices.Backward(slices.Sorted(maps.Keys(f))) {
		held := min(f[times], budget)
		hits, requests, budget = hits+held*times, requests+f[times]*times, budget-held
	}
	return float64(hits) / float64(max(requests, 1))
}
