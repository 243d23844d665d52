package catt

import (
	"encoding/binary"
	"slices"

	"ndnlab/router-image/internal/spread"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

var advertName = scheme.MessageName("catt", "advert")

// An advert is the hops that it may still travel (1 byte), its origin (4), and entries:
// whether the chunk is held (1) and the hash of its name (8). Each stands by itself, so
// a long list is cut into several and any may be lost.
const (
	headerBytes = 1 + 4
	entryBytes  = 1 + 8
	maxEntries  = (scheme.MaxMessageBytes - headerBytes) / entryBytes
)

// advertise sends what has come and gone since the last time, and if whole, what stayed.
func (n *router) advertise(whole bool) {
	held := make([]uint64, 0, n.Store.Len())
	for data := range n.Store.All() {
		held = append(held, data.Name.Hash())
	}
	slices.Sort(held)
	var entries []byte
	for _, name := range held {
		if _, known := slices.BinarySearch(n.advertised, name); whole || !known {
			entries = binary.BigEndian.AppendUint64(append(entries, 1), name)
		}
	}
	for _, name := range n.advertised {
		if _, kept := slices.BinarySearch(held, name); !kept {
			entries = binary.BigEndian.AppendUint64(append(entries, 0), name)
		}
	}
	n.advertised = held
	for part := range slices.Chunk(entries, maxEntries*entryBytes) {
		n.spread(n.ID, n.reach, part)
		n.Count("adverts")
	}
}

// spread sends entries one hop further from their origin.
func (n *router) spread(origin, hopsLeft int, entries []byte) {
	header := binary.BigEndian.AppendUint32([]byte{byte(hopsLeft - 1)}, uint32(origin))
	advert := &ndn.Data{Name: advertName, Content: append(header, entries...)}
	spread.Tree{}.Pass(n.Router, advert, origin, netmap.None)
}

// OnMessage takes in an advert and passes it on.
func (n *router) OnMessage(m scheme.Message) {
	b := m.Data.Content
	if m.Data.Name != advertName || n.reach == 0 || m.Face == netmap.None || len(b) < headerBytes || (len(b)-headerBytes)%entryBytes != 0 {
		return
	}
	hopsLeft, origin, entries := int(b[0]), int(binary.BigEndian.Uint32(b[1:])), b[headerBytes:]
	if origin < 0 || origin >= len(n.Net.Routers) || origin == n.ID {
		return
	}
	for entry := range slices.Chunk(entries, entryBytes) {
		if name := binary.BigEndian.Uint64(entry[1:]); entry[0] != 0 {
			n.copies.add(name, holder{origin, n.ticks})
		} else {
			n.copies.remove(name, origin)
		}
	}
	if hopsLeft > 0 {
		n.spread(origin, hopsLeft, entries)
	}
}
