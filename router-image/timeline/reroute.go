package timeline

import (
	"cmp"
	"slices"
	"time"

	"ndnlab/router-image/netmap"
)

// Never is the convergence delay of routes that stay as they are.
const Never time.Duration = -1

// WithReroutes returns changes, which must be in order of time, with a Reroute after each
// instant that alters the unusable links. Routes thus follow the network as it was one
// convergence delay before.
func WithReroutes(net netmap.Spec, changes []Event, convergence time.Duration) []Event {
	events := slices.Clone(changes)
	if convergence == Never {
		return events
	}
	down, stopped := make([][2]bool, len(net.Links)), make([]bool, len(net.Routers))
	var avoided []int
	for i, e := range changes {
		switch e.Kind {
		case SetLink:
			down[e.Link][e.Direction] = e.Profile.Down
		case StopRouter, StartRouter:
			stopped[e.Router] = e.Kind == StopRouter
		case Reroute:
		}
		if i+1 < len(changes) && changes[i+1].At == e.At {
			continue
		}
		if unusable := Unusable(net.Links, down, stopped); !slices.Equal(unusable, avoided) {
			events, avoided = append(events, Event{At: e.At + convergence, Kind: Reroute, Unusable: unusable}), unusable
		}
	}
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.At, b.At) })
	return events
}
