package model

import "math"

// SeenBefore is NACID's Eq. 5 and 6: the probability that the request of a time slot
// finds its content in one of some endless caches, each of which had a request in every
// earlier slot. Slots count from 1.
func SeenBefore(popularity Popularity, caches, slot int) float64 {
	if slot <= 1 {
		return 0
	}
	requests := float64(caches) * float64(slot-1)
	return popularity.mean(func(p float64) float64 { return -math.Expm1(requests * math.Log1p(-p)) })
}

// SaturationSlot is NACID's Eq. 8: the mean wait for a request for the last Zipf rank.
func SaturationSlot(contents int, alpha, q float64) float64 {
	return zipfWeight(0, contents, alpha, q) * math.Pow((float64(contents)+q)/(1+q), alpha)
}

// Search returns the probability that one of a row of independent caches has a hit, and
// the mean number that miss first. That number is NACID's Eq. 7, and one less than its
// Eq. 10, 12 and 13, which count the access link.
func Search(hitRatios []float64) (hitRatio, misses float64) {
	missed := 1.0
	for _, h := range hitRatios {
		missed *= 1 - h
		misses += missed
	}
	return 1 - missed, misses
}

// LineHops returns the mean hops of equal consumers at every router of a line, given the
// routers' hit ratios from the producer's outward (NACID's Eq. 11 and 14).
func LineHops(hitRatios []float64) float64 {
	hops, sum := 1.0, 0.0
	for _, h := range hitRatios {
		hops = 1 + (1-h)*hops
		sum += hops
	}
	return sum / float64(len(hitRatios))
}
