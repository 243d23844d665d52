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

// chooseNextHop may steer the Interest. v is nil for a replayed one.
func (f *Forwarder) chooseNextHop(from int, in *scheme.Interest, p *ndn.Packet, v *appInterest) nextHop {
	router := in.Target
	if router == scheme.ToProducer {
		if v != nil || f.addedRoutes {
			return f.searchNextHop(from, in, p, v)
		}
		if router = f.fib.Origin(in.Name); router == f.id {
			return nextHop{router, ProducerFace}
		}
	}
	return nextHop{router, f.nextFace(router)}
}

func (f *Forwarder) searchNextHop(from int, in *scheme.Interest, p *ndn.Packet, v *appInterest) nextHop {
	q := search{Forwarder: f, from: from, packet: p, name: in.Name, replayed: v == nil, localOnly: v != nil && v.localOnly}
	byName := f.sourcesOf(p.Interest.Name)
	s, to := byName, q.among(byName)
	for _, hint := range v.hintsOf(&p.Interest) {
		byHint := f.sourcesOf(hint)
		hinted := q.among(byHint)
		if hinted == noNextHop {
			continue
		}
		// At the hint's origin the name decides, but only among this router's own faces:
		// the hint stays in the Interest, and would bring it back from any other router.
		if hinted.face >= 0 || to == noNextHop || to.face >= 0 {
			s, to = byHint, hinted
		}
		break
	}
	// If this router's own source is the one that asks, the neighbours would route the
	// Interest straight back.
	if to != noNextHop && to.router != f.id && f.hasOwn(s) && !v.confined() {
		if p.Header.Leg >= mostHandovers {
			return noNextHop
		}
		in.Target = to.router
	}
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
