//go:build linux

package cluster

import (
	"errors"
	"net"

	"github.com/vishvananda/netlink"
)

const (
	// underlayMTU is below Ethernet's, as in many clouds, so that assuming 1500 shows.
	underlayMTU     = 1400
	card            = "eth0"
	keeperAddress   = "192.0.2.254"
	registryAddress = keeperAddress + ":5000"
)

// underlay is the network between the hosts: a bridge with a port named after each.
type underlay struct {
	bridge netlink.Link
}

func newUnderlay() (*underlay, error) {
	bridge := &netlink.Bridge{LinkAttrs: linkAttrs("underlay")}
	bridge.HardwareAddr = hardwareAddress(0)
	if err := netlink.LinkAdd(bridge); err != nil {
		return nil, err
	}
	return &underlay{bridge: bridge}, bringUp(bridge.Name, keeperAddress)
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

func (u *underlay) connect(h Host) error {
	return onLink(h.String(), func(port netlink.Link) error { return netlink.LinkSetMaster(port, u.bridge) })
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
