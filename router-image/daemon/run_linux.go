package daemon

import (
	"time"

	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/internal/announce"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/node"
	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/timeline"
)

// stepsPerTurn keeps a node that has fallen behind its schedule reading its sockets.
const stepsPerTurn = batchSize / 2

// maxIdleBacklog bounds the bytes that applications can have waiting out a link's delay.
const maxIdleBacklog = 4 << 20

// run is a node with its schedule and its clock.
type run struct {
	daemon  *daemon
	idle    bool   // between the replays of a lab that stays
	stock   *stock // forwards in the node's place, if the router is foreign
	node    *node.Node
	faces   []*face
	decoder ndn.Decoder
	packet  ndn.Packet

	epoch   time.Time
	started bool
	serial  bool
	quiet   bool          // it has been quiesced
	current time.Duration // the time of the event in hand
	endedAt time.Duration // when it was quiesced; draining is no part of a run's length

	start    nodelog.Start
	strategy forwarder.Strategy
	produces bool
	events   []timeline.Event // those still to come
	unusable []int            // the links that the events so far have routes avoid

	batches []control.Batch
	step    control.Step
	hasStep bool
	// freeSince is when a serial node last got its turn: its request before ended, or
	// the orchestrator handed over.
	freeSince time.Duration
	inFlight  bool

	malformed uint64
	audit     *audit
}

func (r *run) now() time.Duration { return time.Since(r.epoch) }

// tick reads the clock for an event.
func (r *run) tick() time.Duration {
	r.current = max(r.current, r.now())
	return r.current
}

// Send takes a packet from the node.
func (r *run) Send(face int, p *ndn.Packet) {
	switch d := r.daemon; {
	case r.stock != nil:
		r.stock.givePacket(face, p)
	case face < 0:
		if g := d.stay.guests.find(func(g *guest) bool { return g.face == face }); g != nil {
			d.toGuest(g, p)
		}
	case r.idle && r.faces[face].waiting.size() > maxIdleBacklog:
		d.stay.drop(droppedAtLink)
	default:
		r.faces[face].enqueue(r.current, p)
	}
}

// receive hands a frame to the node, and reports whether it was coordination.
func (r *run) receive(now time.Duration, face int, frame []byte) (isControl bool) {
	f := r.faces[face]
	f.received++
	if r.idle && announce.IsFrame(frame) {
		if stay := r.daemon.stay; stay.flooder.Receive(stay.now(), face, frame) != nil {
			r.malformed++
		}
		return true
	}
	if r.stock != nil {
		r.stock.give(face, frame)
		return false
	}
	f.counters.InBytes += uint64(len(frame))
	if err := r.decoder.Decode(frame, &r.packet); err != nil {
		r.malformed++
		return false
	}
	r.current = max(r.current, now)
	if r.packet.Kind == ndn.KindFragment && !f.reassembler.Add(r.current, &r.decoder, &r.packet) {
		return false
	}
	countReceived(&f.counters, &r.packet)
	isControl = r.packet.Header.Flags.Has(ndn.Control)
	r.node.Receive(r.current, face, &r.packet)
	return isControl
}

func (r *run) schedule(payload []byte) error {
	r.batches = append(r.batches, control.OpenBatch(payload))
	if r.hasStep {
		return nil
	}
	if r.started {
		r.freeSince = r.now()
	}
	return r.loadStep()
}

func (r *run) loadStep() (err error) {
	for len(r.batches) > 0 && len(r.batches[0].Bytes()) == 0 {
		r.batches[0] = control.Batch{}
		r.batches = r.batches[1:]
	}
	if r.hasStep = len(r.batches) > 0; r.hasStep {
		r.step, err = r.batches[0].Next()
	}
	return err
}

// nextStep returns when the next step is due, or Never if it has to wait for something.
func (r *run) nextStep() time.Duration {
	if !r.hasStep || r.serial && r.step.Action == control.Issue && r.node.Outstanding() > 0 {
		return node.Never
	}
	return r.step.At
}

func (r *run) nextEvent() time.Duration {
	next := min(r.nextStep(), r.node.NextWake())
	for _, f := range r.faces {
		next = min(next, f.waiting.due())
	}
	return next
}

func (r *run) finished() bool { return !r.hasStep && r.node.Outstanding() == 0 }

// advance fires the timers and takes the steps that are due.
func (r *run) advance() error {
	for range stepsPerTurn {
		now := r.tick()
		if r.node.NextWake() <= now {
			r.node.Wake(now)
		}
		if r.inFlight && r.node.Outstanding() == 0 {
			r.inFlight, r.freeSince = false, now
		}
		if r.nextStep() > now {
			break
		}
		if r.step.Action != control.Issue {
			if err := r.measure(now, r.step.Action == control.BeginMeasuring); err != nil {
				return err
			}
		} else if !r.audit.host.GaveUp {
			request := r.step.Request
			if r.serial && r.freeSince > request.At {
				request.At = now
			}
			r.inFlight = true
			r.node.Request(now, request)
		}
		if err := r.loadStep(); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) measure(now time.Duration, on bool) error {
	r.node.Measure(now, on)
	if on && r.stock != nil {
		return r.stock.measure()
	}
	return nil
}
