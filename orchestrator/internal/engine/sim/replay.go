package sim

import (
	"fmt"

	"ndnlab/orchestrator/internal/plan"
	"ndnlab/router-image/node"
)

// replay issues the requests, and runs until the network has fallen silent.
func (w *world) replay(workload plan.Workload) error {
	issued, total := 0, workload.Warmup+workload.Measured
	var last *host
	for request := range workload.Requests {
		if workload.Serial && last != nil {
			w.finish(last)
			request.At = max(request.At, w.now)
		}
		for w.err == nil && w.events.next() <= request.At {
			w.step()
		}
		if w.err != nil {
			return w.err
		}
		if request.At < w.now {
			return fmt.Errorf("request %d is out of order: due at %s, after one at %s", issued, request.At, w.now)
		}
		w.now = request.At
		if issued == workload.Warmup {
			w.measure(true)
		}
		last = &w.hosts[request.Router]
		last.node.Request(w.now, request.Request)
		w.rearm(last)
		w.tick()
		if issued++; issued == total {
			w.measure(false)
		}
	}
	for i := range w.hosts {
		w.finish(&w.hosts[i])
	}
	for i := range w.hosts {
		w.hosts[i].node.Quiesce(w.now)
	}
	w.changeLinks()
	w.endedAt, w.changes = w.now, nil
	for w.err == nil && w.events.next() != node.Never {
		w.step()
	}
	w.report()
	return w.err
}

// finish runs until a node's requests have ended. Their timeouts see to it that they do.
func (w *world) finish(h *host) {
	for w.err == nil && h.node.Outstanding() > 0 {
		w.step()
	}
}

func (w *world) measure(on bool) {
	for i := range w.hosts {
		w.hosts[i].node.Measure(w.now, on)
	}
}

// tick looks up from the work now and then.
func (w *world) tick() {
	const every = 1 << 18
	if w.steps++; w.steps%every == 0 {
		w.err = w.ctx.Err()
		w.report()
	}
}

func (w *world) report() {
	if w.progress == nil {
		return
	}
	ended := 0
	for i := range w.hosts {
		ended += w.hosts[i].node.Ended()
	}
	w.progress(ended)
}

// rearm sets a node's alarm if it now wants an earlier one. A later wish is left to the
// alarm that is set, since waking early does no harm and most timeouts never come.
func (w *world) rearm(h *host) {
	if next := h.node.NextWake(); next < h.alarm {
		h.alarm = max(next, w.now)
		w.events.add(h.alarm, h.index, alarm)
	}
}

func (w *world) step() {
	at, e := w.events.take()
	w.now = at
	h := &w.hosts[e.host]
	switch {
	case e.parcel != alarm:
		parcel := w.parcels[e.parcel]
		h.node.Receive(at, parcel.face, &parcel.packet)
		w.spare = append(w.spare, e.parcel)
	case at == h.alarm:
		h.alarm = node.Never
		h.node.Wake(at)
	}
	w.rearm(h)
	w.tick()
}
