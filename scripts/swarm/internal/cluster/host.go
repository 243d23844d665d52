//go:build linux

package cluster

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"runtime"
	"strconv"
	"syscall"
	"time"
)

const (
	hostNamespaces = syscall.CLONE_NEWPID | syscall.CLONE_NEWNS | syscall.CLONE_NEWNET | syscall.CLONE_NEWUTS | syscall.CLONE_NEWIPC
	cgroupRoot     = "/sys/fs/cgroup"
	// clockStep separates the monotonic clocks of consecutive hosts. Linux has only one wall clock.
	clockStep = 5 * time.Hour
)

func (c Cluster) cgroup(h Host) string { return path.Join("/", c.id(), h.String()) }

// initHost is the init of a host: it runs dockerd and reaps orphans.
func initHost(c Cluster, number string) error {
	n, err := strconv.Atoi(number)
	if err != nil {
		return err
	}
	h := Host(n)
	// The keeper closes stdin once the network card is there.
	_, _ = io.Copy(io.Discard, os.Stdin)
	if err := errors.Join(syscall.Sethostname([]byte(h.String())), configureCard(h), c.hideNameServers(h), c.mountHost(h)); err != nil {
		return err
	}
	runtime.LockOSThread()
	if err := shiftClocks(time.Duration(h) * clockStep); err != nil {
		return fmt.Errorf("making a time namespace: %w", err)
	}
	daemon := exec.Command("dockerd", "--host", c.Endpoint(h), "--storage-driver", storageDriver(),
		"--exec-opt", "native.cgroupdriver=cgroupfs", "--cgroup-parent", c.cgroup(h),
		"--mtu", strconv.Itoa(underlayMTU), "--insecure-registry", registryAddress)
	daemon.Stdout, daemon.Stderr = os.Stdout, os.Stderr
	if err := daemon.Start(); err != nil {
		return err
	}
	for {
		if pid, _ := syscall.Wait4(-1, nil, 0, nil); pid == daemon.Process.Pid {
			return errors.New("dockerd ended")
		}
	}
}

// storageDriver avoids fuse-overlayfs, which dockerd would choose next: a power cut kills
// its daemon together with the processes that wait for it.
func storageDriver() string {
	if known, _ := os.ReadFile("/proc/filesystems"); bytes.Contains(known, []byte("\toverlay\n")) {
		return "overlay2"
	}
	return "vfs"
}

// hideNameServers makes a look-up, as for a pull from Docker Hub, fail at once on the host.
func (c Cluster) hideNameServers(h Host) error {
	own := c.path(disks, h.String()+".resolv.conf")
	if err := os.WriteFile(own, []byte("nameserver 127.0.0.1\n"), 0o644); err != nil {
		return err
	}
	return syscall.Mount(own, "/etc/resolv.conf", "", syscall.MS_BIND, "")
}

// mountHost covers every path that Docker and containerd use, so that they can keep their
// defaults and still cannot reach the machine's own.
func (c Cluster) mountHost(h Host) error {
	const tree = syscall.MS_BIND | syscall.MS_REC
	disk := c.path(disks, h.String())
	mounts := []mount{
		{target: "/proc", kind: "proc"},
		{target: "/run", kind: "tmpfs"},
		{target: "/opt", kind: "tmpfs"},
		{source: disk + "/etc", target: "/etc/docker", flags: tree},
		{source: disk + "/lib", target: "/var/lib", flags: tree},
		// A new sysfs shows this host's network cards, but hides the cgroups.
		{source: cgroupRoot, target: "/run/cgroup", flags: tree},
		{target: "/sys", kind: "sysfs"},
		{source: "/run/cgroup", target: cgroupRoot, flags: syscall.MS_MOVE},
	}
	// These settings belong to no namespace, and dockerd raises some.
	for _, shared := range []string{"/proc/sys/kernel", "/proc/sys/vm", "/proc/sys/fs"} {
		mounts = append(mounts,
			mount{source: shared, target: shared, flags: syscall.MS_BIND},
			mount{target: shared, flags: syscall.MS_BIND | syscall.MS_REMOUNT | syscall.MS_RDONLY})
	}
	return mountAll(mounts...)
}

type mount struct {
	source, target, kind string
	flags                uintptr
}

// mountAll mounts in order, making the folders that are missing.
func mountAll(mounts ...mount) error {
	for _, m := range mounts {
		err := os.MkdirAll(m.target, 0o755)
		if err == nil && m.source != "" {
			err = os.MkdirAll(m.source, 0o755)
		}
		if err == nil {
			err = syscall.Mount(m.source+m.kind, m.target, m.kind, m.flags, "")
		}
		if err != nil {
			return fmt.Errorf("mounting %s: %w", m.target, err)
		}
	}
	return nil
}

// shiftClocks applies to the processes that this thread starts.
func shiftClocks(by time.Duration) error {
	if err := syscall.Unshare(syscall.CLONE_NEWTIME); err != nil {
		return err
	}
	offsets := fmt.Appendf(nil, "monotonic %[1]d 0\nboottime %[1]d 0\n", int(by.Seconds()))
	return os.WriteFile(fmt.Sprintf("/proc/%d/timens_offsets", syscall.Gettid()), offsets, 0)
}
