package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"

	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/internal/mgmt"
	"ndnlab/router-image/ndn"
)

// The faces' numbers in management. NFD reserves those below 256 for its own parts.
const (
	producerID  = 2
	firstLinkID = 256
)

// defaultMTU is ndnd's for UDP: it fits an Ethernet frame, also in a tunnel.
const defaultMTU = 1420

func linkID(face int) uint64 { return uint64(firstLinkID + face) }

// managed is the daemon as the management protocol sees it. It has a node of ours.
type managed struct{ d *daemon }

func (m managed) Status() mgmt.Status {
	r := m.d.run
	gauges, totals := r.node.Gauges(), r.node.Totals()
	status := mgmt.Status{
		Version: "ndnlab " + r.start.Scheme, Started: m.d.stay.began, Strategy: string(cmp.Or(r.strategy, forwarder.BestRoute)),
		Pending: gauges.Pending, Stored: gauges.Stored, Capacity: r.start.CacheSize,
		Hits: totals.Hits, Misses: totals.Misses, Satisfied: totals.Satisfied, Unsatisfied: totals.Unsatisfied,
		Counters: m.d.stay.guests.former,
	}
	for _, f := range m.Faces() {
		status.Counters = sumCounters(status.Counters, f.Counters)
	}
	return status
}

func (m managed) Faces() []mgmt.Face {
	var faces []mgmt.Face
	if r := m.d.run; r.produces {
		faces = append(faces, mgmt.Face{ID: producerID, URI: "internal://producer", LocalURI: "internal://", Local: true, MTU: ndn.MaxPacketSize, Counters: r.producerCounters()})
	}
	for i, f := range m.d.faces {
		faces = append(faces, mgmt.Face{ID: linkID(i), URI: mgmt.UDPURI(f.Peer), LocalURI: mgmt.UDPURI(f.Local), MTU: ndn.MaxPacketSize, Counters: f.counters})
	}
	for _, g := range m.d.stay.guests.all {
		face := mgmt.Face{ID: g.id, Counters: g.counters}
		if g.isLocal() {
			face.URI, face.LocalURI, face.Local, face.OnDemand, face.MTU = fmt.Sprint("fd://", g.stream.fd), "unix://", true, true, ndn.MaxPacketSize
		} else {
			face.URI, face.LocalURI, face.MTU = mgmt.UDPURI(g.remote), mgmt.UDPURI(g.socket.local), g.mtu
		}
		faces = append(faces, face)
	}
	return faces
}

func (r *run) producerCounters() mgmt.Counters {
	p := r.node.Log(r.current).End.Producer
	return mgmt.Counters{OutInterests: p.Received, InData: p.Served}
}

func (m managed) NextHops() []mgmt.NextHop {
	var hops []mgmt.NextHop
	for _, route := range m.d.run.node.NextHops() {
		hop := mgmt.NextHop{Prefix: route.Prefix, Face: producerID, Cost: route.Cost}
		if n, isGuest := forwarder.GuestNumber(route.Face); isGuest {
			hop.Face = linkID(len(m.d.faces) + n)
		} else if route.Face >= 0 {
			hop.Face = linkID(route.Face)
		}
		hops = append(hops, hop)
	}
	return hops
}

// faceByID returns the node's number of a link's or guest's face.
func (d *daemon) faceByID(id uint64) (face int, ok bool) {
	if id >= firstLinkID && id < linkID(len(d.faces)) {
		return int(id - firstLinkID), true
	}
	if g := d.stay.guests.find(func(g *guest) bool { return g.id == id }); g != nil {
		return g.face, true
	}
	return 0, false
}

func (m managed) CreateFace(remote netip.AddrPort, mtu int) (uint64, error) {
	g := &guest{remote: remote, mtu: cmp.Or(mtu, defaultMTU)}
	var err error
	if g.socket, err = m.d.openWatched(netip.AddrPortFrom(netip.IPv4Unspecified(), 0), remote); err != nil {
		return 0, err
	}
	if err := m.d.admit(g); err != nil {
		g.socket.close()
		return 0, err
	}
	return g.id, nil
}

func (m managed) DestroyFace(id uint64) error {
	g := m.d.stay.guests.find(func(g *guest) bool { return g.id == id })
	if g == nil || g.isLocal() {
		return errors.New("only a face that was made with faces/create can be destroyed; for a link, use `ndnlab link down`")
	}
	m.d.closeGuest(g)
	return nil
}

func sumCounters(a, b mgmt.Counters) mgmt.Counters {
	return mgmt.Counters{
		InInterests: a.InInterests + b.InInterests, InData: a.InData + b.InData, InNacks: a.InNacks + b.InNacks, InBytes: a.InBytes + b.InBytes,
		OutInterests: a.OutInterests + b.OutInterests, OutData: a.OutData + b.OutData, OutNacks: a.OutNacks + b.OutNacks, OutBytes: a.OutBytes + b.OutBytes,
	}
}
