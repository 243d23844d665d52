package nodelog

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
)

// Hashes are 64-bit hashes of names. As text they are the base64 of their big-endian
// bytes, since many JSON readers round numbers of that size.
type Hashes []uint64

// MarshalText implements encoding.TextMarshaler.
func (h Hashes) MarshalText() ([]byte, error) {
	raw := make([]byte, 0, 8*len(h))
	for _, hash := range h {
		raw = binary.BigEndian.AppendUint64(raw, hash)
	}
	return base64.StdEncoding.AppendEncode(nil, raw), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (h *Hashes) UnmarshalText(text []byte) error {
	raw, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil || len(raw)%8 != 0 {
		return errors.New("the hashes are not base64 of 8 bytes each")
	}
	for *h = nil; len(raw) > 0; raw = raw[8:] {
		*h = append(*h, binary.BigEndian.Uint64(raw))
	}
	return nil
}
