package topology

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"ndnlab/analysis/bfs"
)

// Figures describe the shape of a Graph.
type Figures struct {
	Nodes      int     `json:"nodes"`
	Links      int     `json:"links"`
	MeanDegree float64 `json:"mean_degree"`
	// DegreeCoV is the sample standard deviation of the degrees over their mean.
	DegreeCoV float64 `json:"degree_cov"`
	MinDegree int     `json:"min_degree"`
	MaxDegree int     `json:"max_degree"`
	// Diameter and MeanPath count links, within the largest component.
	Diameter         int     `json:"diameter"`
	MeanPath         float64 `json:"mean_path"`
	Components       int     `json:"components"`
	LargestComponent int     `json:"largest_component"`
}

// Figures measures the graph.
func (g *Graph) Figures() Figures {
	degrees, parts := g.Degrees(), g.Components()
	f := Figures{
		Nodes: len(g.Routers), Links: len(g.Links), MeanDegree: 2 * float64(len(g.Links)) / float64(len(g.Routers)),
		MinDegree: slices.Min(degrees), MaxDegree: slices.Max(degrees),
		Components: len(parts), LargestComponent: len(parts[0]),
	}
	if f.Links == 0 {
		return f
	}
	values := make([]float64, len(degrees))
	for i, d := range degrees {
		values[i] = float64(d)
	}
	f.DegreeCoV = stat.StdDev(values, nil) / f.MeanDegree

	search := bfs.New(g.neighbours())
	for _, from := range parts[0] {
		hops, reached := search.From(from)
		for _, to := range reached {
			f.Diameter = max(f.Diameter, hops[to])
			f.MeanPath += float64(hops[to])
		}
	}
	f.MeanPath /= float64(f.LargestComponent * (f.LargestComponent - 1))
	return f
}
