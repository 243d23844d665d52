//go:build linux

package cluster

import (
	"errors"
	"net"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

const (
	// underlayMTU is below Ethernet's, as in many clouds, so that assuming 1500 shows.
	underlayMTU   = 1400
	card          = "eth0"
	keeperAddress = "192.0.2.254"
)

// underlay is the network between the hosts: a bridge with a port named after each.
type underlay struct {
	bridge netlink.Link
	lines  map[Host]*delayLine
}

func newUnderlay() (*underlay, error) {
	bridge := &netlink.Bridge{LinkAttrs: linkAttrs("underlay")}
	bridge.HardwareAddr = hardwareAddress(0)
	if err := netlink.LinkAdd(bridge); err != nil {
		return nil, err
	}
	return &underlay{bridge: bridge, lines: map[Host]*delayLine{}}, bringUp(bridge.Name, keeperAddress)
}

func linkAttrs(name string) netlink.LinkAttrs {
	attrs := netlink.NewLinkAttrs()
	attrs.Name, attrs.MTU, attrs.Flags = name, underlayMTU, net.FlagUp
	return attrs
}

// hardwareAddress is fixed, so that the neighbours' caches hold when a host boots again.
func hardwareAddress(h Host) net.HardwareAddr { return net.HardwareAddr{2, 0, 0, 0, 1, byte(h)} }

// plug gives a network card to the host whose init is pid.
func (u *underlay) plug(h Host, pid int) error {
	cable := netlink.NewVeth(linkAttrs(h.String()))
	cable.PeerName, cable.PeerHardwareAddr, cable.PeerNamespace = card, hardwareAddress(h), netlink.NsPid(pid)
	if err := netlink.LinkAdd(cable); err != nil {
		return err
	}
	return u.connect(h)
}

func (u *underlay) unplug(h Host) error { return onLink(h.String(), netlink.LinkDel) }

func (u *underlay) cut(h Host) error { return onLink(h.String(), netlink.LinkSetNoMaster) }

// connect joins a host's port to the bridge, through its delay line only if it has a delay.
func (u *underlay) connect(h Host) error {
	master := u.bridge
	if line := u.lines[h]; line != nil && line.delay.Load() > 0 {
		master = line.entry
	}
	// The bridge may have learnt to find the host the other way; with no entry it floods.
	_ = onLink(h.String()+"-far", func(tap netlink.Link) error {
		return netlink.NeighDel(&netlink.Neigh{
			LinkIndex: tap.Attrs().Index, Family: unix.AF_BRIDGE, Flags: netlink.NTF_MASTER, HardwareAddr: hardwareAddress(h),
		})
	})
	return onLink(h.String(), func(port netlink.Link) error { return netlink.LinkSetMaster(port, master) })
}

func (u *underlay) setDelay(h Host, delay time.Duration) error {
	if u.lines[h] == nil {
		line, err := newDelayLine(h, u.bridge)
		if err != nil {
			return err
		}
		u.lines[h] = line
	}
	u.lines[h].delay.Store(int64(delay))
	return u.connect(h)
}

// configureCard runs inside the host.
func configureCard(h Host) error { return bringUp(card, h.address()) }

// bringUp readies the loopback and one addressed link of this namespace.
func bringUp(name, ip string) error {
	address, err := netlink.ParseAddr(ip + "/24")
	if err != nil {
		return err
	}
	return errors.Join(
		onLink("lo", netlink.LinkSetUp),
		onLink(name, func(link netlink.Link) error { return netlink.AddrAdd(link, address) }),
		onLink(name, netlink.LinkSetUp),
	)
}

func onLink(name string, act func(netlink.Link) error) error {
	link, err := netlink.LinkByName(name)
	if err != nil {
		return err
	}
	return act(link)
}
