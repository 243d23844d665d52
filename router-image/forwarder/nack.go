package forwarder

import (
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/store"
)

// refuse sends an Interest back as a Nack, turning p into it.
func (f *Forwarder) refuse(face int, p *ndn.Packet, reason ndn.NackReason) {
	// ndnd would take a Nack for the Interest inside it.
	if face == schemeFace || f.isForeign(face) {
		return
	}
	h := &p.Header
	*h = ndn.Header{NackReason: reason, PitToken: h.PitToken, Leg: h.Leg, Target: h.Target, Flags: h.Flags & (accountingFlags | ndn.Steered)}
	p.Kind = ndn.KindNack
	f.send(face, p)
}

func (f *Forwarder) refuseDuplicate(face int, p *ndn.Packet) {
	f.meter.Duplicates++
	f.refuse(face, p, ndn.NackDuplicate)
}

func (f *Forwarder) refuseNoRoute(face int, p *ndn.Packet) {
	f.meter.NoRoute++
	f.refuse(face, p, ndn.NackNoRoute)
}

func (f *Forwarder) refuseFull(face int, p *ndn.Packet) {
	f.meter.PITFull++
	f.refuse(face, p, ndn.NackCongestion)
}

// onNack passes a Nack down once every face that was asked has sent one.
func (f *Forwarder) onNack(face int, stranger bool, p *ndn.Packet) {
	name, digest := store.SplitDigest(p.Interest.Name)
	e := f.pit.live(f.now, name)
	for e != nil && (e.digest() != digest || !e.isRefusedBy(face, stranger, p)) {
		e = e.next
	}
	if e == nil {
		return
	}
	if e.unanswered--; e.unanswered <= 0 {
		f.giveUp(e, p, p.Header.NackReason)
	}
}

// isRefusedBy reports whether a Nack answers what the entry last sent. A stranger's has no
// leg or target to tell by.
func (e *entry) isRefusedBy(face int, stranger bool, p *ndn.Packet) bool {
	switch {
	case e.nonce != p.Interest.Nonce:
		return false
	case stranger:
		return e.upstream == face || e.upstream == severalLinks && face >= 0
	}
	return !isGuest(e.upstream) && e.leg == p.Header.Leg && e.target == targetOf(&p.Header)
}

// giveUp drops an entry and tells all who waited at it.
func (f *Forwarder) giveUp(e *entry, p *ndn.Packet, reason ndn.NackReason) {
	f.pit.abandoned++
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
