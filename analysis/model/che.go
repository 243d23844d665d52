// Package model holds analytic models of caches, to set beside measured results.
package model

import "math"

// Occupancy gives the probability that a cache holds an item, from the mean number of
// requests for it within the cache's characteristic time. It rises from 0 toward 1.
type Occupancy func(requests float64) float64

// LRU is the Occupancy of a cache that evicts the least recently used item.
func LRU(requests float64) float64 { return -math.Expm1(-requests) }

// FIFO is the Occupancy of a cache that evicts the oldest item, or a random one.
func FIFO(requests float64) float64 { return requests / (1 + requests) }

// AdmittingLRU is the Occupancy of an LRU cache that stores a missed item with probability q.
func AdmittingLRU(q float64) Occupancy {
	return func(requests float64) float64 {
		admitted := q * LRU(requests)
		if admitted == 0 {
			return 0
		}
		return admitted / (math.Exp(-requests) + admitted)
	}
}

// forever stands for the characteristic time of a cache that never fills.
const forever = 1e300

// Che returns the hit ratio of one cache under independent requests, by Che's
// approximation, and its characteristic time in requests: the time at which the
// occupancies sum to the size. That is +Inf if the cache never fills.
func Che(popularity Popularity, size int, occupancy Occupancy) (hitRatio, time float64) {
	if size <= 0 {
		return 0, 0
	}
	time = fillTime(size, float64(size), func(time float64) (held float64) {
		for _, g := range popularity {
			held += g.Contents * occupancy(g.Each*time)
		}
		return held
	})
	hitRatio = popularity.mean(func(p float64) float64 { return occupancy(p * time) })
	if time == forever {
		time = math.Inf(1)
	}
	return hitRatio, time
}

// fillTime solves held(time) = size for a rising function. On logarithmic axes that is
// nearly a line, so a few secant steps do; bisection takes over when they stray.
func fillTime(size int, guess float64, held func(time float64) float64) float64 {
	const precision, secantSteps = 1e-8, 20
	if held(forever) <= float64(size)*(1+precision) {
		return forever
	}
	low, high := -math.Log(forever), math.Log(forever)
	x, slope := math.Log(guess), 1.0
	var lastX, lastExcess float64
	for step := 0; high-low > precision; step++ {
		excess := math.Log(held(math.Exp(x)) / float64(size))
		switch {
		case math.Abs(excess) < precision:
			return math.Exp(x)
		case excess < 0:
			low = x
		default:
			high = x
		}
		if step > 0 {
			slope = (excess - lastExcess) / (x - lastX)
		}
		lastX, lastExcess = x, excess
		if x -= excess / slope; step >= secantSteps || !(low < x && x < high) {
			x = (low + high) / 2
		}
	}
	return math.Exp(x)
}
