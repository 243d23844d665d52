// Package sizing shares a network's cache budget among its routers.
package sizing

import (
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
)

// Definition is one way to share the budget.
type Definition struct {
	param.About
	// Sizes returns the chunks of each router, which sum to budget.
	Sizes func(network *netmap.Map, budget int, params param.Values) []int
}

// Registry holds the sizing methods by name.
var Registry = param.NewRegistry[Definition]("sizing")

func init() {
	Registry.Add(Definition{
		About: param.About{Name: "uniform", Summary: "The same size at every router."},
		Sizes: uniform,
	})
}

func uniform(network *netmap.Map, budget int, _ param.Values) []int {
	sizes := make([]int, len(network.Routers))
	for i := range sizes {
		sizes[i] = budget / len(sizes)
		if i < budget%len(sizes) {
			sizes[i]++
		}
	}
	return sizes
}
