package daemon

import (
	"math/bits"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"ndnlab/router-image/nodelog"
)

// hopelessLag is how far a router may fall behind its schedule before it gives up.
const hopelessLag = 5 * time.Second

// audit records what the host does to one run. It costs a packet no system call.
type audit struct {
	host  nodelog.Host
	faces []*face

	began                           usage
	socketsBefore, interfacesBefore uint64 // drops
}

// newAudit asks the kernel to stamp arrivals, and counts drops from now on.
func newAudit(faces []*face, timeout time.Duration) (*audit, error) {
	a := &audit{faces: faces, host: nodelog.Host{
		Timeout: timeout, QueueLag: nodelog.Histogram{}, SocketWait: nodelog.Histogram{},
		ControlQueueLag: nodelog.Histogram{}, ControlSocketWait: nodelog.Histogram{},
	}}
	for _, f := range faces {
		if err := unix.SetsockoptInt(f.socket.receiver(), unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1); err != nil {
			return nil, os.NewSyscallError("setsockopt", err)
		}
	}
	a.socketsBefore, a.interfacesBefore = a.socketDrops(), interfaceDrops()
	return a, nil
}

func (a *audit) start(serial bool) { a.host.Serial, a.began = serial, readUsage() }

func (a *audit) quiesce() { readUsage().reportSince(a.began, &a.host) }

// received notes how long one of the frames that were read at a time lay in its socket.
func (a *audit) received(in *inbox, i int, readAt time.Time, control bool) {
	if s := &in.stamps[i]; s.Level == unix.SOL_SOCKET && s.Type == unix.SCM_TIMESTAMPNS {
		waits := a.host.SocketWait
		if control {
			waits = a.host.ControlSocketWait
		}
		noteLag(waits, time.Duration(readAt.UnixNano()-s.at.Nano()))
	}
}

// sending notes how late the frames are that the faces are about to flush.
func (a *audit) sending(now time.Duration) {
	for _, f := range a.faces {
		for _, frame := range f.waiting.frames[f.waiting.head:] {
			if frame.due > now {
				break
			}
			lags := a.host.QueueLag
			if frame.control {
				lags = a.host.ControlQueueLag
			}
			noteLag(lags, now-frame.due)
		}
	}
}

// noteLag counts a lag to four significant bits, which keeps the histogram small and quick.
func noteLag(h nodelog.Histogram, lag time.Duration) {
	micros := uint64(max(lag, 0) / time.Microsecond)
	if drop := bits.Len64(micros) - 4; drop > 0 {
		micros = (micros + 1<<(drop-1)) >> drop << drop
	}
	h[micros]++
}

// review gives up a run that can no longer be valid, so that its backlog does not grow
// without bound. It is called with each heartbeat, and reports whether it has given up.
func (a *audit) review(r *run, now time.Duration) bool {
	behind := !r.serial && r.hasStep && now-r.step.At > hopelessLag
	if behind || r.hasStep && !r.serial && a.socketDrops() > a.socketsBefore {
		a.host.GaveUp = true
	}
	return a.host.GaveUp
}

func (a *audit) report() *nodelog.Host {
	host := a.host
	host.SocketDrops = a.socketDrops() - a.socketsBefore
	host.InterfaceDrops = max(interfaceDrops(), a.interfacesBefore) - a.interfacesBefore // a link may have vanished
	return &host
}

func (a *audit) socketDrops() (drops uint64) {
	for _, f := range a.faces {
		drops += f.socket.drops()
	}
	return drops
}

func interfaceDrops() uint64 { return parseInterfaceDrops(readProc("/proc/self/net/dev")) }
