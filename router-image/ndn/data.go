package ndn

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"ndnlab/router-image/internal/tlv"
)

var (
	dataOrder = [...]uint32{typeName, typeMetaInfo, typeContent, typeSignatureInfo, typeSignatureValue}
	metaOrder = [...]uint32{typeContentType, typeFreshness, typeFinalBlockID}
)

// encoding is the fixed wire form of a Data.
type encoding struct {
	wire          []byte
	signed        []byte // the part of wire that the signature covers
	signature     []byte // a part of wire
	signatureType uint64
}

// withEncoding returns a copy of d that has e as its wire form, in one allocation.
func withEncoding(d Data, e encoding) *Data {
	both := &struct {
		data     Data
		encoding encoding
	}{d, e}
	both.data.encoded = &both.encoding
	return &both.data
}

// Size returns the length of the encoded Data, without link headers.
func (d *Data) Size() int {
	if d.encoded != nil {
		return len(d.encoded.wire)
	}
	return tlv.ElementSize(typeData, d.valueSize(len(digestInfo)))
}

// ImplicitDigest returns the component that completes the Data's full name. It hashes
// the whole packet.
func (d *Data) ImplicitDigest() Component {
	if d.encoded == nil {
		return digestComponent(d.appendWire(make([]byte, 0, d.Size())))
	}
	return digestComponent(d.encoded.wire)
}

func digestComponent(wire []byte) Component {
	sum := sha256.Sum256(wire)
	return Component(tlv.AppendElement(make([]byte, 0, 2+sha256.Size), typeImplicitDigest, sum[:]))
}

func (d *Data) metaSize() int {
	size := 0
	if ms := tlv.Milliseconds(d.Freshness); ms > 0 {
		size += 2 + tlv.IntegerSize(ms)
	}
	if d.FinalBlockID != "" {
		size += tlv.ElementSize(typeFinalBlockID, len(d.FinalBlockID))
	}
	return size
}

// valueSize is the length of the Data's value with a 32-byte signature and a
// SignatureInfo whose value has the given length.
func (d *Data) valueSize(infoSize int) int {
	size := tlv.ElementSize(typeName, len(d.Name.wire)) + tlv.ElementSize(typeContent, d.ContentSize()) +
		tlv.ElementSize(typeSignatureInfo, infoSize) + signatureSize
	if meta := d.metaSize(); meta > 0 {
		size += tlv.ElementSize(typeMetaInfo, meta)
	}
	return size
}

// appendSigned appends the part that a signature covers, from the exported fields.
func (d *Data) appendSigned(dst []byte, info string) []byte {
	dst = tlv.AppendElement(dst, typeName, d.Name.wire)
	if meta := d.metaSize(); meta > 0 {
		dst = tlv.AppendHead(dst, typeMetaInfo, meta)
		if ms := tlv.Milliseconds(d.Freshness); ms > 0 {
			dst = tlv.AppendInteger(dst, typeFreshness, ms)
		}
		if d.FinalBlockID != "" {
			dst = tlv.AppendElement(dst, typeFinalBlockID, d.FinalBlockID)
		}
	}
	dst = append(tlv.AppendHead(dst, typeContent, d.ContentSize()), d.Content...)
	dst = slices.Grow(dst, d.Padding)[:len(dst)+d.Padding]
	clear(dst[len(dst)-d.Padding:])
	return tlv.AppendElement(dst, typeSignatureInfo, info)
}

func (d *Data) appendWire(dst []byte) []byte {
	if d.encoded != nil {
		return append(dst, d.encoded.wire...)
	}
	dst = tlv.AppendHead(dst, typeData, d.valueSize(len(digestInfo)))
	start := len(dst)
	dst = d.appendSigned(dst, digestInfo)
	sum := sha256.Sum256(dst[start:])
	return tlv.AppendElement(dst, typeSignatureValue, sum[:])
}

// decodeData decodes a copy of a Data element whose value begins at start.
func decodeData(element []byte, start int, names *nameCache) (*Data, error) {
	var d Data
	e := encoding{wire: bytes.Clone(element)}
	c := cursor{order: dataOrder[:], buf: e.wire[start:]}
	name, err := names.readFirst(&c)
	if err != nil {
		return nil, err
	}
	d.Name = name.Name
	hasInfo := false
	for err == nil && c.next() {
		switch c.typ {
		case typeMetaInfo:
			err = d.decodeMeta(c.value)
		case typeContent:
			if len(c.value) > 0 {
				d.Content = c.value
			}
		case typeSignatureInfo:
			hasInfo = true
			e.signatureType, err = decodeSignatureInfo(c.value)
		case typeSignatureValue:
			e.signed, e.signature = c.buf[:c.start], c.value
		}
	}
	switch {
	case err != nil:
		return nil, err
	case c.err != nil:
		return nil, c.err
	case !hasInfo || e.signed == nil:
		return nil, errSignature
	}
	return withEncoding(d, e), nil
}

func (d *Data) decodeMeta(value []byte) error {
	c := cursor{order: metaOrder[:], buf: value}
	for c.next() {
		ok := true
		switch c.typ {
		case typeContentType:
			_, ok = tlv.ReadInteger(c.value)
		case typeFreshness:
			d.Freshness, ok = tlv.ReadDuration(c.value)
		case typeFinalBlockID:
			typ, start, end := tlv.ReadElement(c.value)
			if end != len(c.value) || !validComponent(typ, end-start) {
				return errComponent
			}
			d.FinalBlockID = Component(c.value)
		}
		if !ok {
			return errWidth
		}
	}
	return c.err
}
