package forwarder

import (
	"math"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// accountingFlags pass from an Interest to its answer.
const accountingFlags = ndn.Measured | ndn.Control

func (f *Forwarder) onInterest(face int, p *ndn.Packet) {
	if !p.Interest.HasNonce {
		p.Interest.Nonce, p.Interest.HasNonce = f.newNonce(), true
	}
	if p.Interest.HasHopLimit {
		if p.Interest.HopLimit == 0 {
			f.meter.OverHopLimit++
			return
		}
		p.Interest.HopLimit--
	}
	if f.hasLooped(face, p) {
		f.meter.Duplicates++
		f.refuse(face, p, ndn.NackDuplicate)
		return
	}

	in := &f.interest
	f.describe(in, face, p)
	if f.hooks.interest != nil {
		f.hooks.interest.OnInterest(in)
	}
	if data := f.lookUp(in, p); data != nil {
		f.serve(face, in, p, data)
		return
	}
	if f.hooks.miss != nil {
		f.hooks.miss.OnMiss(in)
	}
	if joined := f.pend(face, in, p); joined && f.hooks.join != nil {
		f.hooks.join.OnJoin(in)
	}
}

// hasLooped reports whether this very Interest has been here before on this leg.
func (f *Forwarder) hasLooped(face int, p *ndn.Packet) bool {
	if f.floods(p) {
		return f.seen.testAndAdd(f.now, p)
	}
	for e := f.pit.live(f.now, p.Interest.Name); e != nil; e = e.next {
		for i := range e.waiters {
			w := &e.waiters[i]
			if w.nonce == p.Interest.Nonce && w.leg == p.Header.Leg && w.target == targetOf(&p.Header) && w.face != face {
				// Copies that were sent over equal paths meet again without any loop.
				return f.strategy != Fastest || !f.isDownstream(face, p)
			}
		}
	}
	return false
}

// describe fills in the scheme's view of an Interest.
func (f *Forwarder) describe(in *scheme.Interest, face int, p *ndn.Packet) {
	h := &p.Header
	// Field by field: a literal would be built on the stack and then copied.
	in.Name, in.Hops, in.Fields, in.Target = p.Interest.Name, int(h.Hops), h.Fields, targetOf(h)
	in.Local, in.Retry, in.Fetch = face == ConsumerFace, h.Flags.Has(ndn.Retry), h.Flags.Has(ndn.Control)
	in.Solo, in.Retrace, in.Skip, in.Arrived = h.Flags.Has(ndn.Solo), h.Flags.Has(ndn.Retrace), false, false
	f.arrive(in)
}

func (f *Forwarder) arrive(in *scheme.Interest) {
	if in.Target == f.id {
		in.Target, in.Arrived = scheme.ToProducer, true
	}
}

func targetOf(h *ndn.Header) int {
	if h.Flags.Has(ndn.Steered) {
		return int(h.Target)
	}
	return scheme.ToProducer
}

func setTarget(h *ndn.Header, target int) {
	if target != scheme.ToProducer {
		h.Flags |= ndn.Steered
		h.Target = int32(target)
	}
}

func asked(in *scheme.Interest) scheme.Asked {
	return scheme.Asked{Hops: in.Hops, Fields: in.Fields, Arrived: in.Arrived}
}

func (f *Forwarder) lookUp(in *scheme.Interest, p *ndn.Packet) *ndn.Data {
	if f.store.Capacity() == 0 {
		return nil
	}
	counts := p.Header.Flags&(ndn.Measured|ndn.Retry) == ndn.Measured
	if in.Skip {
		if counts {
			f.meter.Skipped++
			if f.store.CouldAnswer(f.now, &p.Interest) {
				f.meter.SkipErrors++
			}
		}
		return nil
	}
	data := f.store.Lookup(f.now, &p.Interest)
	if counts {
		f.meter.Lookups++
		if data != nil {
			f.meter.StoreHits++
		}
	}
	return data
}

// serve answers an Interest from the store, turning p into the Data.
func (f *Forwarder) serve(face int, in *scheme.Interest, p *ndn.Packet, data *ndn.Data) {
	f.meter.Served++
	h := &p.Header
	*h = ndn.Header{
		PitToken: h.PitToken, Leg: h.Leg, Flags: h.Flags&accountingFlags | ndn.FromCache,
		Source: int32(f.id), Cause: p.Interest.Nonce,
	}
	if f.hooks.serve != nil {
		f.reply = scheme.Reply{Data: data, Asked: asked(in)}
		f.hooks.serve.OnServe(&f.reply)
		h.Fields = f.reply.Fields
	}
	p.Kind, p.Data, p.Interest = ndn.KindData, data, ndn.Interest{}
	f.send(face, p)
}

// pend makes the face wait for the Data, and forwards the Interest unless one that went
// the same way is still young. It reports whether the Interest joined such a one.
func (f *Forwarder) pend(face int, in *scheme.Interest, p *ndn.Packet) (joined bool) {
	h := &p.Header
	var w waiter
	w.face, w.nonce, w.token = face, p.Interest.Nonce, h.PitToken
	w.leg, w.target, w.flags = h.Leg, targetOf(h), h.Flags&accountingFlags
	f.arrive(in)
	w.asked.Hops, w.asked.Fields, w.asked.Arrived = in.Hops, in.Fields, in.Arrived
	origin, reachable := f.destination(in)
	if !reachable || h.Leg == math.MaxUint8 {
		f.meter.NoRoute++
		f.refuse(face, p, ndn.NackNoRoute)
		return false
	}
	if p.Interest.HasHopLimit && p.Interest.HopLimit == 0 && origin != f.id {
		f.meter.OverHopLimit++
		return false
	}

	// Two floods that joined each other could each cut the other off from the Data.
	private := f.strategy == Flood && !in.Fetch && !in.Local
	first := f.pit.live(f.now, in.Name)
	leg := h.Leg
	if in.Target != w.target {
		leg++
	}
	var e *entry
	if !in.Solo && !private {
		e = joinable(first, in, &p.Interest, leg)
	}
	lifetime := p.Interest.EffectiveLifetime()
	switch {
	case e != nil:
		joined = f.now-e.sentAt < lifetime/2
	case f.pit.count < maxPending:
		e = f.pit.add(f.now, first, &p.Interest)
		e.target, e.leg, e.retrace, e.private = in.Target, leg, in.Retrace, private
	default:
		f.meter.PITFull++
		f.refuse(face, p, ndn.NackCongestion)
		return false
	}
	f.pit.wait(e, &w, f.now, lifetime)
	if !joined {
		e.sentAt, e.nonce = f.now, p.Interest.Nonce
		applyEdits(h, in, e.leg)
		f.forward(e, origin, face, p)
	}
	return joined
}

// joinable finds an entry to wait at. Joining only the same target on the same or a
// later leg means that no Interest can end up waiting for itself, however it is steered.
func joinable(first *entry, in *scheme.Interest, interest *ndn.Interest, leg uint8) *entry {
	for e := first; e != nil; e = e.next {
		if e.target == in.Target && e.leg >= leg && !e.private && e.retrace == in.Retrace &&
			e.canBePrefix == interest.CanBePrefix && e.mustBeFresh == interest.MustBeFresh {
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
