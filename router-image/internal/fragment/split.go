// Package fragment fits packets to their links: NDNLPv2 fragments on datagram links, and
// frames back to back on streams. It has no clock and does no I/O.
package fragment

import "ndnlab/router-image/ndn"

// MinMTU is the least MTU: every link header at once takes half of it.
const MinMTU = 256

// lengthGrowth is how much a fragment's two length fields can widen with its payload.
const lengthGrowth = 4

// Splitter cuts packets up for one face. The zero value is ready for use. Keep it as long
// as the face: the receiver tells packets apart by its sequence numbers.
type Splitter struct {
	sequence     uint64 // the last used; ndnd takes 0 for an empty buffer
	whole, frame []byte
}

// Split emits p as one frame if that has at most mtu bytes, and otherwise as fragments that
// do. An mtu below MinMTU counts as MinMTU. A frame is valid only until emit returns.
//
// Every fragment has all link headers, since ndnd keeps those of the last to arrive.
func (s *Splitter) Split(p *ndn.Packet, mtu int, emit func(frame []byte)) {
	mtu = max(mtu, MinMTU)
	if p.Size() <= mtu || p.Kind == ndn.KindFragment {
		s.frame = p.AppendWire(s.frame[:0])
		emit(s.frame)
		return
	}
	bare := ndn.Packet{Kind: p.Kind, Interest: p.Interest, Data: p.Data}
	if p.Kind == ndn.KindNack {
		bare.Kind = ndn.KindInterest
	}
	s.whole = bare.AppendWire(s.whole[:0])

	f := ndn.Fragment{Nack: p.Kind == ndn.KindNack, Payload: s.whole[:1]}
	piece := ndn.Packet{Kind: ndn.KindFragment, Fragment: &f, Header: p.Header}
	room := mtu - (piece.Size() - 1) - lengthGrowth
	f.Count = uint64((len(s.whole) + room - 1) / room)
	for rest := s.whole; len(rest) > 0; f.Index++ {
		s.sequence++
		n := min(room, len(rest))
		f.Sequence, f.Payload, rest = s.sequence, rest[:n], rest[n:]
		s.frame = piece.AppendWire(s.frame[:0])
		emit(s.frame)
	}
}
