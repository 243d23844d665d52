package ndn

import (
	"bytes"
	"encoding/binary"

	"github.com/cespare/xxhash/v2"

	"ndnlab/router-image/internal/tlv"
)

// Decoder turns frames into packets. It remembers recent names, so keep one and reuse
// it. The zero value is ready for use, by one goroutine at a time.
type Decoder struct {
	names nameCache
}

// Decode overwrites p with the packet in frame, or with the zero Packet if the frame is
// malformed. Neither p nor the Decoder keeps a reference to frame.
func (d *Decoder) Decode(frame []byte, p *Packet) error {
	*p = Packet{}
	var err error
	if typ, start, end := tlv.ReadElement(frame); typ == typeLpPacket && end == len(frame) {
		err = d.decodeLink(frame[start:], p)
	} else {
		err = d.decodeNetwork(frame, p)
	}
	if err != nil {
		*p = Packet{}
	}
	return err
}

func (d *Decoder) decodeNetwork(element []byte, p *Packet) (err error) {
	typ, start, end := tlv.ReadElement(element)
	switch {
	case typ == 0:
		return errElement
	case end != len(element):
		return errTrailing
	case end > MaxPacketSize:
		return errTooLarge
	case typ == typeInterest:
		p.Kind = KindInterest
		return p.Interest.decode(element[start:], &d.names)
	case typ == typeData:
		p.Kind = KindData
		p.Data, err = decodeData(element, start, &d.names)
		return err
	}
	return errPacketType
}

// envelope is what an LpPacket says about its payload.
type envelope struct {
	sequence, index, count uint64
	hasSequence, nack      bool
	payload                []byte
}

func (d *Decoder) decodeLink(value []byte, p *Packet) error {
	e := envelope{count: 1}
	if err := e.decode(value, &p.Header); err != nil {
		return err
	}
	switch {
	case e.index >= e.count, e.count > 1 && (!e.hasSequence || e.payload == nil):
		return errFragment
	case len(e.payload) > MaxPacketSize:
		return errTooLarge
	case e.count > 1:
		p.Kind = KindFragment
		p.Fragment = &Fragment{e.sequence, e.index, e.count, e.nack, bytes.Clone(e.payload)}
		return nil
	case e.payload != nil:
		if err := d.decodeNetwork(e.payload, p); err != nil {
			return err
		}
	}
	if e.nack {
		if p.Kind != KindInterest {
			return errLinkValue
		}
		p.Kind = KindNack
	}
	if !p.mayBeData() {
		p.Header.Source, p.Header.Cause = 0, 0
	}
	return nil
}

func (e *envelope) decode(value []byte, h *Header) error {
	var previous uint32
	for len(value) > 0 {
		typ, start, end := tlv.ReadElement(value)
		switch {
		case typ == 0:
			return errElement
		case typ == typeFragment && end != len(value):
			return errLinkField
		case typ == typeFragment && start == end:
			return errWidth
		case typ == typeFragment:
			e.payload = value[start:]
			return nil
		case typ < previous, typ == previous && typ != typeAck:
			return errLinkField
		}
		if err := e.decodeHeader(typ, value[start:end], h); err != nil {
			return err
		}
		previous, value = typ, value[end:]
	}
	return nil
}

func (e *envelope) decodeHeader(typ uint32, value []byte, h *Header) error {
	var ok bool
	var n uint64
	switch typ {
	case typeSequence:
		e.sequence, _ = tlv.ReadInteger(value)
		e.hasSequence, ok = true, len(value) == 8
	case typeFragIndex:
		e.index, ok = tlv.ReadInteger(value)
	case typeFragCount:
		e.count, ok = tlv.ReadInteger(value)
	case typePitToken:
		if ok = len(value) >= 1 && len(value) <= maxTokenSize; ok {
			h.PitToken = string(value)
		}
	case typeNack:
		e.nack = true
		h.NackReason, ok = decodeNackReason(value)
	case typeCachePolicy:
		n, ok = readNested(value, typeCachePolicyType)
		h.NoCache, ok = true, ok && n == policyNoCache
	case typeCongestionMark:
		n, ok = tlv.ReadInteger(value)
		h.Congested = n != 0
	case typeTrace, typeSteering, typeFields:
		ok = h.decodePrivate(typ, value)
	default:
		if typ < 800 || typ > 959 || typ%4 != 0 {
			return errLinkField
		}
		return nil
	}
	if !ok {
		return errLinkValue
	}
	return nil
}

func (h *Header) decodePrivate(typ uint32, value []byte) bool {
	switch n := len(value); {
	case typ == typeTrace && (n == traceSize || n == dataTraceSize):
		h.Flags, h.Hops = Flags(binary.BigEndian.Uint16(value)), binary.BigEndian.Uint16(value[2:])
		if n == dataTraceSize {
			h.Source, h.Cause = int32(binary.BigEndian.Uint32(value[4:])), binary.BigEndian.Uint32(value[8:])
		}
	case typ == typeSteering && n == steeringSize:
		h.Target, h.Leg = int32(binary.BigEndian.Uint32(value)), value[4]
	case typ == typeFields && n%wordSize == 0 && n <= wordSize*len(h.Fields):
		for i := range n / wordSize {
			h.Fields[i] = binary.BigEndian.Uint32(value[wordSize*i:])
		}
	default:
		return false
	}
	return true
}

// decodeNackReason reads a reason that NDNLPv2 does not define as none.
func decodeNackReason(value []byte) (NackReason, bool) {
	n, ok := readNested(value, typeNackReason)
	switch n {
	case uint64(NackCongestion), uint64(NackDuplicate), uint64(NackNoRoute):
		return NackReason(n), true
	}
	return NackNone, ok || len(value) == 0
}

// readNested reads a value that consists of one integer element of the wanted type.
func readNested(value []byte, want uint32) (uint64, bool) {
	typ, start, end := tlv.ReadElement(value)
	if typ != want || end != len(value) {
		return 0, false
	}
	return tlv.ReadInteger(value[start:])
}

// nameCache holds recently decoded names by their hash. Popular names recur, and a Data
// repeats the name of its Interest, so most need neither checking nor copying.
type nameCache [2048]cachedName

// maxCachedName bounds the memory that the cache keeps alive.
const maxCachedName = 256

type cachedName struct {
	Name
	hasParametersDigest bool
}

// readFirst reads the name that every Interest and Data starts with.
func (names *nameCache) readFirst(c *cursor) (cachedName, error) {
	if !c.next() && c.err != nil {
		return cachedName{}, c.err
	}
	if c.typ != typeName {
		return cachedName{}, errNoName
	}
	if len(c.value) == 0 {
		return cachedName{}, nil
	}
	hash := xxhash.Sum64(c.value)
	slot := &names[hash%uint64(len(names))]
	if slot.hash == hash && slot.wire == string(c.value) {
		return *slot, nil
	}
	if !validName(c.value) {
		return cachedName{}, errComponent
	}
	name := Name{hash, string(c.value)}
	_, digests := parametersDigest(name)
	entry := cachedName{name, digests > 0}
	if len(c.value) <= maxCachedName {
		*slot = entry
	}
	return entry, nil
}
