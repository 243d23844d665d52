package netns

import (
	"errors"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// family is a keeper's children, and the orphans that they leave. A child's number is not
// reused until it is reaped, which takes the lock, so no signal can reach a stranger.
type family struct {
	mu       sync.Mutex
	children map[int]*child
	ended    bool
}

type child struct {
	pid    int
	exited chan struct{}
	status unix.WaitStatus // once exited
}

func newFamily() (*family, error) {
	f := &family{children: map[int]*child{}}
	deaths := make(chan os.Signal, 1)
	signal.Notify(deaths, unix.SIGCHLD)
	go func() {
		for range deaths {
			f.mu.Lock()
			f.reap()
			f.mu.Unlock()
		}
	}()
	return f, unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
}

func (f *family) start(path string, args []string, attributes *syscall.ProcAttr) (*child, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ended {
		return nil, errors.New("the lab is going down")
	}
	pid, err := syscall.ForkExec(path, args, attributes)
	if err != nil {
		return nil, err
	}
	f.children[pid] = &child{pid: pid, exited: make(chan struct{})}
	return f.children[pid], nil
}

// reap collects the dead, and reports whether there are no others.
func (f *family) reap() (empty bool) {
	for {
		var status unix.WaitStatus
		pid, err := unix.Wait4(-1, &status, unix.WNOHANG, nil)
		if pid <= 0 {
			return errors.Is(err, unix.ECHILD)
		}
		if c := f.children[pid]; c != nil {
			delete(f.children, pid)
			c.status = status
			close(c.exited)
		}
	}
}

func (f *family) signalGroup(c *child, signal unix.Signal) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.children[c.pid] == c {
		_ = unix.Kill(-c.pid, signal) // it may be exiting
	}
}

// end kills all descendants: as each dies, its children become ours.
func (f *family) end() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.ended = true
	for pid := range f.children {
		_ = unix.Kill(pid, unix.SIGKILL)
	}
	for round := 0; round < 100 && !within(50*time.Millisecond, f.reap); round++ {
		table, _ := readProcesses() // tried again in the next round
		for _, p := range table.childrenOf(os.Getpid()) {
			_ = unix.Kill(p.pid, unix.SIGKILL)
		}
	}
}

func (c *child) exitsWithin(limit time.Duration) bool {
	select {
	case <-c.exited:
		return true
	case <-time.After(limit):
		return false
	}
}
