package announce

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"ndnlab/router-image/internal/tlv"
	"ndnlab/router-image/ndn"
)

const (
	typeLpPacket = 100
	typeItems    = 864 // a link header that other NDN software ignores

	maxFrame = 1200
	maxItems = maxFrame - 4 - 6 // bytes, less the heads of the LpPacket and the header

	itemHead = 1 + 4 + 1 + 8 // kind, router, slot, version
)

var itemsHead = []byte{253, typeItems >> 8, typeItems & 0xff}

var errMalformed = errors.New("malformed announcement")

type kind uint8

const (
	withdrawn kind = iota // the slot is empty
	announced             // the slot holds the Name element that follows
	acked                 // the sender has this version of the slot, or a later one
)

// item is one statement about a slot.
type item struct {
	key
	record
}

// IsFrame reports whether a frame from a link is for a Flooder. It reads only the start.
func IsFrame(frame []byte) bool {
	if len(frame) < 4 || frame[0] != typeLpPacket {
		return false
	}
	if frame[1] == 253 {
		return bytes.HasPrefix(frame[4:], itemsHead)
	}
	return frame[1] < 253 && bytes.HasPrefix(frame[2:], itemsHead)
}

const typeName = 7

func (it item) size() int {
	if it.kind != announced {
		return itemHead
	}
	return itemHead + tlv.ElementSize(typeName, len(it.prefix.Wire()))
}

func (it item) appendWire(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint32(append(dst, byte(it.kind)), it.router)
	dst = binary.BigEndian.AppendUint64(append(dst, it.slot), it.version)
	if it.kind != announced {
		return dst
	}
	return tlv.AppendElement(dst, typeName, it.prefix.Wire())
}

func appendFrame(dst, items []byte) []byte {
	dst = tlv.AppendHead(dst, typeLpPacket, tlv.ElementSize(typeItems, len(items)))
	return tlv.AppendElement(dst, typeItems, items)
}

// only returns the value of b if that is exactly one element of the wanted type.
func only(b []byte, want uint32) []byte {
	if typ, start, end := tlv.ReadElement(b); typ == want && end == len(b) {
		return b[start:]
	}
	return nil
}

func decode(frame []byte) ([]item, error) {
	rest := only(only(frame, typeLpPacket), typeItems)
	if len(rest) == 0 || len(frame) > maxFrame {
		return nil, fmt.Errorf("%w: not one link header of type %d in at most %d bytes", errMalformed, typeItems, maxFrame)
	}
	var items []item
	for len(rest) > 0 {
		if len(rest) < itemHead || kind(rest[0]) > acked {
			return nil, fmt.Errorf("%w: an item is cut short or of no known kind", errMalformed)
		}
		it := item{key{binary.BigEndian.Uint32(rest[1:]), rest[5]}, record{kind: kind(rest[0]), version: binary.BigEndian.Uint64(rest[6:])}}
		if rest = rest[itemHead:]; it.kind == announced {
			typ, start, end := tlv.ReadElement(rest)
			if typ != typeName || end-start > MaxPrefixSize {
				return nil, fmt.Errorf("%w: a prefix is missing or longer than %d bytes", errMalformed, MaxPrefixSize)
			}
			var err error
			if it.prefix, err = ndn.NameFromWire(rest[start:end]); err != nil {
				return nil, fmt.Errorf("%w: %w", errMalformed, err)
			}
			rest = rest[end:]
		}
		items = append(items, it)
	}
	return items, nil
}
