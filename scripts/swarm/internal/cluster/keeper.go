//go:build linux

package cluster

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/rpc"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	controlSocket = "keeper.sock"
	// disks is where the keeper mounts the memory that holds the hosts' files.
	disks = "disks"
)

// The arguments of calls are aliases, since net/rpc refuses unexported types.
type (
	none         = struct{}
	delayRequest = struct {
		Host  Host
		Delay time.Duration
	}
)

// keeper owns the cluster's processes and links. Its exported methods are called by RPC.
type keeper struct {
	cluster  Cluster
	detached atomic.Bool
	end      chan os.Signal

	mu       sync.Mutex
	underlay *underlay
	running  map[Host]*exec.Cmd
}

// keep is the keeper's main. It closes stdout once it serves, or writes there why not.
func keep(c Cluster) error {
	k := &keeper{cluster: c, end: make(chan os.Signal, 1), running: map[Host]*exec.Cmd{}}
	signal.Notify(k.end, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)
	if err := k.serve(); err != nil {
		fmt.Print(err)
		return err
	}
	os.Stdout.Close()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		if !k.detached.Load() {
			k.end <- syscall.SIGHUP
		}
	}()
	<-k.end

	k.mu.Lock() // for good: nothing may start from here on
	var errs []error
	for h := range k.running {
		errs = append(errs, k.stop(h))
	}
	return errors.Join(append(errs, syscall.Unmount(c.path(disks), syscall.MNT_DETACH), c.sweep())...)
}

func (k *keeper) serve() (err error) {
	// As slaves, our copies of the machine's mounts go when those do, and ours stay here.
	err = mountAll(
		mount{target: "/", flags: syscall.MS_SLAVE | syscall.MS_REC},
		mount{target: "/proc", kind: "proc"},
		mount{target: k.cluster.path(disks), kind: "tmpfs"},
	)
	if err != nil {
		return err
	}
	if k.underlay, err = newUnderlay(); err != nil {
		return err
	}
	server := rpc.NewServer()
	if err := server.RegisterName("Keeper", k); err != nil {
		return err
	}
	listener, err := net.Listen("unix", k.cluster.path(controlSocket))
	if err != nil {
		return err
	}
	go server.Accept(listener)
	return nil
}

func (k *keeper) Detach(none, *none) error {
	k.detached.Store(true)
	return nil
}

func (k *keeper) Down(none, *none) error {
	k.end <- syscall.SIGTERM
	select {}
}

func (k *keeper) Start(h Host, _ *none) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.running[h] != nil {
		return fmt.Errorf("%s is running already", h)
	}
	log, err := os.OpenFile(k.cluster.Log(h), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := k.cluster.reexec(hostRole, hostNamespaces, strconv.Itoa(int(h)))
	cmd.Stdout, cmd.Stderr = log, log
	plugged, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	defer plugged.Close()
	if err := cmd.Start(); err != nil {
		return err
	}
	k.running[h] = cmd
	return k.underlay.plug(h, cmd.Process.Pid)
}

func (k *keeper) Stop(h Host, _ *none) error {
	return k.with(h, k.stop)
}

func (k *keeper) Cut(h Host, _ *none) error {
	return k.with(h, k.underlay.cut)
}

func (k *keeper) Mend(h Host, _ *none) error {
	return k.with(h, k.underlay.connect)
}

func (k *keeper) Delay(request delayRequest, _ *none) error {
	return k.with(request.Host, func(h Host) error { return k.underlay.setDelay(h, request.Delay) })
}

// with acts on a running host.
func (k *keeper) with(h Host, act func(Host) error) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.running[h] == nil {
		return fmt.Errorf("%s is not running", h)
	}
	return act(h)
}

// stop unplugs the host first: the kernel would say goodbye on its connections, which a
// machine without power does not. The end of init is the end of its whole namespace.
func (k *keeper) stop(h Host) error {
	unplugged := k.underlay.unplug(h)
	cmd := k.running[h]
	delete(k.running, h)
	_ = cmd.Process.Kill()
	_ = cmd.Wait()
	return errors.Join(unplugged, removeCgroups(k.cluster.cgroup(h)))
}

// removeCgroups removes an empty cgroup and those below it, from every hierarchy.
func removeCgroups(name string) error {
	roots, err := filepath.Glob(filepath.Join(cgroupRoot, "*", name))
	if err != nil {
		return err
	}
	var groups []string
	for _, root := range append(roots, filepath.Join(cgroupRoot, name)) {
		_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() {
				groups = append(groups, path)
			}
			return nil
		})
	}
	var errs []error
	for _, group := range slices.Backward(groups) {
		if err := os.Remove(group); !errors.Is(err, fs.ErrNotExist) {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}
