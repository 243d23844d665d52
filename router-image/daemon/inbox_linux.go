package daemon

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"

	"ndnlab/router-image/daemon/control"
)

// inbox holds the frames last read, from whichever socket.
type inbox struct {
	batch
	buffers [batchSize][control.MaxFrame]byte
	stamps  [batchSize]stamp // from a socket that was asked for them
	filled  int
}

// stamp is the control message in which the kernel says when a frame arrived.
type stamp struct {
	unix.Cmsghdr
	at unix.Timespec
}

func newInbox() *inbox {
	in := &inbox{filled: batchSize}
	for i := range in.buffers {
		in.add(in.buffers[i][:])
		in.headers[i].Control = (*byte)(unsafe.Pointer(&in.stamps[i]))
	}
	return in
}

// fill reads the frames that are waiting, up to a batch, and returns their number.
func (in *inbox) fill(s *socket) (int, error) {
	// The kernel leaves only the room that the last stamp took, which may be none.
	for i := range in.filled {
		in.stamps[i] = stamp{}
		in.headers[i].SetControllen(int(unsafe.Sizeof(stamp{})))
	}
	in.filled = 0
	for {
		switch n, errno := transfer(unix.SYS_RECVMMSG, s.receiver(), in.headers[:]); errno {
		case 0:
			in.filled = n
			return n, nil
		case unix.EAGAIN:
			return 0, nil
		case unix.EINTR, unix.ECONNREFUSED:
		default:
			return 0, os.NewSyscallError("recvmmsg", errno)
		}
	}
}

func (in *inbox) frame(i int) []byte { return in.buffers[i][:in.headers[i].size] }
