package topology

import (
	"math"
	"slices"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/topology/formats"
)

// Results depend on these defaults and on the order of the draws, so neither may change.
const (
	defaultDegree = 4
	defaultBeta   = 0.15
	defaultRadius = 0.25
	// farShare is the locality model's default beta over its alpha.
	farShare = 0.1
	defaultM = 2
)

func (g *Graph) linkWaxman(r recipe) {
	beta := r.get("beta", defaultBeta)
	g.linkByDistance(r, func(d float64) (float64, float64) { return math.Exp(-d / beta), 0 })
}

func (g *Graph) linkLocality(r recipe) {
	radius := r.get("radius", defaultRadius)
	beta, betaGiven := r.given["beta"]
	g.linkByDistance(r, func(d float64) (float64, float64) {
		switch {
		case d < radius:
			return 1, 0
		case betaGiven:
			return 0, beta
		}
		return farShare, 0
	})
}

// linkByDistance scatters the routers over the unit square, and links each pair with
// probability alpha × scaled + fixed.
func (g *Graph) linkByDistance(r recipe, chance func(distance float64) (scaled, fixed float64)) {
	n := len(g.Routers)
	for i := range n {
		g.Routers[i].Place = &formats.Place{X: float64(r.random.IntN(1e6)) / 1e6, Y: float64(r.random.IntN(1e6)) / 1e6}
	}
	alpha, given := r.given["alpha"]
	if !given {
		wanted, perAlpha := r.get("degree", defaultDegree)*float64(n)/2, 0.0
		for a := range n {
			for b := range a {
				scaled, fixed := chance(g.distance(a, b))
				perAlpha, wanted = perAlpha+scaled, wanted-fixed
			}
		}
		if wanted > 0 && perAlpha > 0 {
			alpha = wanted / perAlpha
		}
	}
	for a := 0; a < n && !g.full(); a++ {
		for b := a + 1; b < n; b++ {
			if scaled, fixed := chance(g.distance(a, b)); r.random.Float64() < alpha*scaled+fixed {
				g.join(a, b)
			}
		}
	}
	g.connect()
}

// distance is in diagonals of the unit square.
func (g *Graph) distance(a, b int) float64 {
	p, q := g.Routers[a].Place, g.Routers[b].Place
	return math.Sqrt(((p.X-q.X)*(p.X-q.X) + (p.Y-q.Y)*(p.Y-q.Y)) / 2)
}

// connect joins the components by the shortest links that do so, by Prim's algorithm.
// Drawing again until a graph is connected would not end for a large, sparse one.
func (g *Graph) connect() {
	parts := g.Components()
	if len(parts) == 1 {
		return
	}
	g.note("Added %s to make the graph connected.", input.Counted(len(parts)-1, "link"))
	partOf := make([]int, len(g.Routers))
	for i, part := range parts {
		for _, router := range part {
			partOf[router] = i
		}
	}
	outside := slices.Concat(parts[1:]...)
	gap, nearest := slices.Repeat([]float64{math.Inf(1)}, len(g.Routers)), make([]int, len(g.Routers))
	for joined := 0; len(outside) > 0; {
		next := outside[0]
		for _, b := range outside {
			for _, a := range parts[joined] {
				if d := g.distance(a, b); d < gap[b] {
					gap[b], nearest[b] = d, a
				}
			}
			if gap[b] < gap[next] {
				next = b
			}
		}
		g.join(nearest[next], next)
		joined = partOf[next]
		outside = slices.DeleteFunc(outside, func(b int) bool { return partOf[b] == joined })
	}
}

// linkBarabasiAlbert starts with a star of m+1 routers. Each later router links to m
// earlier ones, drawn in proportion to their degrees.
func (g *Graph) linkBarabasiAlbert(r recipe) {
	m := int(r.get("m", defaultM))
	for i := 1; i < len(g.Routers) && !g.full(); i++ {
		if i <= m {
			g.join(0, i)
			continue
		}
		earlier, chosen := len(g.Links), map[int]bool{}
		for len(chosen) < m {
			l := g.Links[r.random.IntN(earlier)]
			if end := [2]int{l.A, l.B}[r.random.IntN(2)]; !chosen[end] {
				chosen[end] = true
				g.join(end, i)
			}
		}
	}
}
