package daemon

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/internal/mgmt"
)

// maxCommand bounds what a garbled stream can make a daemon hold.
const maxCommand = 64 << 20

// session is one control stream. That of a daemon which stays never blocks: replies wait
// in output, and no further command is taken until they have gone.
type session struct {
	fd     int
	direct io.Writer // takes the replies, if this is the daemon's only stream
	input  []byte    // commands not yet obeyed
	output []byte
	// attached says that the stream has become an application's face.
	attached bool
}

func (s *session) Write(p []byte) (int, error) {
	if s.direct != nil {
		return s.direct.Write(p)
	}
	s.output = append(s.output, p...)
	return len(p), nil
}

func (s *session) poll() unix.PollFd {
	if len(s.output) > 0 {
		return unix.PollFd{Fd: int32(s.fd), Events: unix.POLLOUT}
	}
	return unix.PollFd{Fd: int32(s.fd), Events: unix.POLLIN}
}

func (s *session) flush() error {
	if len(s.output) == 0 {
		return nil
	}
	n, err := unix.SendmsgN(s.fd, s.output, nil, nil, unix.MSG_NOSIGNAL)
	if errors.Is(err, unix.EINTR) || errors.Is(err, unix.EAGAIN) {
		return nil
	} else if err != nil {
		return err
	}
	if s.output = s.output[n:]; len(s.output) == 0 {
		s.output = nil
	}
	return nil
}

// read reads once, which cannot block after poll.
func (s *session) read() error {
	s.input = slices.Grow(s.input, 32<<10)
	n, err := unix.Read(s.fd, s.input[len(s.input):cap(s.input)])
	switch {
	case errors.Is(err, unix.EINTR), errors.Is(err, unix.EAGAIN):
		return nil
	case err != nil:
		return fmt.Errorf("reading the control stream: %w", err)
	case n == 0:
		return io.EOF
	}
	s.input = s.input[:len(s.input)+n]
	return nil
}

// attend serves a session that is ready. An error ends the session.
func (d *daemon) attend(s *session) error {
	progress := s.read
	if len(s.output) > 0 {
		progress = s.flush
	}
	if err := progress(); err != nil {
		return err
	}
	rest := s.input
	for len(rest) >= control.HeaderSize && len(s.output) == 0 && !s.attached {
		kind, size := control.ParseHeader(rest)
		if !kind.IsCommand() || size < 0 || size > maxCommand {
			return errNotControl
		}
		end := control.HeaderSize + size
		if len(rest) < end {
			break
		}
		if err := errors.Join(d.command(s, kind, rest[control.HeaderSize:end]), s.flush()); err != nil {
			return err
		}
		rest = rest[end:]
	}
	if len(rest) < len(s.input) {
		s.input = append(s.input[:0], rest...)
	}
	return nil
}

func (d *daemon) command(s *session, kind control.Kind, payload []byte) error {
	d.out = s
	if d.stay == nil {
		return d.obey(kind, payload)
	}
	err := d.obeyInLab(s, kind, payload)
	if err != nil {
		_, err = s.Write(control.Message(control.Refusal, []byte(err.Error())))
	}
	return err
}

func listen(address string) error {
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return os.NewSyscallError("socket", err)
	}
	defer unix.Close(fd)
	if err = unix.Bind(fd, &unix.SockaddrUnix{Name: address}); err == nil {
		err = unix.Listen(fd, unix.SOMAXCONN)
	}
	if err != nil {
		return fmt.Errorf("listening at %s: %w", address, err)
	}
	return newStaying(fd).loop(fd)
}

func newStaying(listener int) *daemon {
	d := &daemon{stay: &stay{listener: listener, began: time.Now(), dropped: map[string]uint64{}}}
	d.stay.manager = mgmt.NewServer(managed{d})
	return d
}

func (d *daemon) accept() {
	fd, _, err := unix.Accept4(d.stay.listener, unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
	if err != nil {
		// Out of descriptors, the listener stays ready. Leave it until a session ends.
		d.stay.full = errors.Is(err, unix.EMFILE) && len(d.sessions) > 0
		return
	}
	if unix.EpollCtl(d.waiter.setFd, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: unix.EPOLLIN | unix.EPOLLOUT}) != nil {
		_ = unix.Close(fd)
		return
	}
	d.sessions = append(d.sessions, &session{fd: fd})
}

func (d *daemon) hangUp(s *session) {
	if g := d.stay.guests.find(func(g *guest) bool { return g.stream == s }); g != nil {
		d.closeGuest(g)
	} else {
		_ = unix.Close(s.fd)
	}
	d.sessions = slices.DeleteFunc(d.sessions, func(other *session) bool { return other == s })
	d.stay.full = false
	if d.owner == s {
		d.stay.say("the replay's client has gone")
	}
	d.release(s)
}
