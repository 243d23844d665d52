package drawing

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	forceRounds = 40
	// Up to allPairs nodes, every pair has a spring. Beyond, a node has springs to its
	// nearest nodes and to a sample of the others.
	allPairs       = 500
	nearestSprings = 30
	sampledSprings = 50
)

type spring struct {
	a, b   int
	length float64
}

// byForce joins nodes by springs as long as their distance in hops, and relaxes one spring at
// a time, in steps that shrink: stress minimisation by stochastic gradient descent.
func byForce(near adjacency) []r2.Vec {
	random := rand.New(rand.NewPCG(1, 1))
	springs, longest := makeSprings(near, random)
	at := make([]r2.Vec, len(near))
	for i := range at {
		at[i] = r2.Vec{X: random.Float64(), Y: random.Float64()}
	}
	first, last := longest*longest, 0.02
	for round := range forceRounds {
		step := first * math.Pow(last/first, float64(round)/(forceRounds-1))
		random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
		for _, s := range springs {
			apart := r2.Sub(at[s.b], at[s.a])
			if d := math.Sqrt(r2.Norm2(apart)); d > 0 {
				pull := r2.Scale(min(step/(s.length*s.length), 1)*(d-s.length)/d/2, apart)
				at[s.a], at[s.b] = r2.Add(at[s.a], pull), r2.Sub(at[s.b], pull)
			}
		}
	}
	return at
}

func makeSprings(near adjacency, random *rand.Rand) (springs []spring, longest float64) {
	// Separate components keep about the radius of the picture between them.
	unreachable := max(2, math.Sqrt(float64(len(near)))*0.7)
	longest = 1
	for a := range near {
		hops, order := near.hops(a)
		add := func(b int) {
			length := float64(hops[b])
			if length < 0 {
				length = unreachable
			}
			if a != b {
				springs, longest = append(springs, spring{a, b, length}), max(longest, length)
			}
		}
		if len(near) <= allPairs {
			for b := range a {
				add(b)
			}
			continue
		}
		for _, b := range order[:min(len(order), nearestSprings)] {
			add(b)
		}
		for range sampledSprings {
			add(random.IntN(len(near)))
		}
	}
	return springs, longest
}
