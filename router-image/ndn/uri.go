package ndn

import (
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"ndnlab/router-image/internal/tlv"
)

// labels are the component types that a URI names by a word.
var labels = [...]struct {
	word string
	typ  uint32
}{
	{"sha256digest", typeImplicitDigest},
	{"params-sha256", typeParametersDigest},
	{"seg", typeSegment},
	{"off", typeOffset},
	{"v", typeVersion},
	{"t", typeTimestamp},
	{"seq", typeSequenceNumber},
}

// ParseName reads a name in URI form, such as /example/a%20b/seg=3.
func ParseName(uri string) (Name, error) {
	path, ok := strings.CutPrefix(strings.TrimPrefix(uri, "ndn:"), "/")
	if !ok {
		return Name{}, fmt.Errorf("name %q must start with /", uri)
	}
	var wire []byte
	for path != "" {
		var text string
		var err error
		text, path, _ = strings.Cut(path, "/")
		if wire, err = appendParsed(wire, text); err != nil {
			return Name{}, fmt.Errorf("name %q: component %q: %w", uri, text, err)
		}
		if len(wire) > MaxPacketSize {
			return Name{}, fmt.Errorf("name %.40q... does not fit in a packet of %d bytes", uri, MaxPacketSize)
		}
	}
	return nameOf(string(wire)), nil
}

func appendParsed(dst []byte, text string) ([]byte, error) {
	word, rest, typed := strings.Cut(text, "=")
	if !typed {
		return appendUnescaped(dst, typeGeneric, text)
	}
	for _, label := range labels {
		if label.word == word {
			return appendLabelled(dst, label.typ, rest)
		}
	}
	typ, err := strconv.ParseUint(word, 10, 16)
	if err != nil || typ == 0 {
		return nil, errors.New("before = comes a type such as seg or v, or a number from 1 to 65535; write a plain = as %3D")
	}
	return appendUnescaped(dst, uint32(typ), rest)
}

func appendLabelled(dst []byte, typ uint32, text string) ([]byte, error) {
	if typ == typeImplicitDigest || typ == typeParametersDigest {
		digest, err := hex.DecodeString(text)
		if err != nil || !validComponent(typ, len(digest)) {
			return nil, errors.New("a digest is 64 hexadecimal digits")
		}
		return tlv.AppendElement(dst, int(typ), digest), nil
	}
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return nil, errors.New("after = comes a whole number, 0 or more")
	}
	return tlv.AppendInteger(dst, int(typ), n), nil
}

func appendUnescaped(dst []byte, typ uint32, text string) ([]byte, error) {
	value, err := url.PathUnescape(text)
	if err != nil {
		return nil, errors.New("after % come two hexadecimal digits; write a plain % as %25")
	}
	if onlyPeriods(text) {
		if len(text) < 3 {
			return nil, errors.New("a component that is empty or all periods is written with three more periods")
		}
		value = text[3:]
	}
	if !validComponent(typ, len(value)) {
		return nil, errors.New("a digest is 32 bytes long")
	}
	return tlv.AppendElement(dst, int(typ), value), nil
}

func onlyPeriods(s string) bool { return strings.Trim(s, ".") == "" }

// String returns the name in URI form, which ParseName reads back.
func (n Name) String() string {
	if n.IsEmpty() {
		return "/"
	}
	var uri []byte
	for c := range n.Components() {
		uri = c.appendURI(append(uri, '/'))
	}
	return string(uri)
}

func (c Component) appendURI(dst []byte) []byte {
	typ, value := c.split()
	for _, label := range labels {
		if label.typ != typ {
			continue
		}
		if typ == typeImplicitDigest || typ == typeParametersDigest {
			return fmt.Appendf(dst, "%s=%x", label.word, value)
		}
		// A number wider than it has to be makes another name, so it cannot read the same.
		if n, ok := tlv.ReadInteger(value); ok && tlv.IntegerSize(n) == len(value) {
			return fmt.Appendf(dst, "%s=%d", label.word, n)
		}
	}
	if typ != typeGeneric {
		dst = fmt.Appendf(dst, "%d=", typ)
	}
	if onlyPeriods(value) {
		dst = append(dst, "..."...)
	}
	for _, b := range []byte(value) {
		if isUnreserved(b) {
			dst = append(dst, b)
		} else {
			dst = fmt.Appendf(dst, "%%%02X", b)
		}
	}
	return dst
}

func isUnreserved(b byte) bool {
	return 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' || '0' <= b && b <= '9' || strings.IndexByte("-._~", b) >= 0
}
