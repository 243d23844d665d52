package link

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"

	"github.com/containernetworking/plugins/pkg/ip"
	"github.com/containernetworking/plugins/pkg/netlinksafe"
	"github.com/containernetworking/plugins/pkg/ns"
	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"ndnlab/orchestrator/plan"
	"ndnlab/router-image/impair"
)

// CheckPrivileges reports why this process cannot wire other processes' namespaces.
func CheckPrivileges() error {
	var sets [2]unix.CapUserData
	if err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0]); err != nil {
		return fmt.Errorf("reading this process's capabilities: %w", err)
	}
	const needed = 1<<unix.CAP_SYS_ADMIN | 1<<unix.CAP_NET_ADMIN | 1<<unix.CAP_SYS_PTRACE
	if sets[0].Effective&needed != needed {
		return errors.New("making links takes root (CAP_SYS_ADMIN, CAP_NET_ADMIN and CAP_SYS_PTRACE)")
	}
	return nil
}

// Wire builds the network's links. It takes the path of each router's network namespace,
// such as /proc/PID/ns/net. It makes nothing outside them, so there is nothing to undo:
// the links go when the namespaces do.
func Wire(ctx context.Context, network plan.Network, paths []string) error {
	if err := Validate(network); err != nil {
		return err
	}
	spaces := make([]ns.NetNS, len(paths))
	for i, path := range paths {
		space, err := ns.GetNS(path)
		if err != nil {
			return fmt.Errorf("opening the network namespace of %s: %w", network.Routers[i], err)
		}
		defer space.Close()
		if err := space.Do(func(ns.NetNS) error { return prepareNamespace() }); err != nil {
			return fmt.Errorf("preparing the network namespace of %s: %w", network.Routers[i], err)
		}
		spaces[i] = space
	}
	for i, l := range network.Links {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := join(i, l, spaces[l.A], spaces[l.B]); err != nil {
			return fmt.Errorf("making %s: %w", Name(network, i), err)
		}
	}
	return nil
}

// prepareNamespace turns IPv6 off, since its chatter would use up a link's rate and
// count among its drops, and brings the loopback interface up.
func prepareNamespace() error {
	for _, scope := range []string{"all", "default"} {
		err := os.WriteFile("/proc/sys/net/ipv6/conf/"+scope+"/disable_ipv6", []byte("1"), 0)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	loopback, err := netlinksafe.LinkByName("lo")
	if err != nil {
		return err
	}
	return netlink.LinkSetUp(loopback)
}

func join(index int, l plan.Link, a, b ns.NetNS) error {
	var endA, endB net.Interface
	err := a.Do(func(ns.NetNS) (err error) {
		// One request makes both ends, each in its final namespace.
		endB, endA, err = ip.SetupVethWithName(deviceName(index), deviceName(index), mtu, "", b)
		if err != nil {
			return err
		}
		return configure(index, 0, l.AB, endB.HardwareAddr)
	})
	if err != nil {
		return err
	}
	return b.Do(func(ns.NetNS) error { return configure(index, 1, l.BA, endA.HardwareAddr) })
}

func configure(index, direction int, profile impair.Profile, peer net.HardwareAddr) error {
	device, err := netlinksafe.LinkByName(deviceName(index))
	if err != nil {
		return err
	}
	local := &net.IPNet{IP: address(index, direction).AsSlice(), Mask: net.CIDRMask(prefixBits, 32)}
	if err := netlink.AddrAdd(device, &netlink.Addr{IPNet: local}); err != nil {
		return fmt.Errorf("adding an address: %w", err)
	}
	if err := netlink.LinkSetUp(device); err != nil {
		return fmt.Errorf("bringing it up: %w", err)
	}
	if err := netlink.NeighSet(&netlink.Neigh{
		LinkIndex: device.Attrs().Index, State: netlink.NUD_PERMANENT,
		IP: address(index, 1-direction).AsSlice(), HardwareAddr: peer,
	}); err != nil {
		return fmt.Errorf("adding the neighbour: %w", err)
	}
	if profile.Rate == 0 {
		return nil
	}
	return limitRate(device, profile)
}

func limitRate(device netlink.Link, profile impair.Profile) error {
	bytesPerSecond := profile.Rate / 8
	// The bucket holds the largest frame, with a margin for rounding, and at least a
	// millisecond's worth, so that a late timer costs no throughput.
	burst := min(max(maxFrameSize+256, bytesPerSecond/1000), 1<<30)
	want := &netlink.Tbf{
		QdiscAttrs: netlink.QdiscAttrs{LinkIndex: device.Attrs().Index, Handle: netlink.MakeHandle(1, 0), Parent: netlink.HANDLE_ROOT},
		Rate:       bytesPerSecond,
		Limit:      uint32(profile.QueueBytes()),
		Buffer:     netlink.Xmittime(bytesPerSecond, uint32(burst)),
	}
	if err := netlink.QdiscAdd(want); errors.Is(err, unix.ENOENT) {
		return fmt.Errorf("this kernel has no tbf to limit the rate: run `modprobe sch_tbf`, or use --engine sim: %w", err)
	} else if err != nil {
		return fmt.Errorf("adding tbf: %w", err)
	}
	qdiscs, err := netlinksafe.QdiscList(device)
	if err != nil {
		return fmt.Errorf("reading tbf back: %w", err)
	}
	for _, qdisc := range qdiscs {
		if got, ok := qdisc.(*netlink.Tbf); ok && got.Rate == want.Rate && got.Limit == want.Limit {
			return nil
		}
	}
	return fmt.Errorf("asked for tbf at %d bytes a second with a queue of %d, but the kernel has %v", want.Rate, want.Limit, qdiscs)
}
