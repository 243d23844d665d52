package daemon

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	batchSize = 32
	// bufferBytes is asked for each way. The kernel grants at most net.core.[rw]mem_max.
	bufferBytes = 16 << 20
	maxSenders  = 4096
)

// socket is a UDP association with one peer.
//
// A packet in the kernel's rate queue is charged to the socket that sent it, and without
// capabilities a send buffer may be far smaller than that queue. So when one buffer is
// full, sending goes on through further sockets with the same address: only the queue
// decides what is dropped. The first socket alone is connected, so it receives everything.
type socket struct {
	fds     []int
	sending int // index in fds
	local   netip.AddrPort
	peer    unix.RawSockaddrInet4
}

func openSocket(local, peer netip.AddrPort) (*socket, error) {
	if !local.Addr().Is4() || !peer.Addr().Is4() {
		return nil, fmt.Errorf("%s and %s must be IPv4 addresses", local, peer)
	}
	s := &socket{local: local, peer: unix.RawSockaddrInet4{Family: unix.AF_INET, Addr: peer.Addr().As4()}}
	s.peer.Port = binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, peer.Port()))
	err := s.addSender()
	if err == nil {
		err = os.NewSyscallError("connect", unix.Connect(s.receiver(), sockaddr(peer)))
	}
	if err == nil {
		err = s.learnAddress()
	}
	if err != nil {
		s.close()
		return nil, fmt.Errorf("opening %s to %s: %w", local, peer, err)
	}
	return s, nil
}

// learnAddress notes what the kernel chose for any part of the address that was left open.
func (s *socket) learnAddress() error {
	name, err := unix.Getsockname(s.receiver())
	if bound, ok := name.(*unix.SockaddrInet4); ok {
		s.local = netip.AddrPortFrom(netip.AddrFrom4(bound.Addr), uint16(bound.Port))
	}
	return os.NewSyscallError("getsockname", err)
}

func sockaddr(a netip.AddrPort) *unix.SockaddrInet4 {
	return &unix.SockaddrInet4{Addr: a.Addr().As4(), Port: int(a.Port())}
}

func (s *socket) addSender() error {
	if len(s.fds) == maxSenders {
		return errors.New("the send buffers cannot hold the link's queue: shorten it, or raise net.core.wmem_max")
	}
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return os.NewSyscallError("socket", err)
	}
	s.sending, s.fds = len(s.fds), append(s.fds, fd)
	// The kernel may give two sockets the same free port if both allow it to be shared.
	shared := min(int(s.local.Port()), 1)
	if err := errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, shared),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_SNDBUF, bufferBytes),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUF, bufferBytes),
	); err != nil {
		return os.NewSyscallError("setsockopt", err)
	}
	return os.NewSyscallError("bind", unix.Bind(fd, sockaddr(s.local)))
}

func (s *socket) receiver() int { return s.fds[0] }

func (s *socket) poll() unix.PollFd { return unix.PollFd{Fd: int32(s.receiver()), Events: unix.POLLIN} }

// drops returns how many frames have found the receive buffer full.
func (s *socket) drops() uint64 {
	var info [unix.SK_MEMINFO_VARS]uint32
	size := uint32(unsafe.Sizeof(info))
	// Kernels before 4.12 refuse. The links' counts still give a drop away.
	_, _, _ = unix.Syscall6(unix.SYS_GETSOCKOPT, uintptr(s.receiver()), unix.SOL_SOCKET, unix.SO_MEMINFO,
		uintptr(unsafe.Pointer(&info)), uintptr(unsafe.Pointer(&size)), 0)
	return uint64(info[unix.SK_MEMINFO_DROPS])
}

// sendOne sends a frame now or never.
func (s *socket) sendOne(frame []byte) error {
	_, err := unix.Write(s.receiver(), frame)
	if errors.Is(err, unix.ECONNREFUSED) { // news of an earlier frame
		_, err = unix.Write(s.receiver(), frame)
	}
	return err
}

func (s *socket) close() {
	for _, fd := range s.fds {
		_ = unix.Close(fd)
	}
}

// send hands the frames to the kernel. Over a link that has vanished, as a dead neighbour's
// does, they go nowhere: failing would spread one death through the network and hide its
// cause. They still count as sent, so the peer's count gives them away.
func (s *socket) send(b *batch) error {
	for done, full := 0, 0; done < b.count; {
		for i := done; i < b.count; i++ {
			h := &b.headers[i].Msghdr
			h.Name, h.Namelen = nil, 0 // a connected socket keeps its route
			if s.sending > 0 {
				h.Name, h.Namelen = (*byte)(unsafe.Pointer(&s.peer)), unix.SizeofSockaddrInet4
			}
		}
		n, errno := transfer(unix.SYS_SENDMMSG, s.fds[s.sending], b.headers[done:b.count])
		switch errno {
		case 0:
			done, full = done+n, 0
		case unix.EINTR, unix.ECONNREFUSED: // the latter is news of an earlier frame to a dead peer
		case unix.ENETUNREACH, unix.ENETDOWN, unix.EHOSTUNREACH, unix.ENODEV, unix.ENXIO, unix.EADDRNOTAVAIL, unix.EINVAL:
			return nil
		case unix.EAGAIN:
			if full++; full < len(s.fds) {
				s.sending = (s.sending + 1) % len(s.fds)
			} else if err := s.addSender(); err != nil {
				return err
			}
		default:
			return os.NewSyscallError("sendmmsg", errno)
		}
	}
	return nil
}

// header is the kernel's struct mmsghdr.
type header struct {
	unix.Msghdr
	size uint32
}

// transfer calls sendmmsg or recvmmsg. Neither blocks, so the scheduler need not know.
func transfer(call uintptr, fd int, headers []header) (int, unix.Errno) {
	n, _, errno := unix.RawSyscall6(call, uintptr(fd), uintptr(unsafe.Pointer(&headers[0])), uintptr(len(headers)), 0, 0, 0)
	return int(n), errno
}

// batch is the frames of one system call.
type batch struct {
	headers [batchSize]header
	vectors [batchSize]unix.Iovec
	count   int
}

func (b *batch) add(frame []byte) {
	vector, h := &b.vectors[b.count], &b.headers[b.count]
	vector.Base = unsafe.SliceData(frame)
	vector.SetLen(len(frame))
	h.Iov = vector
	h.SetIovlen(1)
	b.count++
}
