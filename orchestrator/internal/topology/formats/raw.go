// Package formats reads the topology files of other tools.
package formats

import "time"

// Raw is a topology as its file states it: with parallel links, self-loops and any names.
type Raw struct {
	Nodes []Node
	Links []Link
	// Notes tell the user what the file holds that was ignored or had to be interpreted.
	Notes []string
}

// Node is a router.
type Node struct {
	ID    string // what the file's links call it; unique
	Label string // for people; may be empty or repeated
	Place *Place
}

// Place is where a router stands.
type Place struct {
	X, Y float64
	// OnEarth says that X is a longitude and Y a latitude, in degrees.
	OnEarth bool
}

// Link is one link record.
type Link struct {
	From, To int // indexes in Nodes
	// OneWay is set where the format lists each direction by itself.
	OneWay bool
	Line   int
	Properties
}

// Properties are what a file says of a link. Nil means that it says nothing.
type Properties struct {
	Delay, Jitter *time.Duration
	Rate          *uint64  // bits a second; 0 is unlimited
	Loss          *float64 // 0 to 1
	Weight        *float64 // for routing; above 0
	QueueBytes    *int
	QueuePackets  *int
}
