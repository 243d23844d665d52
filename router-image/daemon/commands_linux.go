package daemon

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"time"

	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/node"
	"ndnlab/router-image/timeline"
)

func (d *daemon) obey(kind control.Kind, payload []byte) error {
	var err error
	switch kind {
	case control.Connect:
		err = d.connect(payload)
	case control.Probe:
		err = d.probe(payload)
	case control.Stop:
		err = d.stop()
	case control.Prepare:
		err = d.prepare(payload)
	case control.Query:
		return d.query()
	case control.ReadClock:
		return d.send(control.Report, control.Status{Clock: control.Clock{Name: control.ClockName(), Now: control.Monotonic()}})
	default:
		return d.obeyInRun(kind, payload)
	}
	if err != nil {
		return err
	}
	return d.acknowledge()
}

func (d *daemon) obeyInRun(kind control.Kind, payload []byte) error {
	r := d.run
	if r == nil {
		return fmt.Errorf("command %d came outside a run", kind)
	}
	switch kind {
	case control.Schedule:
		return r.schedule(bytes.Clone(payload))
	case control.Start:
		var timing control.Timing
		if err := json.Unmarshal(payload, &timing); err != nil {
			return fmt.Errorf("reading the start time: %w", err)
		}
		r.epoch, r.audit.host.StartError = localTime(timing.Epoch), timing.Uncertainty
		r.serial, r.started = timing.Serial, true
		d.beatPeriod = min(max(time.Duration(timing.Routers)*beatGap, leastBeatPeriod), mostBeatPeriod)
		d.nextBeat = time.Duration(d.index) * beatGap % d.beatPeriod
		r.audit.start(r.serial)
	case control.Await:
		d.awaited = true
		return nil
	case control.Quiesce:
		r.endedAt, r.events, r.quiet = r.tick(), nil, true
		r.node.Quiesce(r.endedAt)
		r.audit.quiesce()
	case control.Collect:
		return d.collect(r)
	}
	return d.acknowledge()
}

// localTime turns a reading of control.Monotonic into Go's form of the same clock. A pause
// between the two readings would shift it, so it takes the quickest of some tries.
func localTime(reading time.Duration) (best time.Time) {
	for try := range 3 {
		now := control.Monotonic()
		if t := time.Now().Add(reading - now); try == 0 || t.Before(best) {
			best = t
		}
	}
	return best
}

func (d *daemon) connect(payload []byte) error {
	var wiring control.Wiring
	if err := json.Unmarshal(payload, &wiring); err != nil {
		return fmt.Errorf("reading the wiring: %w", err)
	}
	if len(d.faces) > 0 || d.run != nil {
		return errors.New("the node is already connected")
	}
	d.index = wiring.Index
	for _, spec := range wiring.Faces {
		s, err := d.openWatched(spec.Local, spec.Peer)
		if err != nil {
			return fmt.Errorf("link %d: %w", spec.Link, err)
		}
		d.faces = append(d.faces, &face{Face: spec, socket: s})
		d.wired = append(d.wired, spec.Impair)
	}
	return nil
}

func (d *daemon) probe(payload []byte) error {
	var links []int
	if err := json.Unmarshal(payload, &links); err != nil {
		return fmt.Errorf("reading the links to probe: %w", err)
	}
	for _, f := range d.faces {
		if slices.Contains(links, f.Link) {
			if err := f.probe(&d.batch); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *daemon) stop() error {
	if d.run != nil {
		if d.stay != nil {
			d.stay.before = d.counters()
			d.runDrops(d.stay.dropped)
		}
		if d.run.stock != nil {
			d.run.stock.stop()
		}
		d.run = nil
		for _, f := range d.faces {
			f.waiting = frameQueue{}
		}
		debug.FreeOSMemory()
	}
	if d.awaited {
		d.awaited = false
		return d.acknowledge()
	}
	return nil
}

// prepare makes a fresh node. By now all nodes have stopped and their queues are empty,
// so whatever remains of an earlier run is in the sockets.
func (d *daemon) prepare(payload []byte) error {
	var config node.Config
	if err := json.Unmarshal(payload, &config); err != nil {
		return fmt.Errorf("reading the configuration: %w", err)
	}
	return d.makeNode(&config, false)
}

func (d *daemon) makeNode(config *node.Config, idle bool) error {
	events := config.Events
	if d.settled() {
		if slices.ContainsFunc(events, func(e timeline.Event) bool { return !d.stay.lab.State.Admits(e) }) {
			return errors.New("the events are of another network")
		}
		config.Events = nil
	}
	factory, err := node.Prepare(config)
	if err != nil {
		return err
	}
	if err := d.checkPlace(factory); err != nil {
		return err
	}
	d.restoreFaces()
	for _, f := range d.faces {
		for count := 1; count > 0; {
			if count, err = d.inbox.fill(f.socket); err != nil {
				return err
			}
		}
		if err := f.reset(config.Seed); err != nil {
			return err
		}
	}
	audit, err := newAudit(d.faces, config.Patience.Timeout)
	if err != nil {
		return err
	}
	d.run = &run{
		daemon: d, idle: idle, faces: d.faces, audit: audit,
		strategy: config.Forwarding, produces: slices.Contains(config.Network.Producers, d.index),
	}
	d.run.node = factory.Node(d.index, d.run)
	d.run.events, d.run.start = events, d.run.node.Log(0).Start
	if d.settled() {
		d.joinLab(d.run)
	}
	if config.Caching[d.index].IsForeign() {
		d.run.stock = &stock{daemon: d, run: d.run}
		if err := d.run.stock.follow(); err != nil {
			d.run.stock.stop()
			d.run = nil
			return err
		}
	}
	return nil
}

func (d *daemon) query() error {
	var status control.Status
	status.Namespace, _ = os.Readlink("/proc/self/ns/net") // the engine refuses an empty one
	for _, f := range d.faces {
		drops, backlog, err := f.shaperState()
		if err != nil {
			return err
		}
		if !f.heard {
			status.Unheard = append(status.Unheard, f.Link)
		}
		status.Busy = status.Busy || backlog || f.waiting.due() != node.Never
		status.Sent += f.sent
		status.Dropped += f.lost + uint64(drops-f.dropsBefore)
		status.Received += f.received
	}
	if r := d.run; r != nil {
		status.Ended = r.node.Ended()
		status.Busy = status.Busy || r.nextEvent() != node.Never
		// Only now, since a reply of ndnd's takes room in its store.
		if r.stock != nil && r.quiet {
			account, err := r.stock.account()
			if err != nil {
				return err
			}
			status.Sent += account.Given + account.Emitted
			status.Received += account.Taken + account.Returned
		}
	}
	return d.send(control.Report, status)
}

func (d *daemon) collect(r *run) error {
	log := r.node.Log(r.endedAt)
	log.End.Router.Malformed = r.malformed
	log.End.Host = r.audit.report()
	if r.stock != nil {
		if err := r.stock.report(&log.End); err != nil {
			return err
		}
	}
	for i, f := range d.faces {
		drops, _, err := f.shaperState()
		if err != nil {
			return err
		}
		log.End.Faces[i].Lost = f.lost
		log.End.Faces[i].Overflowed = uint64(drops - f.dropsBefore)
	}
	if err := control.SendLog(log, func(part []byte) error {
		_, err := d.out.Write(control.Message(control.LogPart, part))
		return err
	}); err != nil {
		return fmt.Errorf("sending the log: %w", err)
	}
	return d.stop()
}

func (d *daemon) acknowledge() error {
	var status control.Status
	if d.run != nil {
		status.Ended = d.run.node.Ended()
	}
	return d.send(control.Report, status)
}

func (d *daemon) send(kind control.Kind, status control.Status) error {
	payload, err := json.Marshal(status)
	if err == nil {
		_, err = d.out.Write(control.Message(kind, payload))
	}
	return err
}
