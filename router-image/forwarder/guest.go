package forwarder

import (
	"slices"

	"ndnlab/router-image/ndn"
)

// firstGuest is the face of guest 0. Further ones count down from it.
const firstGuest = schemeFace - 1

// GuestFace returns the face of a guest: an application, or a forwarder outside the lab.
// Guests are numbered from 0, and no number is used twice.
func GuestFace(n int) int { return firstGuest - n }

// GuestNumber is the inverse of GuestFace. It reports false for any other face.
func GuestNumber(face int) (n int, ok bool) { return firstGuest - face, isGuest(face) }

func isGuest(face int) bool { return face <= firstGuest }

// OpenGuest makes a guest's face usable, across stops too. A local guest runs on the
// router's own host.
func (f *Forwarder) OpenGuest(face int, local bool) {
	if isGuest(face) {
		f.guests[face] = local
	}
}

// CloseGuest forgets a guest and all that it waited for. Routes to it no longer count.
func (f *Forwarder) CloseGuest(face int) {
	if isGuest(face) {
		delete(f.guests, face)
		f.pit.withdrawAll(max(f.now, f.pit.changedAt), face)
	}
}

func (f *Forwarder) isLocal(face int) bool { return face < 0 && (!isGuest(face) || f.guests[face]) }

// isForeign reports whether a face is a link to a router that is other software.
func (f *Forwarder) isForeign(face int) bool {
	return face >= 0 && f.foreign != nil && f.foreign[face]
}

// PublicHeader returns what other NDN software may be told of a header, and trusted with.
func PublicHeader(h *ndn.Header) ndn.Header {
	return ndn.Header{PitToken: h.PitToken, NackReason: h.NackReason, NoCache: h.NoCache, Congested: h.Congested}
}

// sendToGuest works on a copy, as the packet may go on to other faces.
func (f *Forwarder) sendToGuest(face int, p *ndn.Packet) {
	f.public = *p
	f.public.Header = PublicHeader(&p.Header)
	f.public.Header.NoCache = false // a producer's word to the routers
	f.out.Send(face, &f.public)
}

// adopt makes a guest's Data look like the producer's, and keeps of the entries that it
// matches those that it may satisfy.
func (f *Forwarder) adopt(face int, h *ndn.Header, matched []*entry) []*entry {
	asked := slices.IndexFunc(matched, func(e *entry) bool { return e.upstream == face })
	if asked < 0 {
		return matched[:0]
	}
	h.Flags, h.Source, h.Cause = ndn.FromProducer, int32(f.id), matched[asked].nonce
	// The routers of a detour count on the Data to answer its earlier legs here.
	return slices.DeleteFunc(matched, func(e *entry) bool { return e.upstream != face && !e.awaitsShortcut() })
}
