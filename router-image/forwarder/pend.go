package forwarder

import (
	"math"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

// pend makes the face wait for the Data, and forwards the Interest unless one that went
// the same way is still young. It reports whether the Interest joined such a one. v is nil
// for a replayed Interest.
func (f *Forwarder) pend(face int, in *scheme.Interest, p *ndn.Packet, v *appInterest) (joined bool) {
	h := &p.Header
	var w waiter
	w.face, w.nonce, w.token = face, p.Interest.Nonce, h.PitToken
	w.leg, w.target, w.flags = h.Leg, targetOf(h), h.Flags&accountingFlags
	f.arrive(in)
	w.asked.Hops, w.asked.Fields, w.asked.Arrived = in.Hops, in.Fields, in.Arrived
	to := f.chooseNextHop(face, in, p, v)
	if to.face == netmap.None || h.Leg == math.MaxUint8 {
		f.turnAway(face, p, v)
		return false
	}

	// Two floods that joined each other could each cut the other off from the Data.
	private := f.strategy == Flood && !in.Fetch && !in.Local
	leg := h.Leg
	if in.Target != w.target {
		leg++
	}
	lifetime := p.Interest.EffectiveLifetime()
	if v != nil {
		v.face, lifetime = to.face, min(lifetime, maxAppLifetime)
	}
	mayJoin := !in.Solo && !private
	first := f.pit.live(f.now, in.Name)
	var e *entry
	if first != nil && mayJoin {
		e = joinable(first, in, &p.Interest, v, leg)
	}
	full := v == nil && e == nil && f.pit.count-f.pit.appEntries >= maxPending
	if v != nil && (e == nil || e.waiterLike(&w) == nil) {
		ok, evicted := f.pit.makeRoom(f.now, face, in.Name)
		f.meter.PITFull += evicted
		full, first = !ok, f.pit.live(f.now, in.Name)
		if e != nil && len(e.waiters) == 0 {
			e = nil // it went to make the room
		}
	}
	switch {
	case full:
		f.meter.PITFull++
		f.refuse(face, p, ndn.NackCongestion)
		return false
	case e == nil:
		e = f.pit.add(f.now, first, &p.Interest, v)
		e.target, e.leg, e.retrace, e.private = in.Target, leg, in.Retrace, private
	case v == nil:
		joined = f.now-e.sentAt < lifetime/2
	default:
		joined = f.covers(e, face, p, lifetime)
	}
	f.pit.wait(e, &w, f.now, lifetime)
	if !joined {
		e.sentAt, e.nonce = f.now, p.Interest.Nonce
		if v != nil {
			e.app.upstreamExpiry = max(e.app.upstreamExpiry, f.now+lifetime)
		}
		applyEdits(h, in, e.leg)
		f.forward(e, to, face, p)
	}
	return joined
}

// turnAway drops an Interest that has no next hop, and counts why.
func (f *Forwarder) turnAway(face int, p *ndn.Packet, v *appInterest) {
	switch {
	case v == nil || !v.localOnly || f.sourcesOf(p.Interest.Name) == nil:
		f.meter.NoRoute++
	case v.scope == anywhere:
		f.meter.OverHopLimit++
		return
	default:
		f.meter.outOfScope++
	}
	f.refuse(face, p, ndn.NackNoRoute)
}

// joinable finds an entry to wait at. Joining only the same target on the same or a
// later leg means that no Interest can end up waiting for itself, however it is steered.
func joinable(first *entry, in *scheme.Interest, interest *ndn.Interest, v *appInterest, leg uint8) *entry {
	for e := first; e != nil; e = e.next {
		if e.target == in.Target && e.leg >= leg && !e.private && e.retrace == in.Retrace && e.selects(interest) &&
			(v == nil) == (e.app == nil) && (v == nil || v.variant == e.app.variant) {
			return e
		}
	}
	return nil
}

// applyEdits makes the header of the Interest as it leaves.
func applyEdits(h *ndn.Header, in *scheme.Interest, leg uint8) {
	hops, flags := h.Hops, h.Flags&(accountingFlags|ndn.Retry)
	*h = ndn.Header{}
	h.Fields, h.Hops, h.Leg, h.Flags = in.Fields, hops, leg, flags
	setTarget(h, in.Target)
	if in.Solo {
		h.Flags |= ndn.Solo
	}
	if in.Retrace {
		h.Flags |= ndn.Retrace
	}
}
