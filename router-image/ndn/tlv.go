package ndn

import (
	"slices"

	"ndnlab/router-image/internal/tlv"
)

// TLV types of the packet format.
const (
	typeImplicitDigest   = 1
	typeParametersDigest = 2
	typeInterest         = 5
	typeData             = 6
	typeName             = 7
	typeGeneric          = 8
	typeNonce            = 10
	typeLifetime         = 12
	typeMustBeFresh      = 18
	typeMetaInfo         = 20
	typeContent          = 21
	typeSignatureInfo    = 22
	typeSignatureValue   = 23
	typeContentType      = 24
	typeFreshness        = 25
	typeFinalBlockID     = 26
	typeSignatureType    = 27
	typeKeyLocator       = 28
	typeKeyDigest        = 29
	typeForwardingHint   = 30
	typeCanBePrefix      = 33
	typeHopLimit         = 34
	typeParameters       = 36
	typeSignatureNonce   = 38
	typeSignatureTime    = 40
	typeSignatureSeqNum  = 42
	typeInterestSigInfo  = 44
	typeInterestSigValue = 46
	typeSegment          = 50
	typeOffset           = 52
	typeVersion          = 54
	typeTimestamp        = 56
	typeSequenceNumber   = 58
	typeValidityPeriod   = 253
)

// wireError is a constant, so that refusing a frame costs no allocation.
type wireError string

func (e wireError) Error() string { return "malformed NDN packet: " + string(e) }

const (
	errElement    wireError = "an element is cut short, or its type or length is not a valid number in its shortest form"
	errTrailing   wireError = "bytes follow the end of the packet"
	errTooLarge   wireError = "larger than 8800 bytes"
	errPacketType wireError = "neither an Interest nor a Data"
	errCritical   wireError = "a critical element is unknown, repeated or out of order"
	errWidth      wireError = "an element has a length that its type does not allow"
	errNoName     wireError = "the name is missing"
	errComponent  wireError = "a name component is not valid"
	errParameters wireError = "the parameters digest in the name does not match the parameters"
	errSignature  wireError = "the signature is missing or incomplete"
	errLinkField  wireError = "a link header is unknown, repeated or out of order"
	errLinkValue  wireError = "a link header has a value that it cannot have"
	errFragment   wireError = "the fragment fields contradict each other"
)

// cursor walks the elements of a value and applies the format's rule for evolution:
// one that is unknown, repeated or out of order is an error if it is critical.
type cursor struct {
	order []uint32 // the known types, in their order
	buf   []byte

	passed     int    // how many types of order can no longer come
	typ        uint32 // of the current element; 0 if it is to be ignored
	start, end int    // the current element is buf[start:end]
	value      []byte
	err        error
}

func (c *cursor) next() bool {
	if c.end == len(c.buf) {
		return false
	}
	typ, start, end := tlv.ReadElement(c.buf[c.end:])
	if typ == 0 {
		c.err = errElement
		return false
	}
	c.value = c.buf[c.end+start : c.end+end : c.end+end]
	c.start, c.end, c.typ = c.end, c.end+end, 0
	if i := slices.Index(c.order[c.passed:], typ); i >= 0 {
		c.passed += i + 1
		c.typ = typ
	} else if tlv.IsCritical(typ) {
		c.err = errCritical
		return false
	}
	return true
}
