package app

import (
	"encoding/binary"
	"strconv"

	"ndnlab/router-image/ndn"
)

// Chunks are named /pPRODUCER/ITEM/seg=CHUNK.

// Prefix returns the prefix of a producer's contents.
func Prefix(producer int) ndn.Name { return ndn.NewName(ndn.Generic("p" + strconv.Itoa(producer))) }

// Name returns the name that the request asks for.
func (r *Request) Name() ndn.Name {
	var wireSpace, textSpace [40]byte
	wire := ndn.AppendGeneric(wireSpace[:0], strconv.AppendUint(append(textSpace[:0], 'p'), uint64(r.Producer), 10))
	wire = ndn.AppendGeneric(wire, strconv.AppendUint(textSpace[:0], uint64(r.Item), 10))
	name, _ := ndn.NameFromWire(ndn.AppendSegment(wire, uint64(r.Chunk))) // well formed, as just built
	return name
}

// ParseName returns the content and the chunk that a name stands for.
func ParseName(name ndn.Name) (item, chunk uint32, ok bool) {
	var parts [3]ndn.Component
	n := 0
	for c := range name.Components() {
		if n == len(parts) {
			return 0, 0, false
		}
		parts[n] = c
		n++
	}
	if n != len(parts) {
		return 0, 0, false
	}
	number, err := strconv.ParseUint(parts[1].Value(), 10, 32)
	segment, isSegment := parts[2].Segment()
	return uint32(number), uint32(segment), err == nil && isSegment && segment == uint64(uint32(segment))
}

// stamp is how a chunk's content begins. The rest is zeros.
type stamp [MinChunkBytes]byte

func newStamp(item, chunk uint32) (s stamp) {
	binary.BigEndian.PutUint32(s[0:], item)
	binary.BigEndian.PutUint32(s[4:], chunk)
	return s
}

// holds reports whether Data is the whole, undamaged chunk that a request asked for.
func (c *Catalog) holds(data *ndn.Data, r *Request) bool {
	return data.ContentSize() == c.ChunkBytes && len(data.Content) >= MinChunkBytes &&
		stamp(data.Content) == newStamp(r.Item, r.Chunk) && data.Intact()
}
