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

func (l *delayLine) carry(from, to *os.File) {
	type frame struct {
		due     time.Time
		content []byte
	}
	inFlight := make(chan frame, 1<<14)
	go func() {
		defer close(inFlight)
		buffer := make([]byte, 1<<16)
		for {
			n, err := from.Read(buffer)
			if err != nil {
				return
			}
			inFlight <- frame{time.Now().Add(time.Duration(l.delay.Load())), bytes.Clone(buffer[:n])}
		}
	}()
	// Go's timers overshoot by over half a millisecond; a sleeping thread does not.
	runtime.LockOSThread()
	for f := range inFlight {
		for wait := time.Until(f.due); wait > 0; wait = time.Until(f.due) {
			span := unix.NsecToTimespec(int64(wait))
			_ = unix.Nanosleep(&span, nil)
		}
		_, _ = to.Write(f.content)
	}
}
