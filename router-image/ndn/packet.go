// Package ndn holds NDN packets (format v0.3 inside NDNLPv2) and their wire codec.
//
// Packets are plain values, so the simulator passes them between routers without
// encoding them, and Packet.Size tells what they would weigh on a link.
package ndn

import "time"

// MaxPacketSize is the largest Interest or Data that NDN allows, in bytes.
const MaxPacketSize = 8800

// MaxFrameSize is room enough for the largest packet with all its link headers.
const MaxFrameSize = MaxPacketSize + 160

// DefaultLifetime applies to an Interest that states none.
const DefaultLifetime = 4 * time.Second

// Kind says what a Packet carries.
type Kind uint8

// The kinds of packet.
const (
	KindIdle     Kind = iota // a link frame with no payload
	KindInterest             // Packet.Interest is set
	KindData                 // Packet.Data is set
	KindNack                 // Packet.Interest and Header.NackReason are set
	KindFragment             // Packet.Fragment is set
)

// Packet is one frame on a link. Copying it is cheap, and a copy may be changed
// freely except through its pointers.
type Packet struct {
	Interest Interest
	Data     *Data
	Fragment *Fragment
	Header   Header
	Kind     Kind
}

// Name returns the name of the Interest or Data in the packet.
func (p *Packet) Name() Name {
	if p.Kind == KindData {
		return p.Data.Name
	}
	return p.Interest.Name
}

// Fragment is one piece of a packet that was too large for its link.
type Fragment struct {
	Sequence uint64 // less Index, it is the same for all pieces of a packet
	Index    uint64
	Count    uint64 // at least 2
	Nack     bool   // the whole packet is a Nack
	Payload  []byte
}

// Interest asks for Data by name.
type Interest struct {
	Name     Name
	Lifetime time.Duration // whole milliseconds; read it with EffectiveLifetime
	// Extra holds the elements that routers pass on unchanged. It is nil for most
	// Interests and is never modified.
	Extra       *InterestExtra
	Nonce       uint32
	HopLimit    uint8
	HasLifetime bool
	HasNonce    bool
	HasHopLimit bool
	CanBePrefix bool
	MustBeFresh bool
}

// EffectiveLifetime returns the stated lifetime, or the default if there is none.
func (i *Interest) EffectiveLifetime() time.Duration {
	if i.HasLifetime {
		return i.Lifetime
	}
	return DefaultLifetime
}

// InterestExtra is the rarely used part of an Interest.
type InterestExtra struct {
	ForwardingHint []Name

	hint       string    // the ForwardingHint element as it was received
	ignored    [7]string // non-critical elements, by the known element that they follow
	parameters string    // ApplicationParameters and all after it, the signature too
}

// Data is a named, signed piece of content. It is shared between routers and
// stores, so it is never modified once sent.
//
// One that was decoded, sealed or signed is always encoded as the same bytes, and so
// are its copies: to change a field, make a new literal. A literal gets a
// DigestSha256 signature each time it is encoded.
type Data struct {
	Name         Name
	Freshness    time.Duration // whole milliseconds; 0 means stale at once
	FinalBlockID Component     // empty if absent
	Content      []byte
	// Padding is a number of zero bytes that follow Content on the wire. It lets a
	// simulated producer make large packets without filling memory. Decoding gives 0.
	Padding int

	encoded *encoding // nil in a literal
}

// ContentSize returns the length of the content on the wire.
func (d *Data) ContentSize() int { return len(d.Content) + d.Padding }

// NackReason says why an Interest came back.
type NackReason uint8

// The reasons that NDNLPv2 defines.
const (
	NackNone       NackReason = 0
	NackCongestion NackReason = 50
	NackDuplicate  NackReason = 100
	NackNoRoute    NackReason = 150
)

// Fields are words that a caching scheme attaches to a packet. Their meaning is the
// scheme's own.
type Fields [4]uint32

// Flags are the marks in ndnlab's link header.
type Flags uint16

// The flags of a Header.
const (
	Measured     Flags = 1 << iota // belongs to a request after the warm-up
	Retry                          // a consumer's second or later try
	Control                        // a scheme's coordination, not a consumer's traffic
	FromCache                      // Data served by the store of router Source
	FromProducer                   // Data served by the producer at router Source
	Steered                        // bound for router Target, not for the name's producer
	Retrace                        // the Data must come back along every leg of a detour
	Solo                           // never joins another pending Interest
	Message                        // Data addressed to a scheme, not to a pending Interest
	Pushed                         // Data that no Interest asked for
)

// Has reports whether any of the given flags is set.
func (f Flags) Has(flags Flags) bool { return f&flags != 0 }

// Header is the NDNLPv2 header of a packet. All from Fields on travel in private
// fields that other NDN software ignores, and are zero in its packets.
type Header struct {
	PitToken   string
	NackReason NackReason
	NoCache    bool
	Congested  bool

	Fields Fields
	Target int32  // a router's index, if Steered
	Source int32  // a router's index, if FromCache, FromProducer or Message
	Cause  uint32 // on Data: the nonce of the Interest that the source answered
	Hops   uint16 // links crossed since the consumer (Interest) or the source (Data)
	Flags  Flags
	Leg    uint8 // how often the Interest has changed its destination
}
