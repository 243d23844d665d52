// Package link joins network namespaces with veth pairs and limits their rate with tbf.
// Names and addresses follow from a link's index alone, so whoever wires a network and
// whoever configures its routers agree without talking.
package link

import (
	"encoding/binary"
	"fmt"
	"net/netip"

	"ndnlab/orchestrator/plan"
	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/impair"
)

const (
	// Shaping says how links are shaped, for the manifest.
	Shaping = "rate by tbf; delay, jitter and loss at the router's face"

	port         = 6363
	ethernetSize = 14
	maxFrameSize = control.MaxFrame + impair.FrameOverhead
	mtu          = maxFrameSize - ethernetSize
	prefixBits   = 30
	maxLinks     = 1 << 22 // subnets of that size in 10.0.0.0/8

	// tbf's bucket must hold the largest frame, and the kernel lets it hold at most
	// 4.29 seconds' worth.
	minRate = 20_000
)

// Faces returns the ends of the links, for each router.
func Faces(network plan.Network) [][]control.Face {
	faces := make([][]control.Face, len(network.Routers))
	for i, l := range network.Links {
		for direction, router := range [2]int{l.A, l.B} {
			face := control.Face{
				Link: i, Direction: direction,
				Local:  netip.AddrPortFrom(address(i, direction), port),
				Peer:   netip.AddrPortFrom(address(i, 1-direction), port),
				Impair: [2]impair.Profile{l.AB, l.BA}[direction],
			}
			if face.Impair.Rate > 0 {
				face.Shaper = deviceName(i)
			}
			faces[router] = append(faces[router], face)
		}
	}
	return faces
}

// Validate reports what real links cannot do.
func Validate(network plan.Network) error {
	if len(network.Links) > maxLinks {
		return fmt.Errorf("%d links are more than the %d that have addresses: use --engine sim", len(network.Links), maxLinks)
	}
	for i, l := range network.Links {
		if min(l.A, l.B) < 0 || max(l.A, l.B) >= len(network.Routers) || l.A == l.B {
			return fmt.Errorf("link %d does not join two routers of the network", i)
		}
		for _, p := range [2]impair.Profile{l.AB, l.BA} {
			if p.Rate > 0 && p.Rate < minRate {
				return fmt.Errorf("%s: tbf cannot shape %d bit/s: ask for at least %dkbit, or use --engine sim", Name(network, i), p.Rate, minRate/1000)
			}
			if uint64(p.QueueBytes()) >= 1<<31 {
				return fmt.Errorf("%s: tbf cannot queue %d bytes: ask for less than 2 GiB", Name(network, i), p.QueueBytes())
			}
		}
	}
	return nil
}

// Name describes a link in a message.
func Name(network plan.Network, link int) string {
	l := network.Links[link]
	return fmt.Sprintf("link %s-%s", network.Routers[l.A], network.Routers[l.B])
}

func deviceName(link int) string { return fmt.Sprintf("link%d", link) }

func address(link, direction int) netip.Addr {
	var a [4]byte
	binary.BigEndian.PutUint32(a[:], uint32(10<<24+4*link+1+direction))
	return netip.AddrFrom4(a)
}
