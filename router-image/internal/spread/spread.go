// Package spread has the ways in which a scheme's message goes from one router to many.
package spread

import (
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// Way passes a message on by one hop. cameBy is the link that it came by, or netmap.None at its origin.
type Way interface {
	Pass(r *scheme.Router, message *ndn.Data, origin, cameBy int)
}

// Tree tells the neighbours whose route to the origin leads through this router, so that
// each router hears a message once.
type Tree struct{}

// Pass implements Way.
func (Tree) Pass(r *scheme.Router, message *ndn.Data, origin, _ int) {
	routes := r.Net.Toward(origin)
	for face, f := range r.Faces() {
		if routes.Next(f.Peer) == f.PeerFace {
			r.Tell(face, message)
		}
	}
}

// Flood tells all neighbours but the sender. The scheme must not pass a message on twice.
type Flood struct{}

// Pass implements Way.
func (Flood) Pass(r *scheme.Router, message *ndn.Data, _, cameBy int) {
	for face := range r.Faces() {
		if face != cameBy {
			r.Tell(face, message)
		}
	}
}
