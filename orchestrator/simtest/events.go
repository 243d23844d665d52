package simtest

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"ndnlab/router-image/impair"
	"ndnlab/router-image/timeline"
)

// SetLink gives the direction from one router to a neighbour a new profile.
func (l *Lab) SetLink(at time.Duration, from, to int, p impair.Profile) *Lab {
	link, direction, _ := l.find(from, to)
	l.Events = append(l.Events, timeline.Event{At: at, Kind: timeline.SetLink, Link: link, Direction: direction, Profile: p})
	return l
}

// LinkDown cuts both directions of the link between two routers.
func (l *Lab) LinkDown(at time.Duration, a, b int) *Lab {
	return l.SetLink(at, a, b, impair.Profile{Down: true}).SetLink(at, b, a, impair.Profile{Down: true})
}

// LinkUp gives a link back the profiles that it has in Network.
func (l *Lab) LinkUp(at time.Duration, a, b int) *Lab {
	_, _, ab := l.find(a, b)
	_, _, ba := l.find(b, a)
	return l.SetLink(at, a, b, ab).SetLink(at, b, a, ba)
}

// Stop stops a router.
func (l *Lab) Stop(at time.Duration, router int) *Lab {
	l.Events = append(l.Events, timeline.Event{At: at, Kind: timeline.StopRouter, Router: router})
	return l
}

// Start starts a stopped router afresh.
func (l *Lab) Start(at time.Duration, router int) *Lab {
	l.Events = append(l.Events, timeline.Event{At: at, Kind: timeline.StartRouter, Router: router})
	return l
}

// Restart stops and starts a router in one instant.
func (l *Lab) Restart(at time.Duration, router int) *Lab { return l.Stop(at, router).Start(at, router) }

func (l *Lab) find(from, to int) (link, direction int, p impair.Profile) {
	for i, candidate := range l.Network.Links {
		switch [2]int{candidate.A, candidate.B} {
		case [2]int{from, to}:
			return i, 0, candidate.AB
		case [2]int{to, from}:
			return i, 1, candidate.BA
		}
	}
	panic(fmt.Sprintf("simtest: no link joins routers %d and %d", from, to))
}

// timeline returns the lab's events in order, with the changes of route that follow them.
func (l *Lab) timeline() []timeline.Event {
	changes := slices.Concat(l.Config.Events, l.Events)
	slices.SortStableFunc(changes, func(a, b timeline.Event) int { return cmp.Compare(a.At, b.At) })
	return timeline.WithReroutes(l.Config.Network, changes, l.Convergence)
}
