package nacid

import "math/bits"

// filter is a Bloom filter as it travels: bit i is bit i%8 of byte i/8. It is probed in
// place, so that all simulated routers that hear a message share one copy.
type filter []byte

// shape gives the size of a filter and its number of hash functions.
type shape struct{ bytes, hashes int }

// anySize is the size of a shape whose probes serve filters of all sizes.
const anySize = 1 << 32 / 8

// probe holds the bits of one key, each as a fraction of a filter's length, in units of 2^-32.
// It serves all filters of one shape.
type probe []uint32

func (s shape) build(keys []uint64) filter {
	f := make(filter, s.bytes)
	var p probe
	for _, key := range keys {
		p = s.locate(p, key)
		for _, fraction := range p {
			f.set(f.bit(fraction))
		}
	}
	return f
}

// locate returns a key's probe, reusing the memory of an old one.
func (s shape) locate(old probe, key uint64) probe {
	d, length := newDigest(key), 8*uint64(s.bytes)
	p := old[:0]
	for i := range uint64(s.hashes) {
		bit := d.location(i) % length
		p = append(p, uint32((bit<<32+length-1)/length)) // rounded up, so that it leads back to this bit
	}
	return p
}

// digest gives a key's bits as github.com/bits-and-blooms/bloom does for its big-endian
// bytes. That library allocates for each key, and takes several times as long.
type digest [4]uint64

func newDigest(key uint64) digest {
	const c1, c2 = 0x87c37b91114253d5, 0x4cf5ad432745937f
	// MurmurHash3 of the key, and of the key followed by the byte 1.
	head := bits.RotateLeft64(bits.ReverseBytes64(key)*c1, 31) * c2
	tail := bits.RotateLeft64(c2, 33) * c1
	var d digest
	d[0], d[1] = finishMurmur(head^8, 8)
	d[2], d[3] = finishMurmur(head^9, tail^9)
	return d
}

func (d *digest) location(i uint64) uint64 { return d[i%2] + i*d[2+(i+i%2)%4/2] }

func finishMurmur(a, b uint64) (uint64, uint64) {
	a += b
	b += a
	a, b = avalanche(a), avalanche(b)
	return a + b, a + 2*b
}

func avalanche(h uint64) uint64 {
	h = (h ^ h>>33) * 0xff51afd7ed558ccd
	h = (h ^ h>>33) * 0xc4ceb9fe1a85ec53
	return h ^ h>>33
}

func (f filter) bit(fraction uint32) uint32 { return uint32(uint64(fraction) * uint64(len(f)) >> 29) }

func (f filter) set(bit uint32) { f[bit/8] |= 1 << (bit % 8) }

func (f filter) isSet(bit uint32) bool { return f[bit/8]&(1<<(bit%8)) != 0 }

func (f filter) has(p probe) bool {
	for _, fraction := range p {
		if !f.isSet(f.bit(fraction)) {
			return false
		}
	}
	return true
}

// hasDigest is quicker than has if a probe would be made for this one filter.
func (f filter) hasDigest(d *digest, hashes int) bool {
	for i := range uint64(hashes) {
		if !f.isSet(uint32(d.location(i) % (8 * uint64(len(f))))) {
			return false
		}
	}
	return true
}

// countingFilter is a filter from which keys can be taken again.
type countingFilter struct {
	filter filter
	counts map[uint32]int32 // of the bits that several keys set, less one
}

func newCountingFilters(l layout) []countingFilter {
	filters := make([]countingFilter, l.parts)
	for i := range filters {
		filters[i] = countingFilter{filter: make(filter, l.partBytes), counts: map[uint32]int32{}}
	}
	return filters
}

func (c *countingFilter) add(p probe) {
	for _, fraction := range p {
		bit := c.filter.bit(fraction)
		if c.filter.isSet(bit) {
			c.counts[bit]++
		}
		c.filter.set(bit)
	}
}

func (c *countingFilter) remove(p probe) {
	for _, fraction := range p {
		switch bit := c.filter.bit(fraction); c.counts[bit] {
		case 0:
			c.filter[bit/8] &^= 1 << (bit % 8)
		case 1:
			delete(c.counts, bit)
		default:
			c.counts[bit]--
		}
	}
}
