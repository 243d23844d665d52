package forwarder

import "ndnlab/router-image/ndn"

// refuse sends an Interest back as a Nack, turning p into it.
func (f *Forwarder) refuse(face int, p *ndn.Packet, reason ndn.NackReason) {
	if face == schemeFace {
		return
	}
	h := &p.Header
	*h = ndn.Header{NackReason: reason, PitToken: h.PitToken, Leg: h.Leg, Target: h.Target, Flags: h.Flags & (accountingFlags | ndn.Steered)}
	p.Kind = ndn.KindNack
	f.send(face, p)
}

// onNack passes a Nack down once every face that was asked has sent one.
func (f *Forwarder) onNack(p *ndn.Packet) {
	e := f.pit.live(f.now, p.Interest.Name)
	for e != nil && (e.nonce != p.Interest.Nonce || e.leg != p.Header.Leg || e.target != targetOf(&p.Header)) {
		e = e.next
	}
	if e == nil {
		return
	}
	if e.unanswered--; e.unanswered <= 0 {
		f.giveUp(e, p, p.Header.NackReason)
	}
}

// giveUp drops an entry and tells all who waited at it.
func (f *Forwarder) giveUp(e *entry, p *ndn.Packet, reason ndn.NackReason) {
	f.pit.unlink(f.now, e)
	for i := range e.waiters {
		w := &e.waiters[i]
		p.Interest.Nonce = w.nonce
		p.Header = ndn.Header{PitToken: w.token, Leg: w.leg, Flags: w.flags}
		setTarget(&p.Header, w.target)
		f.refuse(w.face, p, reason)
	}
	f.pit.release(e)
}
