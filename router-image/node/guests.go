package node

import "ndnlab/router-image/forwarder"

// OpenGuest makes a forwarder.GuestFace usable. A local guest runs on the router's own host.
func (n *Node) OpenGuest(face int, local bool) { n.forwarder.OpenGuest(face, local) }

// CloseGuest forgets a guest and all that it waited for.
func (n *Node) CloseGuest(face int) { n.forwarder.CloseGuest(face) }

// SetRoutes replaces the routes that the router has besides those to the run's producers.
// They outlast a stop.
func (n *Node) SetRoutes(own []forwarder.Route, announced []forwarder.Announced) {
	n.forwarder.SetRoutes(own, announced)
}

// NextHops returns the whole FIB as faces, under the present routes.
func (n *Node) NextHops() []forwarder.Route { return n.forwarder.NextHops() }

// RoutesVersion changes when the routes between routers do.
func (n *Node) RoutesVersion() int { return n.net.Version() }

// Totals counts all traffic since the node was made.
func (n *Node) Totals() forwarder.Totals {
	totals := n.forwarder.Totals()
	if n.foreign != nil && n.foreign.WhileStopped > 0 {
		totals.Drops["while_stopped"] = n.foreign.WhileStopped
	}
	return totals
}
