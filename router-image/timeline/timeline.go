// Package timeline describes changes to a network during a run.
package timeline

import (
	"time"

	"ndnlab/router-image/impair"
)

// Kind says what an Event changes.
type Kind string

// The kinds of Event. The engine applies SetLink, and nodes the others.
const (
	// SetLink gives one direction of a link a new profile, which may be Down.
	SetLink Kind = "set-link"
	// StopRouter makes a router drop all packets and forget its store, PIT and scheme.
	StopRouter Kind = "stop-router"
	// StartRouter starts a stopped router afresh.
	StartRouter Kind = "start-router"
	// Reroute makes every router avoid the links in Unusable, and no others.
	Reroute Kind = "reroute"
)

// Event is one change.
type Event struct {
	At   time.Duration `json:"t_ns"`
	Kind Kind          `json:"kind"`

	Link      int            `json:"link,omitempty"`
	Direction int            `json:"direction,omitempty"` // 0 from the link's A, 1 from its B
	Profile   impair.Profile `json:"profile,omitzero"`

	Router   int   `json:"router,omitempty"`
	Unusable []int `json:"unusable,omitempty"`
}
