package main

import (
	"net/netip"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	window       = 32 // Interests outstanding
	contentBytes = 1024
	frameBytes   = 2048
)

// port is a connected UDP socket that reads and writes up to a window of frames in one
// system call. It bypasses Go's poller, so that the echo shows what the kernel costs.
type port struct {
	fd      int
	in, out frames
	queued  int
}

type frames struct {
	headers [window]struct { // the kernel's struct mmsghdr
		unix.Msghdr
		size uint32
	}
	vectors [window]unix.Iovec
	buffers [window][frameBytes]byte
}

func (f *frames) offer(i, size int) {
	f.vectors[i].Base = &f.buffers[i][0]
	f.vectors[i].SetLen(size)
	f.headers[i].Iov = &f.vectors[i]
	f.headers[i].SetIovlen(1)
}

func (f *frames) transfer(call uintptr, fd, from, to, flags int) (int, error) {
	for {
		n, _, errno := unix.RawSyscall6(call, uintptr(fd), uintptr(unsafe.Pointer(&f.headers[from])), uintptr(to-from), uintptr(flags), 0, 0)
		if errno == 0 {
			return int(n), nil
		} else if errno != unix.EINTR {
			return 0, os.NewSyscallError("UDP", errno)
		}
	}
}

func loopback(port uint16) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), port)
}

func openPort(local, peer uint16) (*port, error) {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, os.NewSyscallError("socket", err)
	}
	p, host := &port{fd: fd}, loopback(0).Addr().As4()
	if err = unix.Bind(fd, &unix.SockaddrInet4{Addr: host, Port: int(local)}); err == nil {
		err = unix.Connect(fd, &unix.SockaddrInet4{Addr: host, Port: int(peer)})
	}
	if err != nil {
		p.close()
		return nil, os.NewSyscallError("opening a UDP port", err)
	}
	for i := range window {
		p.in.offer(i, frameBytes)
	}
	return p, nil
}

func (p *port) close() { _ = unix.Close(p.fd) }

// exchange waits for frames, passes each to handle, and sends what that has queued.
func (p *port) exchange(handle func(frame []byte) error) error {
	n, err := p.in.transfer(unix.SYS_RECVMMSG, p.fd, 0, window, unix.MSG_WAITFORONE)
	for i := 0; i < n && err == nil; i++ {
		err = handle(p.in.buffers[i][:p.in.headers[i].size])
	}
	if err != nil {
		return err
	}
	return p.flush()
}

// queue takes the frame that write appends to an empty buffer, whose room it must not exceed.
func (p *port) queue(write func([]byte) []byte) {
	p.out.offer(p.queued, len(write(p.out.buffers[p.queued][:0])))
	p.queued++
}

func (p *port) flush() error {
	for sent := 0; sent < p.queued; {
		n, err := p.out.transfer(unix.SYS_SENDMMSG, p.fd, sent, p.queued, 0)
		if err != nil {
			return err
		}
		sent += n
	}
	p.queued = 0
	return nil
}
