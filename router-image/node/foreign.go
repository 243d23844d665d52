package node

import (
	"slices"

	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
)

// Ndnd stands where a scheme's name does, for a router that is the stock ndnd forwarder.
const Ndnd = "ndnd"

// IsForeign reports whether the router is other software than ours. Its node then holds
// only the consumer and the producer.
func (c Caching) IsForeign() bool { return c.Scheme.Name == Ndnd }

// HasForeign reports whether some router is foreign, and so strips our link headers.
func (c *Config) HasForeign() bool { return slices.ContainsFunc(c.Caching, Caching.IsForeign) }

// idleCaching is given to the forwarder of a foreign router's node, which gets no packets
// and only keeps the routes. LRU is also the one policy that ndnd has.
var idleCaching = Caching{Scheme: param.Choice{Name: "none"}, Policy: param.Choice{Name: "lru"}}

// foreignPeers tells, by face, which neighbours are foreign. It is nil if no router is.
func (f *Factory) foreignPeers(faces []netmap.Face) []bool {
	if !f.untraced {
		return nil
	}
	foreign := make([]bool, len(faces))
	for i, face := range faces {
		foreign[i] = f.config.Caching[face.Peer].IsForeign()
	}
	return foreign
}

// toForeign hands the engine a packet of the consumer or producer.
func (n *Node) toForeign(face int, p *ndn.Packet) {
	if face == forwarder.ConsumerFace {
		n.foreign.FromConsumer++
	} else {
		n.foreign.FromProducer++
	}
	if n.Stopped() {
		n.foreign.WhileStopped++
		return
	}
	p.Header = forwarder.PublicHeader(&p.Header)
	n.out.Send(face, p)
}

// fromForeign takes the foreign router's packet for the consumer or producer.
func (n *Node) fromForeign(face int, p *ndn.Packet) {
	switch {
	case n.Stopped():
		n.foreign.WhileStopped++
		return
	case face == forwarder.ConsumerFace && n.consumer != nil:
		n.foreign.ToConsumer++
	case face == forwarder.ProducerFace && n.producer != nil:
		n.foreign.ToProducer++
	default:
		return
	}
	p.Header = forwarder.PublicHeader(&p.Header)
	n.access.put(n.now, face, false, p)
}
