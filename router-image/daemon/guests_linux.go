package daemon

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/internal/mgmt"
	"ndnlab/router-image/ndn"
)

const maxGuests = 128

// guests are the guests of a daemon that stays. They use only the idle node: a replay's
// figures must be those of its own requests.
type guests struct {
	all     []*guest
	opened  int           // ever
	former  mgmt.Counters // of those that have closed
	decoder ndn.Decoder
	packet  ndn.Packet
}

// attach turns a control session into an application's face.
func (d *daemon) attach(s *session) error {
	g := &guest{stream: s}
	if d.stay.lab.Idle.Caching[d.index].IsForeign() {
		if d.owner != nil {
			return errors.New("its ndnd belongs to the replay under way; try again when that is over")
		}
		if d.run == nil || d.run.stock.process == nil {
			return errors.New("its ndnd is stopped; start it with `ndnlab node start`")
		}
	}
	if s == d.owner || s == d.stay.changer {
		return errors.New("this stream is in use for commands")
	}
	if err := d.admit(g); err != nil {
		return err
	}
	s.attached = true
	return d.acknowledge()
}

func (d *daemon) admit(g *guest) (err error) {
	gs := &d.stay.guests
	if len(gs.all) == maxGuests {
		return fmt.Errorf("the router has %d faces besides its links, which is the limit; close one", maxGuests)
	}
	g.face, g.id = forwarder.GuestFace(gs.opened), linkID(len(d.faces)+gs.opened)
	if r := d.idleRun(); r != nil && r.stock != nil {
		if g.relay, err = r.stock.openGuest(g); err != nil {
			return err
		}
	} else if r != nil {
		r.node.OpenGuest(g.face, g.isLocal())
	}
	gs.all, gs.opened = append(gs.all, g), gs.opened+1
	return nil
}

func (d *daemon) closeGuest(g *guest) {
	gs := &d.stay.guests
	gs.all = slices.DeleteFunc(gs.all, func(other *guest) bool { return other == g })
	gs.former = sumCounters(gs.former, g.counters)
	if g.stream != nil {
		_ = unix.Close(g.stream.fd)
	} else {
		d.stay.dropped[droppedFragments] += g.reassembler.Dropped()
		d.stay.dropped[droppedAtSocket] += g.socket.drops()
		g.socket.close()
	}
	d.stay.full = false
	d.stay.manager.FaceClosed(g.id)
	if r := d.idleRun(); g.relay != nil {
		g.relay.stock.closeGuest(g.relay)
	} else if r != nil {
		r.node.CloseGuest(g.face)
	}
}

// idleRun returns the run between replays, or nil.
func (d *daemon) idleRun() *run {
	if d.run != nil && d.run.idle {
		return d.run
	}
	return nil
}

func (gs *guests) find(match func(*guest) bool) *guest {
	if i := slices.IndexFunc(gs.all, match); i >= 0 {
		return gs.all[i]
	}
	return nil
}

func (d *daemon) fromGuest(g *guest, frame []byte) {
	gs := &d.stay.guests
	p := &gs.packet
	g.counters.InBytes += uint64(len(frame))
	if err := gs.decoder.Decode(frame, p); err != nil || !g.maySend(p) {
		d.stay.drop(droppedMalformed)
		return
	}
	if g.relay != nil {
		g.relay.give(frame)
		return
	}
	if p.Kind == ndn.KindIdle || p.Kind == ndn.KindFragment && !g.reassembler.Add(d.stay.now(), &gs.decoder, p) {
		return
	}
	countReceived(&g.counters, p)
	switch r := d.idleRun(); {
	case p.Kind == ndn.KindInterest && g.isLocal() && mgmt.IsRequest(p.Interest.Name) && d.run != nil && d.run.stock == nil:
		if data := d.stay.manager.Answer(time.Now(), g.id, &p.Interest); data != nil {
			d.toGuest(g, &ndn.Packet{Kind: ndn.KindData, Data: data, Header: ndn.Header{PitToken: p.Header.PitToken}})
		}
		d.applyRegistrations() // the next packet may already rely on one
	case r == nil:
		d.stay.drop(droppedInReplay)
	default:
		r.node.Receive(r.tick(), g.face, p)
	}
}

// serveGuests does the part of a turn that belongs to applications.
func (d *daemon) serveGuests() error {
	for _, g := range d.stay.guests.all {
		g.flush()
	}
	if r := d.idleRun(); r != nil {
		return d.shareRoutes(r)
	}
	return nil
}
