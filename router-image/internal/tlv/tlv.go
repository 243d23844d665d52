// Package tlv reads and writes the type-length-value elements that NDN packets consist of.
package tlv

import (
	"encoding/binary"
	"math"
	"time"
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

// ReadElement locates the first element of b: its value is b[start:end]. All results
// are 0 if it is malformed.
func ReadElement[T octets](b T) (typ uint32, start, end int) {
	typ, typeWidth := readNumber(b)
	length, lengthWidth := readNumber(b[typeWidth:])
	start = typeWidth + lengthWidth
	if typ == 0 || lengthWidth == 0 || uint64(length) > uint64(len(b)-start) {
		return 0, 0, 0
	}
	return typ, start, start + int(length)
}

// ReadInteger reads a NonNegativeInteger, which may be wider than it has to be.
func ReadInteger[T octets](value T) (n uint64, ok bool) {
	if width := len(value); width != 1 && width != 2 && width != 4 && width != 8 {
		return 0, false
	}
	for i := range len(value) {
		n = n<<8 | uint64(value[i])
	}
	return n, true
}

// ReadDuration reads milliseconds, saturating at the 292 years a Duration can hold.
func ReadDuration(value []byte) (time.Duration, bool) {
	ms, ok := ReadInteger(value)
	return time.Duration(min(ms, math.MaxInt64/uint64(time.Millisecond))) * time.Millisecond, ok
}

// Milliseconds returns d as the wire counts it: whole milliseconds, and never negative.
func Milliseconds(d time.Duration) uint64 { return uint64(max(d, 0) / time.Millisecond) }

// IsCritical reports whether a reader that does not know the type must refuse the packet.
func IsCritical(typ uint32) bool { return typ <= 31 || typ&1 == 1 }

func numberSize(n int) int {
	switch {
	case n < 253:
		return 1
	case n <= math.MaxUint16:
		return 3
	}
	return 5
}

// ElementSize returns the length of an element whose value has the given length.
func ElementSize(typ, length int) int { return numberSize(typ) + numberSize(length) + length }

// IntegerSize returns the length of the shortest NonNegativeInteger that holds n.
func IntegerSize(n uint64) int {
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

// AppendHead appends the type and length of an element.
func AppendHead(dst []byte, typ, length int) []byte {
	return appendNumber(appendNumber(dst, typ), length)
}

// AppendElement appends a whole element.
func AppendElement[T octets](dst []byte, typ int, value T) []byte {
	return append(AppendHead(dst, typ, len(value)), value...)
}

// AppendInteger appends an element that holds a NonNegativeInteger.
func AppendInteger(dst []byte, typ int, n uint64) []byte {
	width := IntegerSize(n)
	dst = AppendHead(dst, typ, width)
	for shift := 8 * (width - 1); shift >= 0; shift -= 8 {
		dst = append(dst, byte(n>>shift))
	}
	return dst
}
