package daemon

import (
	"errors"
	"os"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// waiter sleeps until a descriptor is readable or a deadline has come.
//
// It parks in Go's poller, on an epoll set that holds the descriptors and a timerfd. Go's
// own timers overshoot by 0.6 ms, and a blocking system call would rouse the runtime's
// monitor thread for every packet, which doubles a router's CPU time.
type waiter struct {
	set    *os.File
	setFd  int
	parker syscall.RawConn
	timer  int
	armed  time.Time

	check func(uintptr) bool // ready, bound once so that waiting allocates nothing
	// The wait in hand.
	polls    []unix.PollFd
	deadline time.Time
	err      error
}

func newWaiter() (*waiter, error) {
	timer, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("timerfd_create", err)
	}
	set, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		_ = unix.Close(timer)
		return nil, os.NewSyscallError("epoll_create1", err)
	}
	blocking := unix.SetNonblock(set, true) // or NewFile would not hand it to the poller
	w := &waiter{set: os.NewFile(uintptr(set), "epoll"), setFd: set, timer: timer}
	w.check = w.ready
	w.parker, err = w.set.SyscallConn()
	if err := errors.Join(blocking, err, w.watch(timer)); err != nil {
		w.close()
		return nil, err
	}
	return w, nil
}

func (w *waiter) close() {
	w.set.Close()
	_ = unix.Close(w.timer)
}

func (w *waiter) watch(fd int) error {
	return os.NewSyscallError("epoll_ctl", unix.EpollCtl(w.setFd, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: unix.EPOLLIN}))
}

// wait fills in the Revents of polls, whose descriptors must be watched. A zero deadline
// never comes.
func (w *waiter) wait(polls []unix.PollFd, deadline time.Time) error {
	w.polls, w.deadline, w.err = polls, deadline, nil
	if err := w.parker.Read(w.check); err != nil {
		return err
	}
	return w.err
}

// ready reports whether the wait is over, and otherwise sees that the timer is set.
func (w *waiter) ready(uintptr) bool {
	var immediately unix.Timespec
	count, errno := uintptr(0), unix.EINTR
	for errno == unix.EINTR {
		count, _, errno = unix.RawSyscall6(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&w.polls[0])), uintptr(len(w.polls)), uintptr(unsafe.Pointer(&immediately)), 0, 0, 0)
	}
	if errno != 0 {
		w.err = os.NewSyscallError("ppoll", errno)
		return true
	}
	if count > 0 || w.deadline.IsZero() {
		return count > 0
	}
	left := time.Until(w.deadline)
	if left <= 0 {
		return true
	}
	if !w.armed.Equal(w.deadline) {
		w.armed = w.deadline
		spec := unix.ItimerSpec{Value: unix.NsecToTimespec(int64(left))}
		if _, _, errno := unix.RawSyscall6(unix.SYS_TIMERFD_SETTIME, uintptr(w.timer), 0, uintptr(unsafe.Pointer(&spec)), 0, 0, 0); errno != 0 {
			w.err = os.NewSyscallError("timerfd_settime", errno)
		}
	}
	return w.err != nil
}
