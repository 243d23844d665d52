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

// Zipf returns the request probabilities of ranks 1 to contents, in proportion to (rank+q)^-alpha.
func Zipf(contents int, alpha, q float64) []float64 {
	popularity, sum := make([]float64, contents), 0.0
	for i := range popularity {
		popularity[i] = math.Pow(float64(i+1)+q, -alpha)
		sum += popularity[i]
	}
	for i := range popularity {
		popularity[i] /= sum
	}
	return popularity
}

// Che returns the hit ratio of one cache under independent requests with the given
// probabilities, by Che's approximation, and its characteristic time in requests: the time
// at which the occupancies sum to the size. That is +Inf if the cache never fills.
func Che(popularity []float64, size int, occupancy Occupancy) (hitRatio, time float64) {
	if size <= 0 {
		return 0, 0
	}
	at := func(time float64) (held, hits float64) {
		for _, p := range popularity {
			h := occupancy(p * time)
			held, hits = held+h, hits+p*h
		}
		return held, hits
	}
	const forever, precision = 1e300, 1e-12
	if held, hits := at(forever); held <= float64(size) {
		return hits, math.Inf(1)
	}
	low, high := 1/forever, forever
	for high > low*(1+precision) {
		time = math.Sqrt(low) * math.Sqrt(high)
		var held float64
		if held, hitRatio = at(time); held < float64(size) {
			low = time
		} else {
			high = time
		}
	}
	return hitRatio, time
}
