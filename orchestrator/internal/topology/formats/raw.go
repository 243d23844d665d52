// Package formats reads the topology files of other tools.
package formats

import "time"

// Raw is a topology as its file states it: with parallel links, self-loops and any names.
type Raw struct {
	Format string
	Nodes  []Node
	Links  []Link
	// Notes tell the user what the file holds that was ignored or had to be interpreted.
	Notes []string
	// Ignored names the attributes and columns of routers and links that were not used, sorted.
	Ignored []string
}

// pairs counts the pairs of routers that have a link.
func (r *Raw) pairs() int {
	seen := map[[2]int]bool{}
	for _, l := range r.Links {
		if l.From != l.To {
			seen[[2]int{min(l.From, l.To), max(l.From, l.To)}] = true
		}
	}
	return len(seen)
}

func (r *Raw) ids() []string {
	ids := make([]string, len(r.Nodes))
	for i, n := range r.Nodes {
		ids[i] = n.ID
	}
	return ids
}

// Node is a router.
type Node struct {
	ID    string // what the file's links call it; unique
	Label string // for people; may be empty or repeated
	Place *Place
	// Producer and Consumer say that the file puts one at this router.
	Producer, Consumer bool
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
