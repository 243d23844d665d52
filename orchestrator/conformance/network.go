package conformance

import (
	"testing"
	"time"

	"ndnlab/router-image/agenda"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/node"
)

const linkDelay = time.Millisecond

// network drives nodes as a lab that stays up does: with guests, and with no workload or
// end. Every packet goes through the wire codec.
type network struct {
	t       *testing.T
	factory *node.Factory
	nodes   []*node.Node
	now     time.Duration
	due     agenda.Queue[time.Duration, func()]
	decoder ndn.Decoder

	outside   map[port]func(*ndn.Packet) // what is behind the faces that are not links
	routes    map[int][]forwarder.Route  // by router
	announced []forwarder.Announced
}

// port is one face of one router.
type port struct{ router, face int }

func newNetwork(t *testing.T, c *node.Config) *network {
	factory, err := node.Prepare(c)
	if err != nil {
		t.Fatal(err)
	}
	n := &network{t: t, factory: factory, outside: map[port]func(*ndn.Packet){}, routes: map[int][]forwarder.Route{}}
	for router := range c.Network.Routers {
		n.nodes = append(n.nodes, factory.Node(router, output{n, router}))
	}
	return n
}

type output struct {
	*network
	router int
}

func (o output) Send(face int, p *ndn.Packet) {
	if face >= 0 {
		link := o.factory.Map().Faces(o.router)[face]
		o.put(port{link.Peer, link.PeerFace}, p)
		return
	}
	arrived := o.throughCodec(p)
	o.due.Push(o.now, func() { o.outside[port{o.router, face}](arrived) })
}

func (n *network) throughCodec(p *ndn.Packet) *ndn.Packet {
	decoded := new(ndn.Packet)
	if err := n.decoder.Decode(p.AppendWire(nil), decoded); err != nil {
		n.t.Fatalf("a packet of %d bytes does not decode: %v", p.Size(), err)
	}
	return decoded
}

// put sends a packet to a router.
func (n *network) put(to port, p *ndn.Packet) {
	arrived := n.throughCodec(p)
	n.due.Push(n.now+linkDelay, func() { n.nodes[to.router].Receive(n.now, to.face, arrived) })
}

// attach starts an application at a router.
func (n *network) attach(router int, receive func(*ndn.Packet)) port {
	at := port{router, forwarder.GuestFace(len(n.outside))}
	n.outside[at] = receive
	n.nodes[router].OpenGuest(at.face, true)
	return at
}

func (n *network) register(at port, prefix ndn.Name) {
	n.routes[at.router] = append(n.routes[at.router], forwarder.Route{Prefix: prefix, Face: at.face})
	n.announced = append(n.announced, forwarder.Announced{Prefix: prefix, Router: at.router})
	for router, each := range n.nodes {
		each.SetRoutes(n.routes[router], n.announced)
	}
}

func (n *network) runFor(d time.Duration) {
	for end := n.now + d; ; {
		next := node.Never
		if n.due.Len() > 0 {
			next = n.due.First()
		}
		var sleeper *node.Node
		for _, each := range n.nodes {
			if wake := each.NextWake(); wake < next {
				next, sleeper = wake, each
			}
		}
		if n.now = min(max(next, n.now), end); next > end {
			return
		}
		if sleeper != nil {
			sleeper.Wake(n.now)
		} else {
			_, happen := n.due.Pop()
			happen()
		}
	}
}
