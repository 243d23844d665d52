package forwarder

import (
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

// nextHop is the router that an Interest is bound for, and the face that it leaves by. The
// router is this one if it has the name by a route of its own, or by its producer.
type nextHop struct{ router, face int }

var noNextHop = nextHop{netmap.None, netmap.None}

// mostHandovers is the leg from which an Interest is no longer steered to another source,
// so that two routers with outdated announcements cannot pass it to and fro.
const mostHandovers = 4

// search is an Interest that needs a next hop.
type search struct {
	*Forwarder
	from      int
	packet    *ndn.Packet
	name      ndn.Name
	replayed  bool
	localOnly bool
}

// replayNextHop may steer the Interest. It searches only if routes were added, as the FIB
// alone is faster.
func (f *Forwarder) replayNextHop(from int, in *scheme.Interest, p *ndn.Packet) nextHop {
	router := in.Target
	if router == scheme.ToProducer {
		if f.addedRoutes {
			q := search{Forwarder: f, from: from, packet: p, name: in.Name, replayed: true}
			s := f.sourcesOf(p.Interest.Name)
			return q.handOver(in, s, q.among(s))
		}
		router = f.fib.Origin(in.Name)
		if router == f.id {
			return nextHop{router, ProducerFace}
		}
	}
	return nextHop{router, f.nextFace(router)}
}

// appNextHop may steer the Interest, unless that is confined.
func (f *Forwarder) appNextHop(from int, in *scheme.Interest, p *ndn.Packet, a *appInterest) nextHop {
	if in.Target != scheme.ToProducer {
		return nextHop{in.Target, f.nextFace(in.Target)}
	}
	q := search{Forwarder: f, from: from, packet: p, name: in.Name, localOnly: a.localOnly}
	s, to := q.byHintOrName()
	if a.confined() {
		return to
	}
	return q.handOver(in, s, to)
}

// byHintOrName follows the first hint that leads anywhere, or else the name.
func (q *search) byHintOrName() (*sources, nextHop) {
	byName := q.sourcesOf(q.packet.Interest.Name)
	named := q.among(byName)
	for _, hint := range hintsOf(&q.packet.Interest) {
		byHint := q.sourcesOf(hint)
		hinted := q.among(byHint)
		if hinted == noNextHop {
			continue
		}
		// At the hint's origin the name decides, but only among this router's own faces:
		// the hint stays in the Interest, and would bring it back from any other router.
		if hinted.face >= 0 || named == noNextHop || named.face >= 0 {
			return byHint, hinted
		}
		break
	}
	return byName, named
}

// handOver steers an Interest to another router if this router's own source is the one
// that asks. The neighbours would route it straight back otherwise.
func (q *search) handOver(in *scheme.Interest, s *sources, to nextHop) nextHop {
	if to == noNextHop || to.router == q.id || !q.hasOwn(s) {
		return to
	}
	if q.packet.Header.Leg >= mostHandovers {
		return noNextHop
	}
	in.Target = to.router
	return to
}

func (q *search) among(s *sources) nextHop {
	if s == nil {
		return noNextHop
	}
	for _, r := range s.own {
		if q.isOpen(r.Face) && q.mayLeaveBy(r.Face) {
			return nextHop{q.id, r.Face}
		}
	}
	if s.produced {
		return nextHop{q.id, ProducerFace}
	}
	router := q.nearest(s)
	// A replay takes the same way whether or not there are guests, and a handover is a new leg.
	if face := q.nextFace(router); face != netmap.None && !q.localOnly && (q.replayed || q.hasOwn(s) || q.mayLeaveBy(face)) {
		return nextHop{router, face}
	}
	return noNextHop
}

func (q *search) mayLeaveBy(face int) bool {
	switch {
	case q.localOnly && !q.isLocal(face):
		return false
	case face == q.from:
		return face >= 0 && q.packet.Header.Flags.Has(ndn.Steered) // a detour may end by turning back
	case face >= 0:
		return true
	}
	// A detour may have brought the guest's own Interest back here.
	for _, w := range waitersOf(q.pit.live(q.now, q.name), face) {
		if w.nonce == q.packet.Interest.Nonce {
			return false
		}
	}
	return true
}
