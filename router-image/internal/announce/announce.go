// Package announce makes the prefixes that applications register known at every router of
// a lab, by reliable flooding. It has no clock and does no I/O.
//
// Each router has MaxPrefixes slots. A slot holds a prefix or none, and has a version that
// only its router raises. Slots are flooded and acknowledged one by one, so a change costs
// only its own bytes and no frame depends on another.
package announce

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"ndnlab/router-image/ndn"
)

// The limits of one router's announcements.
const (
	MaxPrefixes   = 256
	MaxPrefixSize = 1024 // bytes of Name.Wire
)

// Entry says that an application at Router serves Prefix.
type Entry struct {
	Prefix ndn.Name
	Router int
}

type key struct {
	router uint32
	slot   uint8
}

// record is the state of a slot. The zero value is that of a slot never used.
type record struct {
	prefix  ndn.Name
	version uint64
	kind    kind
}

// Flooder is one router's part. It must live as long as the lab: its neighbours do not
// repeat what it has acknowledged.
type Flooder struct {
	self, routers int
	records       map[key]record
	holders       map[Entry]int // in how many slots; a prefix that moves can be in two
	version       uint64
	neighbours    []neighbour // by face
	wake          time.Duration
	items, frame  []byte
}

// New returns the Flooder of router self, one of routers, whose links are faces 0 to faces-1.
func New(self, routers, faces int) *Flooder {
	return &Flooder{
		self: self, routers: routers, wake: math.MaxInt64,
		records: map[key]record{}, holders: map[Entry]int{}, neighbours: make([]neighbour, faces),
	}
}

// Set replaces this router's prefixes. The caller must refuse registrations past
// MaxPrefixes and MaxPrefixSize, since those are left out.
func (f *Flooder) Set(now time.Duration, prefixes []ndn.Name) {
	unplaced := map[ndn.Name]bool{}
	for _, prefix := range prefixes {
		if len(prefix.Wire()) <= MaxPrefixSize {
			unplaced[prefix] = true
		}
	}
	var free []key
	for slot := range MaxPrefixes {
		k := key{uint32(f.self), uint8(slot)}
		if held := f.records[k]; held.kind == announced && unplaced[held.prefix] {
			delete(unplaced, held.prefix)
		} else {
			free = append(free, k)
		}
	}
	for _, prefix := range prefixes {
		if unplaced[prefix] && len(free) > 0 {
			f.adopt(item{free[0], record{prefix, f.records[free[0]].version + 1, announced}})
			delete(unplaced, prefix)
			free = free[1:]
		}
	}
	for _, k := range free {
		if held := f.records[k]; held.kind == announced {
			f.adopt(item{k, record{version: held.version + 1, kind: withdrawn}})
		}
	}
	f.schedule(now)
}

// Receive takes a frame that arrived on a face. A frame that it refuses changes nothing.
func (f *Flooder) Receive(now time.Duration, face int, frame []byte) error {
	if face < 0 || face >= len(f.neighbours) {
		return fmt.Errorf("an announcement came on face %d, which is not a link", face)
	}
	items, err := decode(frame)
	if err != nil {
		return err
	}
	for _, it := range items {
		ours := it.kind == acked || it.router == uint32(f.self)
		if it.router >= uint32(f.routers) || ours && it.version > f.records[it.key].version {
			return fmt.Errorf("%w: version %d of a prefix of router %d is not from this lab", errMalformed, it.version, it.router)
		}
	}
	from := &f.neighbours[face]
	for _, it := range items {
		if it.kind != acked {
			from.acknowledge(it)
			if it.version > f.records[it.key].version {
				f.adopt(it)
			}
		}
		if it.version == f.records[it.key].version {
			from.settle(it.key)
		}
	}
	f.schedule(now)
	return nil
}

// adopt stores a newer state of a slot and owes it to every neighbour.
func (f *Flooder) adopt(it item) {
	old := f.records[it.key]
	f.records[it.key] = it.record
	if router := int(it.router); router != f.self {
		if it.kind == announced {
			f.hold(Entry{it.prefix, router}, +1)
		}
		if old.kind == announced {
			f.hold(Entry{old.prefix, router}, -1)
		}
	}
	for face := range f.neighbours {
		f.neighbours[face].owe(it.key)
	}
}

func (f *Flooder) hold(e Entry, change int) {
	before := f.holders[e]
	f.holders[e] += change
	if before+change == 0 {
		delete(f.holders, e)
	}
	if before == 0 || before+change == 0 {
		f.version++
	}
}

// Flush sends what is due, at most one frame a face. A frame is valid only until send returns.
func (f *Flooder) Flush(now time.Duration, send func(face int, frame []byte)) {
	if now < f.wake {
		return
	}
	for face := range f.neighbours {
		if f.items = f.neighbours[face].appendDue(f.items[:0], now, f.records); len(f.items) > 0 {
			f.frame = appendFrame(f.frame[:0], f.items)
			send(face, f.frame)
		}
	}
	f.schedule(now)
}

func (f *Flooder) schedule(now time.Duration) {
	f.wake = math.MaxInt64
	for face := range f.neighbours {
		f.wake = min(f.wake, max(now, f.neighbours[face].due()))
	}
}

// NextWake returns when Flush has work to do, or math.MaxInt64 if all is acknowledged.
func (f *Flooder) NextWake() time.Duration { return f.wake }

// All returns the other routers' prefixes, by router and then by their bytes.
func (f *Flooder) All() []Entry {
	all := make([]Entry, 0, len(f.holders))
	for e := range f.holders {
		all = append(all, e)
	}
	slices.SortFunc(all, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.Router, b.Router), cmp.Compare(a.Prefix.Wire(), b.Prefix.Wire()))
	})
	return all
}

// Version grows whenever the result of All changes.
func (f *Flooder) Version() uint64 { return f.version }
