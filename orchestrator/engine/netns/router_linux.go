package netns

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/containernetworking/plugins/pkg/ns"
	"golang.org/x/sys/unix"

	"ndnlab/orchestrator/engine/site"
	"ndnlab/router-image/daemon/control"
)

const (
	nobody = 65534
	// controlAddress is abstract, and so private to each router's network namespace.
	controlAddress = "@ndnlab"
	listenLimit    = time.Minute
	// longestPause between dials leaves the cores to the routers that are starting.
	longestPause = 16 * time.Millisecond
)

// nursery starts routers. It is bound to the thread that made it.
type nursery struct {
	mark
	family     *family
	executable *os.File
	ndnd       *os.File // or nil
	user       *syscall.Credential
}

func newNursery(f *family, m mark, ndnd *os.File) (n *nursery, err error) {
	n = &nursery{mark: m, family: f, ndnd: ndnd}
	if os.Geteuid() == 0 && hasNobody() {
		n.user = &syscall.Credential{Uid: nobody, Gid: nobody}
	}
	if err := withholdCapabilities(); err != nil {
		return nil, fmt.Errorf("giving up capabilities: %w", err)
	}
	if n.executable, err = openExecutable(n.user != nil); err != nil {
		return nil, fmt.Errorf("opening the routers' executable: %w", err)
	}
	return n, nil
}

// hasNobody reports whether our user namespace has that id.
func hasNobody() bool {
	ranges, _ := os.ReadFile("/proc/self/uid_map") // absent if the kernel has no user namespaces
	for line := range strings.Lines(string(ranges)) {
		var first, outside, count uint64
		if _, err := fmt.Sscan(line, &first, &outside, &count); err == nil && first <= nobody && nobody < first+count {
			return true
		}
	}
	return len(ranges) == 0
}

// withholdCapabilities leaves this thread its capabilities, but its programs none.
func withholdCapabilities() error {
	for capability := uintptr(0); ; capability++ {
		if err := unix.Prctl(unix.PR_CAPBSET_DROP, capability, 0, 0, 0); errors.Is(err, unix.EINVAL) {
			break // past the kernel's last
		} else if err != nil {
			return err
		}
	}
	header := unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}
	var sets [2]unix.CapUserData
	if err := unix.Capget(&header, &sets[0]); err != nil {
		return err
	}
	sets[0].Inheritable, sets[1].Inheritable = 0, 0 // which empties the ambient set too
	return errors.Join(unix.Capset(&header, &sets[0]), unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
}

// openExecutable returns this program as a descriptor, which runs whatever folder it lies
// in. If others must run it and may not, they get a copy in memory.
func openExecutable(forOthers bool) (*os.File, error) {
	file, err := os.Open("/proc/self/exe")
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); !forOthers || (err == nil && info.Mode()&0o005 == 0o005) {
		return file, nil
	}
	defer file.Close()
	return inMemory(programName, file)
}

func (n *nursery) start(name string) (*router, error) {
	r := &router{stays: n.stays, silent: make(chan struct{})}
	stderr, theirStderr, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirStderr.Close()
	go func() {
		defer close(r.silent)
		defer stderr.Close()
		_, _ = io.Copy(&r.stderr, stderr) // a tail takes everything
	}()
	args, streams := []string{programName, "node", "--listen", controlAddress}, os.Stdin // which is /dev/null
	if !n.stays {
		ours, theirs, err := socketPair()
		if err != nil {
			return nil, err
		}
		defer theirs.Close()
		r.stream.Store(ours)
		args, streams = args[:2], theirs
	}
	attributes := &syscall.ProcAttr{
		Env:   []string{"GOMAXPROCS=1", "NDNLAB_LAB=" + n.lab, "NDNLAB_NODE=" + name},
		Files: []uintptr{streams.Fd(), streams.Fd(), theirStderr.Fd(), n.executable.Fd()},
		Sys:   &syscall.SysProcAttr{Cloneflags: unix.CLONE_NEWNET, Credential: n.user, Pdeathsig: unix.SIGKILL},
	}
	if n.ndnd != nil {
		attributes.Env = append(attributes.Env, fmt.Sprintf("%s=/proc/self/fd/%d", control.NdndVariable, len(attributes.Files)))
		attributes.Files = append(attributes.Files, n.ndnd.Fd())
		// As in a container, the kernel then kills a router's children when it dies.
		attributes.Sys.Cloneflags |= unix.CLONE_NEWPID
	}
	if r.child, err = n.family.start("/proc/self/fd/3", args, attributes); err != nil {
		return nil, err
	}
	theirStderr.Close()
	// With the lock, the router is not reaped, so its number is still its own.
	n.family.mu.Lock()
	if err = os.ErrNotExist; n.family.children[r.pid] == r.child {
		r.space, err = ns.GetNS(fmt.Sprintf("/proc/%d/ns/net", r.pid))
	}
	n.family.mu.Unlock()
	if err != nil {
		return nil, fmt.Errorf("opening its network namespace: %w; %s", err, r.fate())
	}
	return r, nil
}

// router is the keeper's side of a router.
type router struct {
	*child
	stays  bool
	space  ns.NetNS
	stream atomic.Pointer[os.File] // the only control stream, until it is handed over
	stderr site.Tail
	silent chan struct{} // closed at the end of stderr
}

func (r *router) dial() (stream *os.File, err error) {
	if !r.stays {
		if stream = r.stream.Swap(nil); stream == nil {
			return nil, errors.New("the router's only control stream is taken")
		}
		return stream, nil
	}
	err = r.space.Do(func(ns.NetNS) error {
		deadline := time.Now().Add(listenLimit)
		for pause := pollEvery; ; pause = min(2*pause, longestPause) {
			conn, err := net.DialUnix("unix", nil, &net.UnixAddr{Net: "unix", Name: controlAddress})
			if err == nil {
				defer conn.Close()
				stream, err = conn.File()
				return err
			}
			// A router that has just started is not listening yet.
			if !errors.Is(err, unix.ECONNREFUSED) || r.exitsWithin(pause) || time.Now().After(deadline) {
				return err
			}
		}
	})
	return stream, err
}

func (r *router) fate() string {
	if !r.exitsWithin(2 * time.Second) {
		return fmt.Sprintf("its process, %d, has not exited\n%s", r.pid, r.stderr.Describe())
	}
	select {
	case <-r.silent:
	case <-time.After(time.Second):
	}
	fate := fmt.Sprintf("its process exited with code %d", r.status.ExitStatus())
	if r.status.Signaled() {
		fate = "its process was killed by " + unix.SignalName(r.status.Signal())
		if r.status.Signal() == unix.SIGKILL {
			fate += ", from outside or for lack of memory (see `dmesg`)"
		}
	}
	return fate + "\n" + r.stderr.Describe()
}
