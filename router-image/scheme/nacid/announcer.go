package nacid

import (
	"encoding/binary"
	"math"

	"ndnlab/router-image/internal/spread"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

var (
	advertName = scheme.MessageName("nacid", "advert")
	purgeName  = scheme.MessageName("nacid", "purge")
)

const (
	headerBytes  = 4 + 8
	serialBits   = 48 // of a word whose other bits number the part
	maxPartBytes = scheme.MaxMessageBytes - headerBytes
)

// announcement is the content of a purge or of one part of an advert, in the order of the wire.
type announcement struct {
	origin int
	part   int
	serial uint64
	filter filter
}

func parseAnnouncement(d *ndn.Data) (announcement, bool) {
	b := d.Content
	if len(b) <= headerBytes || binary.BigEndian.Uint32(b) > math.MaxInt32 {
		return announcement{}, false
	}
	word := binary.BigEndian.Uint64(b[4:])
	return announcement{int(binary.BigEndian.Uint32(b)), int(word >> serialBits), word & (1<<serialBits - 1), b[headerBytes:]}, true
}

// announcer spreads the messages of one name and recognises those that come again.
type announcer struct {
	*scheme.Router
	name   ndn.Name
	way    spread.Way
	serial uint64
	heard  map[uint64]window // by origin and part
}

// window tells which of the last 64 serial numbers have been heard.
type window struct{ newest, seen uint64 }

func newAnnouncer(r *scheme.Router, name ndn.Name, way spread.Way) *announcer {
	return &announcer{Router: r, name: name, way: way, heard: map[uint64]window{}}
}

func (an *announcer) start(part int, f filter) {
	// Following the clock keeps the numbers rising when a router starts afresh.
	an.serial = max(an.serial+1, uint64(an.Now().Milliseconds()))
	b := binary.BigEndian.AppendUint32(make([]byte, 0, headerBytes+len(f)), uint32(an.ID))
	b = binary.BigEndian.AppendUint64(b, uint64(part)<<serialBits|an.serial)
	an.way.Pass(an.Router, &ndn.Data{Name: an.name, Content: append(b, f...)}, an.ID, netmap.None)
}

func (an *announcer) relay(a announcement, m scheme.Message) {
	an.way.Pass(an.Router, m.Data, a.origin, m.Face)
}

// note reports whether an announcement is heard for the first time, and whether it is also
// the newest of its origin and part.
func (an *announcer) note(a announcement) (fresh, newest bool) {
	key := uint64(a.origin)<<32 | uint64(a.part)
	w := an.heard[key]
	if a.serial > w.newest {
		an.heard[key] = window{newest: a.serial, seen: w.seen<<(a.serial-w.newest) | 1}
		return true, true
	}
	bit := uint64(1) << (w.newest - a.serial) // 0 beyond the window
	fresh = bit&^w.seen != 0
	if fresh {
		w.seen |= bit
		an.heard[key] = w
	}
	return fresh, false
}
