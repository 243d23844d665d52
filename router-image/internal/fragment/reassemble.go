package fragment

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"ndnlab/router-image/ndn"
)

// The limits of a Reassembler. With ndn.MaxPacketSize they hold it below 500 KB.
const (
	maxPartials  = 32              // packets in progress; one more abandons the oldest
	maxFragments = 400             // of one packet
	timeout      = 5 * time.Second // the largest packet takes 3.7 s on the slowest link
)

const typeLpPacket = 100

// Reassembler joins the fragments that arrive on one face. The zero value is ready for use.
type Reassembler struct {
	partials []*partial // oldest first
	dropped  uint64
}

// partial is a packet of which some fragments have arrived.
type partial struct {
	first, count uint64 // the sequence number of fragment 0, and the number of fragments
	began        time.Duration
	refused      bool // it is counted as dropped, and stays to absorb its other fragments

	header  ndn.Header
	nack    bool
	pieces  []piece // by index
	payload []byte  // in order of arrival
}

// piece locates a fragment in its partial's payload.
type piece struct{ index, start, end uint16 }

// Dropped counts the packets that were abandoned, too large or undecodable. One that is
// out of time counts from the next Add on; so does a repeated fragment of a finished one.
func (r *Reassembler) Dropped() uint64 { return r.dropped }

// Add takes p, a KindFragment. If it completes a packet, p becomes that packet, with the
// link headers of its first fragment.
func (r *Reassembler) Add(now time.Duration, d *ndn.Decoder, p *ndn.Packet) (whole bool) {
	for len(r.partials) > 0 && now-r.partials[0].began > timeout {
		r.abandonOldest()
	}
	at := r.place(now, p.Fragment)
	part := r.partials[at]
	if part.refused {
		return false
	}
	if !part.add(p) {
		*part = partial{first: part.first, began: part.began, refused: true}
		r.dropped++
		return false
	}
	if uint64(len(part.pieces)) < part.count {
		return false
	}
	r.partials = slices.Delete(r.partials, at, at+1)
	joined, ok := part.join(d)
	if !ok {
		r.dropped++
		return false
	}
	*p = joined
	return true
}

// place returns the index of the packet that f belongs to, which it begins if need be.
func (r *Reassembler) place(now time.Duration, f *ndn.Fragment) int {
	first := f.Sequence - f.Index // wraps as the sender's numbers do
	if at := slices.IndexFunc(r.partials, func(part *partial) bool { return part.first == first }); at >= 0 {
		return at
	}
	if len(r.partials) == maxPartials {
		r.abandonOldest()
	}
	r.partials = append(r.partials, &partial{first: first, count: f.Count, began: now})
	return len(r.partials) - 1
}

func (r *Reassembler) abandonOldest() {
	if !r.partials[0].refused {
		r.dropped++
	}
	r.partials = slices.Delete(r.partials, 0, 1)
}

// add reports false if the fragment breaks a limit or contradicts an earlier one.
func (part *partial) add(p *ndn.Packet) bool {
	f := p.Fragment
	if f.Count != part.count || f.Count > maxFragments || f.Index >= f.Count {
		return false
	}
	index := uint16(f.Index)
	at, repeated := slices.BinarySearchFunc(part.pieces, index, func(have piece, index uint16) int { return cmp.Compare(have.index, index) })
	if repeated {
		return bytes.Equal(f.Payload, part.payload[part.pieces[at].start:part.pieces[at].end])
	}
	start, end := len(part.payload), len(part.payload)+len(f.Payload)
	if end > ndn.MaxPacketSize {
		return false
	}
	if index == 0 {
		part.header, part.nack = p.Header, f.Nack
	}
	part.pieces = slices.Insert(part.pieces, at, piece{index, uint16(start), uint16(end)})
	part.payload = append(part.payload, f.Payload...)
	return true
}

func (part *partial) join(d *ndn.Decoder) (p ndn.Packet, ok bool) {
	wire := make([]byte, 0, len(part.payload))
	for _, piece := range part.pieces {
		wire = append(wire, part.payload[piece.start:piece.end]...)
	}
	if d.Decode(wire, &p) != nil || wire[0] == typeLpPacket || part.nack && p.Kind != ndn.KindInterest {
		return p, false
	}
	p.Header = part.header
	if p.Kind == ndn.KindInterest {
		p.Header.Source, p.Header.Cause = 0, 0 // as in an Interest that came whole
	}
	if part.nack {
		p.Kind = ndn.KindNack
	}
	return p, true
}
