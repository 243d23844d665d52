package experiment

import (
	"slices"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/topology"
)

// places returns nil for a topology that has neither labels nor coordinates.
func places(routers []topology.Router) []results.Place {
	if !slices.ContainsFunc(routers, func(r topology.Router) bool { return r.Label != "" || r.Place != nil }) {
		return nil
	}
	places := make([]results.Place, len(routers))
	for i, r := range routers {
		places[i] = results.Place{Label: r.Label, At: (*results.Coordinates)(r.Place)}
	}
	return places
}
