package daemon

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"ndnlab/router-image/daemon/control"
)

const heartbeatEvery = 250 * time.Millisecond

var errNotControl = errors.New("the input is not a control stream: a node is started by an engine, as in `ndnlab run`")

type daemon struct {
	out   io.Writer
	input []byte        // control bytes that do not yet make a whole message
	polls []unix.PollFd // the control stream, then a socket for each face

	waiter *waiter
	index  int
	faces  []*face
	inbox  *inbox
	batch  batch

	run      *run // nil between runs
	awaited  bool // an Await has not been answered yet
	nextBeat time.Duration
}

func serve(in, out *os.File) error {
	w, err := newWaiter()
	if err != nil {
		return err
	}
	defer w.close()
	if err := w.watch(int(in.Fd())); errors.Is(err, unix.EPERM) {
		return errNotControl // a plain file, or /dev/null
	} else if err != nil {
		return err
	}
	defer runtime.KeepAlive(in)

	d := &daemon{out: out, waiter: w, inbox: newInbox(), polls: []unix.PollFd{{Fd: int32(in.Fd()), Events: unix.POLLIN}}}
	defer func() {
		for _, f := range d.faces {
			f.socket.close()
		}
	}()
	for {
		if err := d.turn(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// turn waits for something to do and does it. Packets come before timers, so that after
// a stall a request does not time out while its Data lies in a socket.
func (d *daemon) turn() error {
	polls, deadline := d.polls, time.Time{}
	if r := d.run; r != nil {
		switch {
		case !r.started:
			polls = polls[:1] // a quicker peer's packets keep until this node starts
		case r.now() < 0:
			polls, deadline = polls[:1], r.epoch
		default:
			deadline = r.epoch.Add(min(r.nextEvent(), d.nextBeat))
		}
	}
	if err := d.waiter.wait(polls, deadline); err != nil {
		return err
	}
	for i, p := range polls[1:] {
		if p.Revents != 0 {
			if err := d.receive(i); err != nil {
				return err
			}
		}
	}
	if polls[0].Revents != 0 {
		if err := d.readCommands(); err != nil {
			return err
		}
	}
	if r := d.run; r != nil && r.started && r.now() >= 0 {
		return d.advance(r)
	}
	return nil
}

func (d *daemon) receive(index int) error {
	f := d.faces[index]
	count, err := d.inbox.fill(f.socket)
	if err != nil || count == 0 {
		return err
	}
	f.heard = true
	if r := d.run; r != nil {
		r.audit.received(d.inbox, count)
		now := r.now()
		for i := range count {
			r.receive(now, index, d.inbox.frame(i))
		}
	}
	return nil
}

func (d *daemon) advance(r *run) error {
	if err := r.advance(); err != nil {
		return err
	}
	now := r.now()
	r.audit.sending(now)
	for _, f := range d.faces {
		if err := f.flush(now, &d.batch); err != nil {
			return err
		}
	}
	if d.awaited && r.finished() {
		d.awaited = false
		return d.acknowledge()
	}
	if now >= d.nextBeat {
		d.nextBeat = now + heartbeatEvery
		return d.send(control.Heartbeat, control.Status{Ended: r.node.Ended(), GaveUp: r.audit.review(r, now)})
	}
	return nil
}

// readCommands reads once, which cannot block after poll, and obeys each whole message.
func (d *daemon) readCommands() error {
	d.input = slices.Grow(d.input, 32<<10)
	n, err := unix.Read(int(d.polls[0].Fd), d.input[len(d.input):cap(d.input)])
	switch {
	case errors.Is(err, unix.EINTR), errors.Is(err, unix.EAGAIN):
		return nil
	case err != nil:
		return fmt.Errorf("reading the control stream: %w", err)
	case n == 0:
		return io.EOF
	}
	d.input = d.input[:len(d.input)+n]
	rest := d.input
	for len(rest) >= control.HeaderSize {
		kind, size := control.ParseHeader(rest)
		if kind < control.Connect || kind > control.Collect {
			return errNotControl
		}
		end := control.HeaderSize + size
		if len(rest) < end {
			break
		}
		if err := d.obey(kind, rest[control.HeaderSize:end]); err != nil {
			return err
		}
		rest = rest[end:]
	}
	if len(rest) < len(d.input) {
		d.input = append(d.input[:0], rest...)
	}
	return nil
}
