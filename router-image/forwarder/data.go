package forwarder

import (
	"slices"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

func (f *Forwarder) onData(face int, p *ndn.Packet) {
	h := &p.Header
	f.matched = f.pit.take(f.now, p.Data, h.Leg, f.matched[:0])
	pushed := h.Flags.Has(ndn.Pushed)
	if len(f.matched) == 0 && !pushed {
		f.meter.Unsolicited++
		return
	}

	d := &f.delivery
	d.Data, d.Source, d.Hops, d.Face, d.Fields = p.Data, int(h.Source), int(h.Hops), linkOrNone(face), h.Fields
	d.FromProducer, d.Pushed, d.Wanted, d.Asked = h.Flags.Has(ndn.FromProducer), pushed, len(f.matched) > 0, scheme.Asked{}
	if d.Wanted {
		d.Asked = f.matched[0].waiters[0].asked
	}
	if face == ProducerFace && f.hooks.serve != nil {
		f.reply = scheme.Reply{Data: p.Data, FromProducer: true, Asked: d.Asked}
		f.hooks.serve.OnServe(&f.reply)
		d.Fields = f.reply.Fields
	}
	if f.hooks.Admit(d) && !h.NoCache {
		f.store.Insert(f.now, p.Data)
	}
	if f.hooks.delivered != nil {
		f.hooks.delivered.OnDelivered(d)
	}
	h.Fields = d.Fields

	f.answered = f.answered[:0]
	for _, e := range f.matched {
		// Pushed Data, or that of a detour, may come by a face that was not asked.
		if slices.Contains(e.probed, face) && e.routes == f.net.Version() {
			f.fastest.won(e.name, face)
		}
		f.satisfy(e, face, p)
		f.pit.release(e)
	}
}

// satisfy sends Data that came by one face to all who wait at an entry.
func (f *Forwarder) satisfy(e *entry, from int, p *ndn.Packet) {
	h := &p.Header
	for i := range e.waiters {
		w := &e.waiters[i]
		if w.face == schemeFace {
			continue
		}
		if !e.retrace {
			// One Data answers all of a neighbour's entries.
			if answeredOnTheWay(w, from, h) || slices.Contains(f.answered, w.face) {
				continue
			}
			f.answered = append(f.answered, w.face)
		}
		h.PitToken, h.Leg = w.token, w.leg
		h.Flags = h.Flags&(ndn.FromCache|ndn.FromProducer) | w.flags
		f.send(w.face, p)
	}
}

// answeredOnTheWay reports whether a waiter is a detour that turned back here, so that
// the Data has just passed the neighbour's entry for its earlier leg. Data from that
// neighbour's store has not.
func answeredOnTheWay(w *waiter, from int, h *ndn.Header) bool {
	return w.face == from && w.nonce == h.Cause && !w.shared && h.Hops > 1
}
