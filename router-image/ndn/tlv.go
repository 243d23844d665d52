package ndn

import (
	"encoding/binary"
	"math"
	"slices"
	"time"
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

type octets interface{ ~string | ~[]byte }

// readNumber reads a type or a length and returns its width, which is 0 if it is cut
// short or not in its shortest form. No valid type or length needs the 9-byte form.
func readNumber[T octets](b T) (number uint32, width int) {
	switch {
	case len(b) >= 1 && b[0] < 253:
		return uint32(b[0]), 1
	case len(b) >= 3 && b[0] == 253:
		if n := uint32(b[1])<<8 | uint32(b[2]); n >= 253 {
			return n, 3
		}
	case len(b) >= 5 && b[0] == 254:
		if n := uint32(b[1])<<24 | uint32(b[2])<<16 | uint32(b[3])<<8 | uint32(b[4]); n > math.MaxUint16 {
			return n, 5
		}
	}
	return 0, 0
}

// readElement locates the first element of b: its value is b[start:end]. All results
// are 0 if it is malformed.
func readElement[T octets](b T) (typ uint32, start, end int) {
	typ, typeWidth := readNumber(b)
	length, lengthWidth := readNumber(b[typeWidth:])
	start = typeWidth + lengthWidth
	if typ == 0 || lengthWidth == 0 || uint64(length) > uint64(len(b)-start) {
		return 0, 0, 0
	}
	return typ, start, start + int(length)
}

// readInteger reads a NonNegativeInteger, which may be wider than it has to be.
func readInteger[T octets](value T) (n uint64, ok bool) {
	if width := len(value); width != 1 && width != 2 && width != 4 && width != 8 {
		return 0, false
	}
	for i := range len(value) {
		n = n<<8 | uint64(value[i])
	}
	return n, true
}

// readDuration reads milliseconds, saturating at the 292 years a Duration can hold.
func readDuration(value []byte) (time.Duration, bool) {
	ms, ok := readInteger(value)
	return time.Duration(min(ms, math.MaxInt64/uint64(time.Millisecond))) * time.Millisecond, ok
}

func milliseconds(d time.Duration) uint64 { return uint64(max(d, 0) / time.Millisecond) }

func isCritical(typ uint32) bool { return typ <= 31 || typ&1 == 1 }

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
	typ, start, end := readElement(c.buf[c.end:])
	if typ == 0 {
		c.err = errElement
		return false
	}
	c.value = c.buf[c.end+start : c.end+end : c.end+end]
	c.start, c.end, c.typ = c.end, c.end+end, 0
	if i := slices.Index(c.order[c.passed:], typ); i >= 0 {
		c.passed += i + 1
		c.typ = typ
	} else if isCritical(typ) {
		c.err = errCritical
		return false
	}
	return true
}

func numberSize(n int) int {
	switch {
	case n < 253:
		return 1
	case n <= math.MaxUint16:
		return 3
	}
	return 5
}

func elementSize(typ, length int) int { return numberSize(typ) + numberSize(length) + length }

func integerSize(n uint64) int {
	switch {
	case n <= math.MaxUint8:
		return 1
	case n <= math.MaxUint16:
		return 2
	case n <= math.MaxUint32:
		return 4
	}
	return 8
}

func appendNumber(dst []byte, n int) []byte {
	switch {
	case n < 253:
		return append(dst, byte(n))
	case n <= math.MaxUint16:
		return append(dst, 253, byte(n>>8), byte(n))
	}
	return binary.BigEndian.AppendUint32(append(dst, 254), uint32(n))
}

func appendHead(dst []byte, typ, length int) []byte {
	return appendNumber(appendNumber(dst, typ), length)
}

func appendElement[T octets](dst []byte, typ int, value T) []byte {
	return append(appendHead(dst, typ, len(value)), value...)
}

func appendInteger(dst []byte, typ int, n uint64) []byte {
	width := integerSize(n)
	dst = appendHead(dst, typ, width)
	for shift := 8 * (width - 1); shift >= 0; shift -= 8 {
		dst = append(dst, byte(n>>shift))
	}
	return dst
}
