package nacid

import (
	"encoding/binary"

	"github.com/bits-and-blooms/bloom/v3"
)

// filter is a Bloom filter as it travels: bit i is bit i%8 of byte i/8. It is probed in
// place, so that all simulated routers that hear a message share one copy.
type filter []byte

// shape gives the size of a filter and its number of hash functions.
type shape struct{ bytes, hashes int }

// probe holds the bits of one key. It serves all filters of one shape.
type probe []uint32

func (s shape) build(keys []uint64) filter {
	b := bloom.New(uint(8*s.bytes), uint(s.hashes))
	var text [8]byte
	for _, key := range keys {
		binary.BigEndian.PutUint64(text[:], key)
		b.Add(text[:])
	}
	f := make(filter, 0, s.bytes+8)
	for _, word := range b.BitSet().Words() {
		f = binary.LittleEndian.AppendUint64(f, word)
	}
	return f[:s.bytes]
}

// locate returns a key's probe, reusing the memory of an old one.
func (s shape) locate(old probe, key uint64) probe {
	var text [8]byte
	binary.BigEndian.PutUint64(text[:], key)
	p := old[:0]
	for _, location := range bloom.Locations(text[:], uint(s.hashes)) {
		p = append(p, uint32(location%uint64(8*s.bytes)))
	}
	return p
}

func (f filter) has(p probe) bool {
	for _, bit := range p {
		if f[bit/8]&(1<<(bit%8)) == 0 {
			return false
		}
	}
	return true
}
