//go:build linux

// Package cluster runs a Swarm of throwaway Docker daemons on one machine.
//
// A keeper process is the init of its own PID, mount and network namespaces, which hold
// the underlay's bridge and, in memory, the hosts' disks. Each host is a further set of
// namespaces inside those. So the machine sees only a folder of sockets and some cgroups,
// and the keeper removes both when it ends.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/rpc"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"time"

	"github.com/docker/docker/client"
)

// maxHosts is what the underlay's addresses allow, with room to spare.
const maxHosts = 32

// Host numbers a machine of the cluster, from 1.
type Host int

// Manager is the only host that is not a worker.
const Manager Host = 1

// String returns the hostname.
func (h Host) String() string { return fmt.Sprintf("host%d", int(h)) }

func (h Host) address() string { return fmt.Sprintf("192.0.2.%d", int(h)) }

// Cluster is the handle of a cluster. Any process can make one from the name.
type Cluster struct{ name string }

var validName = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,31}$`)

// Named returns the handle of a cluster, which need not be up.
func Named(name string) (Cluster, error) {
	if !validName.MatchString(name) {
		return Cluster{}, fmt.Errorf("cluster name %q: use at most 32 lower-case letters, digits and hyphens", name)
	}
	return Cluster{name}, nil
}

// id names the cluster's folder and cgroups.
func (c Cluster) id() string { return "ndnlab-swarm-" + c.name }

func (c Cluster) path(elem ...string) string {
	return filepath.Join(os.TempDir(), c.id(), filepath.Join(elem...))
}

// Endpoint returns the address of a host's Docker daemon.
func (c Cluster) Endpoint(h Host) string { return "unix://" + c.path(h.String()+".sock") }

// Log returns the path of a host's daemon's log.
func (c Cluster) Log(h Host) string { return c.path(h.String() + ".log") }

// Client connects to a host's Docker daemon.
func (c Cluster) Client(h Host) (*client.Client, error) {
	return client.NewClientWithOpts(client.WithHost(c.Endpoint(h)), client.WithAPIVersionNegotiation())
}

// Options describe a new cluster.
type Options struct {
	Hosts int
	// Detached lets the cluster outlive this process. Otherwise it goes when the process
	// ends, however that happens.
	Detached bool
}

// Up starts the hosts and returns once they form a Swarm. The program must call Init.
func (c Cluster) Up(ctx context.Context, options Options) (err error) {
	if options.Hosts < 1 || options.Hosts > maxHosts {
		return fmt.Errorf("a cluster has 1 to %d hosts, not %d", maxHosts, options.Hosts)
	}
	if err := os.Mkdir(c.path(), 0o700); err != nil {
		return fmt.Errorf("cluster %s: %w; take it down first", c.name, err)
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, c.Down())
		}
	}()
	if err := c.startKeeper(); err != nil {
		return err
	}
	if err := c.form(ctx, options.Hosts); err != nil {
		return err
	}
	if options.Detached {
		return call(c, "Detach", none{})
	}
	return nil
}

func (c Cluster) startKeeper() error {
	log, err := os.Create(c.path("keeper.log"))
	if err != nil {
		return err
	}
	defer log.Close()
	// The write end is a bare descriptor that nothing closes, so that the keeper reads
	// the end of the file exactly when this process ends.
	var lifeline [2]int
	if err := syscall.Pipe2(lifeline[:], syscall.O_CLOEXEC); err != nil {
		return err
	}
	stdin := os.NewFile(uintptr(lifeline[0]), "lifeline")
	defer stdin.Close()

	cmd := c.reexec(keeperRole, syscall.CLONE_NEWPID|syscall.CLONE_NEWNS|syscall.CLONE_NEWNET)
	cmd.Stdin, cmd.Stderr = stdin, log
	ready, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("making namespaces, which needs root: %w", err)
	}
	complaint, _ := io.ReadAll(ready)
	go func() { _ = cmd.Wait() }()
	if len(complaint) > 0 {
		return fmt.Errorf("cluster %s: %s", c.name, complaint)
	}
	return nil
}

// Down removes the cluster, or what a killed keeper left of it.
func (c Cluster) Down() error {
	if keeper, err := rpc.Dial("unix", c.path(controlSocket)); err == nil {
		// The keeper never answers: its end closes the connection.
		_ = keeper.Call("Keeper.Down", none{}, &none{})
		keeper.Close()
	}
	return c.sweep()
}

func (c Cluster) sweep() error {
	return errors.Join(removeCgroups(c.id()), os.RemoveAll(c.path()))
}

// Stop cuts a host's power: its daemon and containers are killed, and its disk stays.
func (c Cluster) Stop(h Host) error { return call(c, "Stop", h) }

// Start boots a stopped host, and returns once the Swarm has it back.
func (c Cluster) Start(ctx context.Context, h Host) error {
	if _, err := os.Stat(c.Log(h)); err != nil {
		return fmt.Errorf("cluster %s has no %s", c.name, h)
	}
	if err := c.boot(ctx, h); err != nil {
		return err
	}
	return c.awaitMember(ctx, h)
}

// Cut silently drops all that a host sends or is sent. Its Docker endpoint still answers.
func (c Cluster) Cut(h Host) error { return call(c, "Cut", h) }

// Mend undoes Cut.
func (c Cluster) Mend(h Host) error { return call(c, "Mend", h) }

// Delay holds back all that a host sends, and all that it is sent, by this much each way.
// Zero takes the delay line out of the path. A host that was cut is mended.
func (c Cluster) Delay(h Host, delay time.Duration) error {
	if delay < 0 {
		return fmt.Errorf("the delay %s is negative", delay)
	}
	return call(c, "Delay", delayRequest{h, delay})
}

func call[T any](c Cluster, method string, argument T) error {
	keeper, err := rpc.Dial("unix", c.path(controlSocket))
	if err != nil {
		return fmt.Errorf("cluster %s is not up: %w", c.name, err)
	}
	defer keeper.Close()
	return keeper.Call("Keeper."+method, argument, &none{})
}

// await polls until check passes, and returns its last error if it never does.
func await(ctx context.Context, check func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, 90*time.Second)
	defer cancel()
	for {
		err := check(ctx)
		if err == nil {
			return nil
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(100 * time.Millisecond):
		}
	}
}

const (
	keeperRole = "ndnlab-swarm-keeper"
	hostRole   = "ndnlab-swarm-host"
)

// reexec prepares this program to run in a role, in new namespaces.
func (c Cluster) reexec(role string, namespaces uintptr, args ...string) *exec.Cmd {
	return &exec.Cmd{
		Path:        "/proc/self/exe",
		Args:        append([]string{role, c.name}, args...),
		Dir:         "/",
		SysProcAttr: &syscall.SysProcAttr{Cloneflags: namespaces, Setsid: true},
	}
}

// Init must be the first call of main or TestMain. In a process that is a part of a
// cluster it does not return.
func Init() {
	var err error
	switch os.Args[0] {
	case keeperRole:
		err = keep(Cluster{os.Args[1]})
	case hostRole:
		err = initHost(Cluster{os.Args[1]}, os.Args[2])
	default:
		return
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func lastLines(path string) string {
	text, _ := os.ReadFile(path)
	lines := strings.Split(string(text), "\n")
	return strings.Join(lines[max(0, len(lines)-10):], "\n")
}
