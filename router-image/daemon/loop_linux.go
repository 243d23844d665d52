package daemon

import (
	"errors"
	"io"
	"net/netip"
	"os"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/node"
)

// Heartbeats are spread evenly over a period that grows with the lab, so that together they
// cost the host little and never come in a burst.
const (
	leastBeatPeriod = 250 * time.Millisecond
	mostBeatPeriod  = 10 * time.Second
	beatGap         = 20 * time.Millisecond // between those of two routers
)

var errNotControl = errors.New("the input is not a control stream: a node is started by an engine, as in `ndnlab run`")

type daemon struct {
	sessions []*session
	owner    *session      // the one that conducts runs; nil in an idle lab
	out      io.Writer     // the one to answer
	stay     *stay         // nil if the daemon ends with its only session
	polls    []unix.PollFd // of the turn in hand: the sessions, any listener, the faces, the others
	others   []source      // of that turn

	waiter *waiter
	index  int
	faces  []*face
	wired  []impair.Profile // of the faces, before any event
	inbox  *inbox
	batch  batch

	run                  *run // nil between runs
	awaited              bool // an Await has not been answered yet
	nextBeat, beatPeriod time.Duration
}

// source is a descriptor that comes and goes: a guest's, or a foreign router's.
type source interface {
	poll() unix.PollFd
	attend(d *daemon) error
}

func serve(in, out *os.File) error {
	defer runtime.KeepAlive(in)
	only := &session{fd: int(in.Fd()), direct: out}
	d := &daemon{sessions: []*session{only}, owner: only}
	return d.loop(only.fd)
}

// loop runs the daemon, whose commands come from a stream or a listener.
func (d *daemon) loop(source int) error {
	w, err := newWaiter()
	if err != nil {
		return err
	}
	defer w.close()
	if err := w.watch(source); errors.Is(err, unix.EPERM) {
		return errNotControl // a plain file, or /dev/null
	} else if err != nil {
		return err
	}
	d.waiter, d.inbox = w, newInbox()
	defer func() {
		if d.run != nil && d.run.stock != nil {
			d.run.stock.stop()
		}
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
	controls := d.listPolls()
	polls, deadline := d.polls, time.Time{}
	if r := d.run; r != nil {
		switch {
		case !r.started:
			polls = polls[:controls] // a quicker peer's packets keep until this node starts
		case r.now() < 0:
			polls, deadline = polls[:controls], r.epoch
		default:
			deadline = d.deadline(r)
		}
	}
	if err := d.waiter.wait(polls, deadline); err != nil {
		return err
	}
	if r := d.run; r != nil && r.started {
		d.followTimeline(r)
	}
	for i, p := range polls[controls:] {
		var err error
		switch {
		case p.Revents == 0:
		case i < len(d.faces):
			err = d.receive(i)
		default:
			err = d.others[i-len(d.faces)].attend(d)
		}
		if err != nil {
			return err
		}
	}
	if err := d.serveClients(polls[:controls]); err != nil {
		return err
	}
	if d.settled() {
		if err := d.serveGuests(); err != nil {
			return err
		}
	}
	if r := d.run; r != nil && r.started && r.now() >= 0 {
		return d.advance(r)
	}
	return nil
}

// deadline returns when a run under way next has work, or zero if only a packet or a
// command can give it any.
func (d *daemon) deadline(r *run) time.Time {
	next := min(r.nextEvent(), r.nextChange(), d.nextBeat)
	if r.idle {
		next = min(next, d.nextSharing(r))
		if r.stock != nil && r.stock.held() > 0 {
			next = min(next, r.now()+paceInterval)
		}
	}
	if next == node.Never {
		return time.Time{}
	}
	return r.epoch.Add(next)
}

// openWatched opens a socket whose frames end the daemon's wait.
func (d *daemon) openWatched(local, peer netip.AddrPort) (*socket, error) {
	s, err := openSocket(local, peer)
	if err != nil {
		return nil, err
	}
	if err := d.waiter.watch(s.receiver()); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (d *daemon) receive(index int) error {
	f := d.faces[index]
	count, err := d.inbox.fill(f.socket)
	if err != nil || count == 0 {
		return err
	}
	f.heard = true
	if r := d.run; r != nil {
		readAt, now := time.Now(), r.now()
		for i := range count {
			isControl := r.receive(now, index, d.inbox.frame(i))
			r.audit.received(d.inbox, i, readAt, isControl)
		}
	}
	return nil
}

func (d *daemon) advance(r *run) error {
	if err := r.advance(); err != nil {
		return err
	}
	if r.stock != nil {
		if err := r.stock.mend(r.stock.follow()); err != nil {
			return err
		}
		r.stock.pace()
	}
	now := r.now()
	r.audit.sending(now)
	for _, f := range d.faces {
		if err := f.flush(now, &d.batch); err != nil {
			return err
		}
	}
	if d.awaited && r.finished() {
		d.awaited, d.out = false, d.owner
		return d.acknowledge()
	}
	if now >= d.nextBeat {
		d.nextBeat = now + d.beatPeriod
		if r.stock != nil && r.stock.process != nil {
			if err := r.stock.mend(r.stock.process.Err()); err != nil {
				return err
			}
		}
		if d.owner != nil && len(d.owner.output) == 0 {
			d.out = d.owner
			return d.send(control.Heartbeat, control.Status{Ended: r.node.Ended(), GaveUp: r.audit.review(r, now)})
		}
	}
	return nil
}

// listPolls fills d.polls and returns how many come before the faces.
func (d *daemon) listPolls() (controls int) {
	d.polls = d.polls[:0]
	for _, s := range d.sessions {
		d.polls = append(d.polls, s.poll())
	}
	if d.stay != nil && !d.stay.full {
		d.polls = append(d.polls, unix.PollFd{Fd: int32(d.stay.listener), Events: unix.POLLIN})
	}
	controls = len(d.polls)
	for _, f := range d.faces {
		d.polls = append(d.polls, f.socket.poll())
	}
	d.others = d.others[:0]
	if d.stay != nil {
		for _, g := range d.stay.guests.all {
			d.others = append(d.others, g)
		}
	}
	if d.run != nil && d.run.stock != nil {
		for r := range d.run.stock.relays {
			d.others = append(d.others, r)
		}
	}
	for _, other := range d.others {
		d.polls = append(d.polls, other.poll())
	}
	return controls
}

func (d *daemon) serveClients(polls []unix.PollFd) error {
	knocked := len(polls) > len(d.sessions) && polls[len(d.sessions)].Revents != 0
	for i, s := range slices.Backward(d.sessions) { // backward, as hangUp removes one
		if polls[i].Revents == 0 {
			continue
		}
		if err := d.attend(s); err != nil && d.stay == nil {
			return err
		} else if err != nil {
			d.hangUp(s)
		} else if s.attached {
			d.sessions = slices.Delete(d.sessions, i, i+1)
		}
	}
	if knocked {
		d.accept()
	}
	return nil
}
