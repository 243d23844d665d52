package daemon

import (
	"slices"
	"time"

	"ndnlab/router-image/netmap"
	"ndnlab/router-image/node"
	"ndnlab/router-image/timeline"
)

func sameLink(a netmap.Face, b *face) bool { return a.Link == b.Link }

// faceOf returns the face whose profile an event changes, or nil.
func (d *daemon) faceOf(e timeline.Event) *face {
	i := slices.IndexFunc(d.faces, func(f *face) bool { return f.Link == e.Link && f.Direction == e.Direction })
	if e.Kind != timeline.SetLink || i < 0 {
		return nil
	}
	return d.faces[i]
}

// nextChange returns when the next event of the timeline is due, or Never.
func (r *run) nextChange() time.Duration {
	if len(r.events) == 0 {
		return node.Never
	}
	return r.events[0].At
}

// followTimeline applies the events that are due. A node has them in its configuration,
// except in a lab that stays, where what the user has broken must remain broken.
func (d *daemon) followTimeline(r *run) {
	for len(r.events) > 0 && r.events[0].At <= r.now() {
		e := r.events[0]
		r.events = r.events[1:]
		if d.settled() {
			switch state := &d.stay.lab.State; e.Kind {
			case timeline.SetLink:
				e.Profile.Down = e.Profile.Down || state.Links[e.Link][e.Direction].Down
			case timeline.Reroute:
				r.unusable = e.Unusable
			case timeline.StopRouter, timeline.StartRouter:
				if state.Stopped[e.Router] {
					continue
				}
			}
			d.tell(e)
		}
		if f := d.faceOf(e); f != nil {
			f.set(e.Profile)
		}
	}
}

// restoreFaces undoes what the last run's events did.
func (d *daemon) restoreFaces() {
	for i, f := range d.faces {
		profile := d.wired[i]
		if d.settled() {
			profile = d.stay.lab.State.Links[f.Link][f.Direction]
		}
		if f.Impair != profile {
			f.set(profile)
		}
	}
}
