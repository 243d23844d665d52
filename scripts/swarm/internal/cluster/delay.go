//go:build linux

package cluster

import (
	"bytes"
	"errors"
	"os"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// delayLine holds back a host's frames in both directions, on kernels without netem:
//
//	host's port — entry bridge — tap ⇄ this process ⇄ tap — underlay
//
// Taps offer no offloads, so the kernel hands over whole frames with their checksums.
type delayLine struct {
	entry netlink.Link
	delay atomic.Int64 // a time.Duration
}

// newDelayLine makes a line that lasts as long as the keeper.
func newDelayLine(h Host, underlay netlink.Link) (*delayLine, error) {
	line := &delayLine{entry: &netlink.Bridge{LinkAttrs: linkAttrs(h.String() + "-entry")}}
	if err := netlink.LinkAdd(line.entry); err != nil {
		return nil, err
	}
	near, err := newTap(h.String()+"-near", line.entry)
	if err != nil {
		return nil, err
	}
	far, err := newTap(h.String()+"-far", underlay)
	if err != nil {
		return nil, err
	}
	go line.carry(near, far)
	go line.carry(far, near)
	return line, nil
}

func newTap(name string, bridge netlink.Link) (*os.File, error) {
	tap := &netlink.Tuntap{
		LinkAttrs: linkAttrs(name), Mode: netlink.TUNTAP_MODE_TAP, Flags: netlink.TUNTAP_NO_PI,
		Queues: 1, NonPersist: true,
	}
	if err := netlink.LinkAdd(tap); err != nil {
		return nil, err
	}
	return tap.Fds[0], errors.Join(netlink.LinkSetMTU(tap, underlayMTU), netlink.LinkSetMaster(tap, bridge), netlink.LinkSetUp(tap))
}

// carry keeps to one thread, which a busy machine serves first: a late frame makes a run
// invalid. Go's timers overshoot by over half a millisecond; a sleeping thread does not.
func (l *delayLine) carry(from, to *os.File) {
	runtime.LockOSThread()
	_ = unix.Setpriority(unix.PRIO_PROCESS, unix.Gettid(), -20) // it works without, on a quiet machine
	type frame struct {
		due     time.Time
		content []byte
	}
	var inFlight []frame
	buffer := make([]byte, 1<<16)
	for {
		for len(inFlight) > 0 && time.Until(inFlight[0].due) <= 0 {
			_, _ = to.Write(inFlight[0].content)
			inFlight = inFlight[1:]
		}
		var wait *unix.Timespec
		if len(inFlight) > 0 {
			wait = new(unix.NsecToTimespec(int64(max(0, time.Until(inFlight[0].due)))))
		}
		if ready, _ := unix.Ppoll([]unix.PollFd{{Fd: int32(from.Fd()), Events: unix.POLLIN}}, wait, nil); ready > 0 {
			n, err := from.Read(buffer)
			if err != nil {
				return
			}
			inFlight = append(inFlight, frame{time.Now().Add(time.Duration(l.delay.Load())), bytes.Clone(buffer[:n])})
		}
	}
}
