package daemon

import (
	"errors"
	"fmt"
	"time"

	"github.com/containernetworking/plugins/pkg/netlinksafe"
	"github.com/vishvananda/netlink"

	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/node"
	"ndnlab/router-image/seeded"
)

// face is one end of a link. It delays and loses outgoing packets; the kernel limits
// their rate.
type face struct {
	control.Face
	socket  *socket
	line    *impair.Line
	waiting frameQueue
	heard   bool

	sent, lost, received uint64
	dropsBefore          uint32 // the shaper's count when the run began
}

func (f *face) reset(seed uint64) (err error) {
	profile := f.Impair
	profile.Rate = 0
	f.line = impair.NewLine(profile, seeded.Stream(seed, "link", 2*f.Link+f.Direction))
	f.sent, f.lost, f.received = 0, 0, 0
	f.dropsBefore, _, err = f.shaperState()
	return err
}

func (f *face) enqueue(now time.Duration, p *ndn.Packet) {
	f.sent++
	// With no rate, a packet's size does not bear on its fate.
	if due, fate := f.line.Transit(now, 0); fate == impair.Delivered {
		f.waiting.push(due, p)
	} else {
		f.lost++
	}
}

// flush sends the frames whose delay has passed.
func (f *face) flush(now time.Duration, b *batch) error {
	for f.waiting.due() <= now {
		b.count = 0
		for b.count < batchSize && f.waiting.due() <= now {
			b.add(f.waiting.pop())
		}
		if err := f.socket.send(b); err != nil {
			return fmt.Errorf("link %d: %w", f.Link, err)
		}
		f.waiting.compact()
	}
	return nil
}

// probe sends the largest frame that the link should carry, with no delay or loss.
func (f *face) probe(b *batch) error {
	size := control.MaxFrame
	if f.Shaper != "" {
		size = max(1, min(size, f.Impair.QueueBytes()-impair.FrameOverhead))
	}
	b.count = 0
	b.add(make([]byte, size))
	if err := f.socket.send(b); err != nil {
		return fmt.Errorf("probing link %d: %w", f.Link, err)
	}
	return nil
}

// shaperState returns how many packets the kernel's queue has ever dropped, and whether
// it holds any now. Reading them takes no privilege.
func (f *face) shaperState() (drops uint32, backlog bool, err error) {
	if f.Shaper == "" {
		return 0, false, nil
	}
	if drops, backlog, err = f.readShaper(); err != nil {
		// A vanished link is no reason to fail; see socket.send.
		if _, lookup := netlinksafe.LinkByName(f.Shaper); errors.As(lookup, new(netlink.LinkNotFoundError)) {
			return f.dropsBefore, false, nil
		}
	}
	return drops, backlog, err
}

func (f *face) readShaper() (drops uint32, backlog bool, err error) {
	device, err := netlinksafe.LinkByName(f.Shaper)
	if err != nil {
		return 0, false, fmt.Errorf("finding %s: %w", f.Shaper, err)
	}
	qdiscs, err := netlinksafe.QdiscList(device)
	if err != nil {
		return 0, false, fmt.Errorf("reading the queue of %s: %w", f.Shaper, err)
	}
	for _, qdisc := range qdiscs {
		a := qdisc.Attrs()
		if a.Parent == netlink.HANDLE_ROOT && qdisc.Type() == "tbf" && a.Statistics != nil && a.Statistics.Queue != nil {
			return a.Statistics.Queue.Drops, a.Statistics.Queue.Qlen > 0, nil
		}
	}
	return 0, false, fmt.Errorf("%s has lost its rate limit", f.Shaper)
}

// frameQueue holds encoded frames end to end, in the order in which they fall due.
type frameQueue struct {
	bytes  []byte
	frames []queuedFrame
	offset int // of frames[head] in bytes
	head   int
}

type queuedFrame struct {
	due  time.Duration
	size int
}

func (q *frameQueue) push(due time.Duration, p *ndn.Packet) {
	start := len(q.bytes)
	q.bytes = p.AppendWire(q.bytes)
	q.frames = append(q.frames, queuedFrame{due, len(q.bytes) - start})
}

func (q *frameQueue) due() time.Duration {
	if q.head == len(q.frames) {
		return node.Never
	}
	return q.frames[q.head].due
}

// pop returns the first frame, which is valid until compact.
func (q *frameQueue) pop() []byte {
	start := q.offset
	q.offset += q.frames[q.head].size
	q.head++
	return q.bytes[start:q.offset]
}

// compact reclaims the room of popped frames once they take up half of it.
func (q *frameQueue) compact() {
	if 2*q.offset >= len(q.bytes) {
		q.bytes = append(q.bytes[:0], q.bytes[q.offset:]...)
		q.frames = append(q.frames[:0], q.frames[q.head:]...)
		q.offset, q.head = 0, 0
	}
}
