package model

// CCndnSRouter is CCndnS's Eq. 3-6: the probability of a hit when a store is searched.
// Each file takes room in proportion to its popularity, up to the chunks of it that are
// eligible for this router.
func CCndnSRouter(files Popularity, size, eligiblePerFile float64) float64 {
	return files.mean(func(p float64) float64 { return min(size*p/eligiblePerFile, 1) })
}

// CCndnSCheck is Eq. 7: the probability that an Interest searches a given store. It is
// capped at 1, which the equation exceeds for one segment or very small files.
func CCndnSCheck(segments, hops int, chunksPerFile float64) float64 {
	return min(1/float64(min(segments, hops-1))+float64(segments)/chunksPerFile, 1)
}

// CCndnSPath is Eq. 8 and 9, given the routers' hit probabilities from the consumer on.
// A router that caches nothing for this route should have 0.
// Eq. 8 is a plain sum, so it breaks down with large caches: ok is false if it exceeds 1.
func CCndnSPath(check float64, routers []float64) (hitRatio, hops float64, ok bool) {
	for i, h := range routers {
		hitRatio += check * h
		hops += float64(i+1) * check * h
	}
	return hitRatio, hops + float64(len(routers)+1)*(1-hitRatio), hitRatio <= 1+1e-9
}
