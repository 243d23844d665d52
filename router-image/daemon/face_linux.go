package daemon

import (
	"fmt"
	"time"

	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/internal/fragment"
	"ndnlab/router-image/internal/mgmt"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/node"
	"ndnlab/router-image/seeded"
)

// face is one end of a link. It does to outgoing packets what the kernel does not.
type face struct {
	control.Face
	socket  *socket
	line    *impair.Line
	waiting frameQueue
	heard   bool

	reassembler  fragment.Reassembler
	counters     mgmt.Counters // since the lab came up
	relayedBytes uint64        // from a foreign router, in the measured time

	sent, lost, received uint64
	dropsBefore          uint32 // tbf's count when the run began
	netemLosses          uint32 // netem's count when it was last added to lost
}

func (f *face) reset(seed uint64) (err error) {
	f.line = impair.NewLine(f.ownPart(), seeded.Stream(seed, "link", 2*f.Link+f.Direction))
	f.dropsBefore, _, err = f.shaperState()
	f.sent, f.lost, f.received, f.relayedBytes, f.reassembler = 0, 0, 0, 0, fragment.Reassembler{}
	return err
}

// set changes the profile, until it is set again. Packets already sent are not affected.
func (f *face) set(p impair.Profile) {
	f.Impair = p
	if f.line != nil {
		f.line.Set(f.ownPart())
	}
}

func (f *face) ownPart() impair.Profile {
	_, own := control.Split(control.Shorten(f.Impair, f.Transit), f.Netem)
	return own
}

func (f *face) enqueue(now time.Duration, p *ndn.Packet) {
	if due, arrives := f.transit(now); arrives {
		countSent(&f.counters, p, f.waiting.push(due, p))
	}
}

func (f *face) enqueueFrame(now time.Duration, frame []byte) {
	if due, arrives := f.transit(now); arrives {
		f.waiting.pushFrame(due, frame)
	}
}

func (f *face) transit(now time.Duration) (due time.Duration, arrives bool) {
	f.sent++
	// With no rate, a packet's size does not bear on its fate.
	due, fate := f.line.Transit(now, 0)
	if fate != impair.Delivered {
		f.lost++
	}
	return due, fate == impair.Delivered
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

// probe sends the largest frame that the link should carry, past the face's own delay
// and loss.
func (f *face) probe(b *batch) error {
	size := control.MaxFrame
	if f.Impair.Rate > 0 {
		size = max(1, min(size, f.Impair.QueueBytes()-impair.FrameOverhead))
	}
	b.count = 0
	b.add(make([]byte, size))
	if f.Netem && f.Impair.Loss > 0 {
		b.add(make([]byte, size)) // netem may lose every other one
	}
	if err := f.socket.send(b); err != nil {
		return fmt.Errorf("probing link %d: %w", f.Link, err)
	}
	return nil
}

// frameQueue holds encoded frames end to end, in the order in which they fall due.
type frameQueue struct {
	bytes  []byte
	frames []queuedFrame
	offset int // of frames[head] in bytes
	head   int
}

type queuedFrame struct {
	due     time.Duration
	size    int
	control bool
}

func (q *frameQueue) push(due time.Duration, p *ndn.Packet) (size int) {
	start := len(q.bytes)
	q.bytes = p.AppendWire(q.bytes)
	size = len(q.bytes) - start
	q.frames = append(q.frames, queuedFrame{due, size, p.Header.Flags.Has(ndn.Control)})
	return size
}

func (q *frameQueue) pushFrame(due time.Duration, frame []byte) {
	q.bytes = append(q.bytes, frame...)
	q.frames = append(q.frames, queuedFrame{due: due, size: len(frame)})
}

func (q *frameQueue) size() int { return len(q.bytes) - q.offset }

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
