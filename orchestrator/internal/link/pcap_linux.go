package link

import (
	"encoding/binary"
	"time"
)

// The two structures of a pcap file are written here because gopacket's writer brings all
// its protocol decoders along, into a binary that is also every router.
const (
	nanosecondMagic = 0xa1b23c4d
	pcapVersion     = 4<<16 | 2 // 2.4, as two little-endian halves
	snapLength      = 1 << 16
	ethernetType    = 1
)

func appendPcapHeader(out []byte) []byte {
	return appendWords(out, nanosecondMagic, pcapVersion, 0, 0, snapLength, ethernetType)
}

func appendPcapRecord(out []byte, at time.Time, frame []byte, sizeOnWire int) []byte {
	out = appendWords(out, uint32(at.Unix()), uint32(at.Nanosecond()), uint32(len(frame)), uint32(sizeOnWire))
	return append(out, frame...)
}

func appendWords(out []byte, words ...uint32) []byte {
	for _, word := range words {
		out = binary.LittleEndian.AppendUint32(out, word)
	}
	return out
}
