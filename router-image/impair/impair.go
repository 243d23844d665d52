// Package impair models one direction of a link: its delay, jitter, rate, queue and loss.
package impair

import (
	"math/rand/v2"
	"time"
)

// FrameOverhead is the bytes of Ethernet, IPv4 and UDP headers around a packet. They
// count toward a link's rate, as they do for tc.
const FrameOverhead = 14 + 20 + 8

// Profile describes one direction of a link. The zero value is a perfect link.
type Profile struct {
	Delay  time.Duration `json:"delay_ns,omitempty"`
	Jitter time.Duration `json:"jitter_ns,omitempty"`   // delay varies uniformly by this much either way
	Rate   uint64        `json:"rate_bps,omitempty"`    // bits a second; 0 is unlimited
	Loss   float64       `json:"loss,omitempty"`        // share of packets, 0 to 1
	Queue  int           `json:"queue_bytes,omitempty"` // bytes that may wait for the rate; 0 is QueueBytes's default
	Down   bool          `json:"down,omitempty"`        // every packet is lost
}

// QueueBytes returns the size of the queue: as stated, or else what the link sends in
// 100 ms, but between 64 KiB and 4 MiB.
func (p Profile) QueueBytes() int {
	if p.Queue > 0 {
		return p.Queue
	}
	return int(min(max(p.Rate/8/10, 64<<10), 4<<20))
}

// Fate is what a link does with a packet.
type Fate uint8

// The fates of a packet.
const (
	Delivered  Fate = iota
	Lost            // to the profile's random loss
	Overflowed      // the queue was full
)

// Line carries packets according to a Profile. It keeps them in order, jitter or not.
type Line struct {
	profile     Profile
	random      *rand.Rand
	nsPerByte   float64
	queueLength time.Duration
	busyUntil   time.Duration
	lastArrival time.Duration
}

// NewLine returns an idle line that draws loss and jitter from random.
func NewLine(p Profile, random *rand.Rand) *Line {
	l := &Line{random: random}
	l.Set(p)
	return l
}

// Set changes the profile. Packets that were already sent keep their fate and their time.
func (l *Line) Set(p Profile) {
	l.profile = p
	if p.Rate > 0 {
		l.nsPerByte = 8 * float64(time.Second) / float64(p.Rate)
		l.queueLength = time.Duration(float64(p.QueueBytes()) * l.nsPerByte)
	}
}

// Transit decides the fate of a packet of size bytes sent now, and when it arrives.
func (l *Line) Transit(now time.Duration, size int) (time.Duration, Fate) {
	p := &l.profile
	if p.Down || p.Loss > 0 && l.random.Float64() < p.Loss {
		return 0, Lost
	}
	sent := now
	if p.Rate > 0 {
		sent = max(now, l.busyUntil) + time.Duration(float64(size+FrameOverhead)*l.nsPerByte)
		if l.busyUntil > now && sent-now > l.queueLength {
			return 0, Overflowed
		}
		l.busyUntil = sent
	}
	delay := p.Delay
	if p.Jitter > 0 {
		delay = max(0, delay+time.Duration(l.random.Int64N(int64(2*p.Jitter)+1))-p.Jitter)
	}
	l.lastArrival = max(l.lastArrival, sent+delay)
	return l.lastArrival, Delivered
}
