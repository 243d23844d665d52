package stats

import (
	"math"
	"slices"
)

const (
	// SettlingSteps is the number of equal steps in which Settling looks at a series.
	SettlingSteps = 64
	// A part of the series is off its final level if it differs by this many standard errors,
	// and by leastDrift or by this share of the level.
	settlingErrors, settlingShare = 2.5, 0.02
	// A series cannot show that it has settled if noise hides a difference of this size.
	coarsestSettling = 0.02
)

// Settling finds where a ratio reaches the level that it has in the second half of a series
// of running totals. It compares that level with the second quarter, the second eighth and
// so on, and returns the share of the series after which none of them is off. settled is
// false if the series is too short to tell.
func Settling(totals []Tally) (share float64, settled bool) {
	if len(totals) == 0 || totals[len(totals)-1].Trials == 0 {
		return 0, true // nothing happened, so nothing changed
	}
	edges := evenly(totals)
	final := edges[SettlingSteps].since(edges[SettlingSteps/2])
	variance := trialVariance(edges[SettlingSteps/2:], final.ratio())
	least := min(leastDrift, settlingShare*final.ratio())
	for end := SettlingSteps / 2; end > 1; end /= 2 {
		part := edges[end].since(edges[end/2])
		noise := settlingErrors * errorBetween(part, final, variance)
		isOff := math.Abs(part.ratio()-final.ratio()) > max(noise, least)
		if end == SettlingSteps/2 && (isOff || noise > coarsestSettling) {
			return 0.5, false
		}
		if isOff {
			return float64(end) / SettlingSteps, true
		}
	}
	return 1.0 / SettlingSteps, true
}

// evenly interpolates the totals at equal steps of their trials, from 0.
func evenly(totals []Tally) []Tally {
	totals = slices.Concat([]Tally{{}}, totals)
	edges := make([]Tally, SettlingSteps+1)
	next := 1
	for i := 1; i <= SettlingSteps; i++ {
		trials := totals[len(totals)-1].Trials * float64(i) / SettlingSteps
		for totals[next].Trials < trials {
			next++
		}
		before := totals[next-1]
		edges[i] = Tally{trials, before.Successes + (trials-before.Trials)*totals[next].since(before).ratio()}
	}
	return edges
}
