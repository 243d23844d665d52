package sim

import (
	"context"
	"time"

	"ndnlab/orchestrator/internal/plan"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/node"
	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/seeded"
	"ndnlab/router-image/timeline"
)

// world is the state of one simulation.
type world struct {
	now, endedAt time.Duration
	hosts        []host
	events       calendar
	parcels      []*parcel
	spare        []int32 // parcels not in flight
	tap          Tap
	lines        []*impair.Line   // by link and then direction
	changes      []timeline.Event // still to come

	ctx      context.Context
	progress func(ended int)
	steps    uint64
	err      error
}

// parcel is a packet in flight.
type parcel struct {
	packet ndn.Packet
	face   int
}

// host is a node and its ends of the links.
type host struct {
	world *world
	index int32
	node  *node.Node
	alarm time.Duration
	wires []wire // by face
}

// wire is one direction of a link.
type wire struct {
	line             *impair.Line
	peer, peerFace   int
	lost, overflowed uint64
}

func newWorld(ctx context.Context, run *plan.Run, tap Tap, progress func(int)) (*world, error) {
	factory, err := node.Prepare(&run.Nodes)
	if err != nil {
		return nil, err
	}
	net := factory.Map()
	w := &world{ctx: ctx, tap: tap, progress: progress, hosts: make([]host, len(net.Routers)), err: ctx.Err()}
	w.lines, w.changes = make([]*impair.Line, 2*len(net.Links)), run.Nodes.Events
	for i := range w.hosts {
		h := &w.hosts[i]
		*h = host{world: w, index: int32(i), alarm: node.Never}
		for _, face := range net.Faces(i) {
			link := run.Network.Links[face.Link]
			profile, stream := link.AB, 2*face.Link
			if link.A != i {
				profile, stream = link.BA, stream+1
			}
			line := impair.NewLine(profile, seeded.Stream(run.Nodes.Seed, "link", stream))
			w.lines[stream] = line
			h.wires = append(h.wires, wire{line: line, peer: face.Peer, peerFace: face.PeerFace})
		}
		h.node = factory.Node(i, h)
		w.rearm(h)
	}
	return w, nil
}

// changeLinks applies the changes that are due. They need no alarm, as they matter only
// to packets that are sent later.
func (w *world) changeLinks() {
	for ; len(w.changes) > 0 && w.changes[0].At <= w.now; w.changes = w.changes[1:] {
		if e := &w.changes[0]; e.Kind == timeline.SetLink {
			w.lines[2*e.Link+e.Direction].Set(e.Profile)
		}
	}
}

// Send puts a copy of a node's packet on a link.
func (h *host) Send(face int, p *ndn.Packet) {
	w, wire := h.world, &h.wires[face]
	w.changeLinks()
	if len(w.spare) == 0 {
		w.spare = append(w.spare, int32(len(w.parcels)))
		w.parcels = append(w.parcels, &parcel{})
	}
	index := w.spare[len(w.spare)-1]
	parcel := w.parcels[index]
	parcel.packet, parcel.face = *p, wire.peerFace
	if w.tap != nil && !w.tap(w.now, int(h.index), wire.peer, &parcel.packet) {
		wire.lost++
		return
	}
	switch arrival, fate := wire.line.Transit(w.now, parcel.packet.Size()); fate {
	case impair.Lost:
		wire.lost++
	case impair.Overflowed:
		wire.overflowed++
	case impair.Delivered:
		w.spare = w.spare[:len(w.spare)-1]
		w.events.add(arrival, int32(wire.peer), index)
	}
}

func (w *world) logs() []*nodelog.Log {
	logs := make([]*nodelog.Log, len(w.hosts))
	for i, h := range w.hosts {
		logs[i] = h.node.Log(w.endedAt)
		for face, wire := range h.wires {
			logs[i].End.Faces[face].Lost, logs[i].End.Faces[face].Overflowed = wire.lost, wire.overflowed
		}
	}
	return logs
}
