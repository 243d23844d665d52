package metrics

import (
	"maps"
	"slices"
	"time"

	"ndnlab/router-image/nodelog"
)

// HopCount is the answered requests with one hop count.
type HopCount struct {
	Hops                 int
	answered, fromOrigin uint64
}

// HopColumns are the metrics of hops.csv, in order.
var HopColumns = []Column[HopCount]{
	{"answered", "answered requests with this hop count", func(h HopCount) Value { return count(h.answered) }},
	{"origin_hits", "those of them whose Data came from a producer", func(h HopCount) Value { return count(h.fromOrigin) }},
}

// Hops returns the distribution of hop counts, from 1 to the largest. An untraced run has none.
func (r *Run) Hops() []HopCount {
	if r.untraced {
		return nil
	}
	var counts []HopCount
	for _, node := range r.Nodes() {
		c := node.consumer()
		for hops := 1; hops < len(c.Hops); hops++ {
			if hops > len(counts) {
				counts = append(counts, HopCount{Hops: hops})
			}
			counts[hops-1].answered += c.Hops[hops]
			if hops < len(c.OriginHops) {
				counts[hops-1].fromOrigin += c.OriginHops[hops]
			}
		}
	}
	return counts
}

// Link is one direction of a link between routers.
type Link struct {
	From, To string
	face     nodelog.Face
	window   time.Duration
}

// LinkColumns are the metrics of links.csv, in order.
var LinkColumns = []Column[Link]{
	{"data_bytes", "bytes of ordinary traffic sent in this direction", func(l Link) Value { return count(l.face.DataBytes) }},
	{ControlBytes, "bytes of coordination sent in this direction", func(l Link) Value { return count(l.face.ControlBytes) }},
	{"load_bps", "both together, in bits per second of the measured time", Link.load},
	{"lost", "packets lost to the link's loss, warm-up included", func(l Link) Value { return count(l.face.Lost) }},
	{"overflowed", "packets dropped by the link's queue, warm-up included", func(l Link) Value { return count(l.face.Overflowed) }},
	{"real_delay_ms", "median delay as measured, if the link joined two hosts", Link.realDelay},
}

// Links returns both directions of every link, in the order of their senders.
func (r *Run) Links() []Link {
	faces := 0
	for _, log := range r.logs {
		faces += len(log.End.Faces)
	}
	links := make([]Link, 0, faces)
	for _, log := range r.logs {
		for _, face := range log.End.Faces {
			if face.Peer >= 0 && face.Peer < len(r.logs) { // or else the audit reports it
				links = append(links, Link{log.Start.Node, r.logs[face.Peer].Start.Node, face, log.End.Window})
			}
		}
	}
	return links
}

func (l Link) load() Value {
	if l.window <= 0 {
		return Value{}
	}
	return Value{8 * float64(l.face.DataBytes+l.face.ControlBytes) / l.window.Seconds(), true}
}

// Counter is one of a scheme's own counts, summed over the routers.
type Counter struct {
	Name  string
	total uint64
}

// CounterColumns are the metrics of counters.csv.
var CounterColumns = []Column[Counter]{
	{"value", "the count in the measured time, summed over the routers", func(c Counter) Value { return count(c.total) }},
}

// Counters returns those that are above zero, in order of name.
func (r *Run) Counters() []Counter {
	totals := map[string]uint64{}
	for _, log := range r.logs {
		addCounts(totals, log.End.Router.Scheme)
	}
	var counters []Counter
	for _, name := range slices.Sorted(maps.Keys(totals)) {
		counters = append(counters, Counter{name, totals[name]})
	}
	return counters
}
