package model

import "math"

// Group is contents that are taken to be equally popular.
type Group struct {
	Contents float64 // how many
	Each     float64 // the probability that a request is for a given one
}

// Popularity is a catalogue in groups, the most popular first.
type Popularity []Group

// A group of Zipf's spans this part of the ranks before it, so 10^7 ranks make some 300
// groups. Hit ratios then differ from those of single ranks by less than 0.0001.
const ranksPerGroup = 24

// Zipf returns the popularity of ranks 1 to contents, in proportion to (rank+q)^-alpha.
func Zipf(contents int, alpha, q float64) Popularity {
	var popularity Popularity
	var sum float64
	for done := 0; done < contents; {
		n := min(max(done/ranksPerGroup, 1), contents-done)
		weight := zipfWeight(done, done+n, alpha, q)
		popularity = append(popularity, Group{float64(n), weight / float64(n)})
		sum, done = sum+weight, done+n
	}
	for i := range popularity {
		popularity[i].Each /= sum
	}
	return popularity
}

// ZipfTop returns the share of requests that go to the most popular contents: the hit
// ratio of caches that hold exactly those.
func ZipfTop(top, contents int, alpha, q float64) float64 {
	return zipfWeight(0, min(top, contents), alpha, q) / zipfWeight(0, contents, alpha, q)
}

// zipfWeight sums the weights of the ranks after one up to another, relative to rank 1's.
// Past the first ranks the curve is so smooth that its integral serves.
func zipfWeight(after, last int, alpha, q float64) (sum float64) {
	const summedRanks = 256
	logRatio := func(rank float64) float64 { return math.Log1p((rank - 1) / (1 + q)) }
	for ; after < min(last, summedRanks); after++ {
		sum += math.Exp(-alpha * logRatio(float64(after+1)))
	}
	if after >= last {
		return sum
	}
	from := float64(after) + 0.5
	span, e := math.Log1p(float64(last-after)/(from+q)), 1-alpha
	if e != 0 {
		span = math.Expm1(e*span) / e
	}
	return sum + (1+q)*math.Exp(e*logRatio(from))*span
}

// mean averages a function of a content's probability over the requests.
func (p Popularity) mean(f func(probability float64) float64) (mean float64) {
	for _, g := range p {
		if g.Each > 0 {
			mean += g.Contents * g.Each * f(g.Each)
		}
	}
	return mean
}
