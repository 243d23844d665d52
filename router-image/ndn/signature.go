package ndn

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"

	"ndnlab/router-image/internal/tlv"
)

// Values of SignatureType.
const (
	signatureDigest = 0
	signatureHMAC   = 4
)

const (
	// digestInfo is the value of a SignatureInfo that says DigestSha256.
	digestInfo = "\x1b\x01\x00"
	// signatureSize is the length of a SignatureValue element with a digest or an HMAC.
	signatureSize = 2 + sha256.Size
)

var signatureOrder = [...]uint32{
	typeSignatureType, typeKeyLocator, typeSignatureNonce, typeSignatureTime,
	typeSignatureSeqNum, typeValidityPeriod,
}

// Intact reports false only if the Data carries a DigestSha256 signature that does not
// match. It costs nothing for a Data that was never encoded.
func (d *Data) Intact() bool {
	if d.encoded == nil || d.encoded.signatureType != signatureDigest {
		return true
	}
	sum := sha256.Sum256(d.encoded.signed)
	return bytes.Equal(sum[:], d.encoded.signature)
}

// SignHMAC returns a Data with the exported fields of d, signed with HMAC-SHA256 under
// the key of the given name. Padding becomes part of its Content.
func SignHMAC(d *Data, keyName Name, key []byte) *Data {
	info := tlv.AppendInteger(nil, typeSignatureType, signatureHMAC)
	info = tlv.AppendElement(info, typeKeyLocator, tlv.AppendElement(nil, typeName, keyName.wire))
	return d.sign(signatureHMAC, string(info), func(signed []byte) [sha256.Size]byte {
		return hmacOf(signed, key)
	})
}

// VerifyHMAC reports whether the Data carries an HMAC-SHA256 signature made with key.
func (d *Data) VerifyHMAC(key []byte) bool {
	if d.encoded == nil || d.encoded.signatureType != signatureHMAC {
		return false
	}
	sum := hmacOf(d.encoded.signed, key)
	return hmac.Equal(sum[:], d.encoded.signature)
}

func hmacOf(message, key []byte) [sha256.Size]byte {
	mac := hmac.New(sha256.New, key)
	mac.Write(message)
	return [sha256.Size]byte(mac.Sum(nil))
}

// sign encodes the exported fields with the given SignatureInfo value.
func (d *Data) sign(signatureType uint64, info string, sum func([]byte) [sha256.Size]byte) *Data {
	size := d.valueSize(len(info))
	wire := tlv.AppendHead(make([]byte, 0, tlv.ElementSize(typeData, size)), typeData, size)
	start := len(wire)
	wire = d.appendSigned(wire, info)
	signed := wire[start:]
	contentEnd := len(wire) - tlv.ElementSize(typeSignatureInfo, len(info))
	signature := sum(signed)
	wire = tlv.AppendElement(wire, typeSignatureValue, signature[:])

	result := Data{Name: d.Name, Freshness: d.Freshness, FinalBlockID: d.FinalBlockID}
	if n := d.ContentSize(); n > 0 {
		result.Content = wire[contentEnd-n : contentEnd : contentEnd]
	}
	return withEncoding(result, encoding{
		wire: wire, signed: signed, signature: wire[len(wire)-sha256.Size:], signatureType: signatureType,
	})
}

// decodeSignatureInfo checks the value of a SignatureInfo and returns its SignatureType.
func decodeSignatureInfo(value []byte) (uint64, error) {
	c := cursor{order: signatureOrder[:], buf: value}
	if !c.next() || c.typ != typeSignatureType {
		return 0, errSignature
	}
	signatureType, ok := tlv.ReadInteger(c.value)
	for ok && c.next() {
		switch c.typ {
		case typeKeyLocator:
			typ, start, end := tlv.ReadElement(c.value)
			if typ != typeKeyDigest && (typ != typeName || !validName(c.value[start:end])) {
				return 0, errSignature
			}
			ok = end == len(c.value)
		case typeSignatureTime, typeSignatureSeqNum:
			_, ok = tlv.ReadInteger(c.value)
		}
	}
	if !ok {
		return 0, errWidth
	}
	return signatureType, c.err
}
