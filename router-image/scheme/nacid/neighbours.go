package nacid

import (
	"cmp"
	"math"
	"slices"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

// noCopy stands for the hops to a copy that nobody advertises.
const noCopy = math.MaxInt

// steering says which advertised copies a router uses.
type steering string

const (
	steerAny    steering = "any" // the paper's section 5.3
	steerNearer steering = "nearer"
)

// limit returns the fewest hops at which a copy is not used.
func (s steering) limit(producerCost int) int {
	if s == steerNearer {
		return producerCost
	}
	return noCopy
}

// neighbour is the latest filter of one part of a router's advert.
type neighbour struct {
	filter  filter
	hops    int
	router  int
	part    part
	heardAt time.Duration
}

// neighbours is the paper's neighbour table. It is in order of hops and then of router,
// so a search ends at the first match.
type neighbours struct {
	steer   steering
	entries []neighbour
	routes  int // the version that the hops are from
}

func (t *neighbours) put(n neighbour) {
	i, found := slices.BinarySearchFunc(t.entries, n, func(a, b neighbour) int {
		return cmp.Or(a.hops-b.hops, a.router-b.router, int(a.part.index)-int(b.part.index))
	})
	if found {
		t.entries[i] = n
		return
	}
	t.entries = slices.Insert(t.entries, i, n)
	// Routes may have changed since the router's last advert.
	t.entries = slices.DeleteFunc(t.entries, func(e neighbour) bool {
		return e.router == n.router && e.part == n.part && e.hops != n.hops
	})
}

func (t *neighbours) expire(before time.Duration) {
	t.entries = slices.DeleteFunc(t.entries, func(e neighbour) bool { return e.heardAt < before })
}

// follow brings the hops up to date with the routes, and drops the routers that are cut off.
func (t *neighbours) follow(r *scheme.Router) {
	if t.routes == r.Net.Version() {
		return
	}
	known := t.entries
	t.entries, t.routes = nil, r.Net.Version()
	for _, n := range known {
		if n.hops = r.Net.Toward(n.router).Hops(r.ID); n.hops != netmap.None {
			t.put(n)
		}
	}
}

// highestCost returns a cost that no advert can make a chunk exceed.
func (t *neighbours) highestCost(producerCost int) int {
	if len(t.entries) == 0 {
		return producerCost
	}
	farthest := t.entries[len(t.entries)-1].hops
	return max(producerCost, min(farthest, t.steer.limit(producerCost)))
}

// nearest returns the neighbour to fetch a chunk from, or nil for the producer.
func (t *neighbours) nearest(key uint64, p probe, producerCost int) *neighbour {
	limit := t.steer.limit(producerCost)
	for i := range t.entries {
		n := &t.entries[i]
		if n.hops >= limit {
			break
		}
		if n.part.covers(key) && n.filter.has(p) {
			return n
		}
	}
	return nil
}

// producerCost returns the hops to a name's producer, its access link included. With no
// route it is more than that of any router.
func producerCost(r *scheme.Router, name ndn.Name) int {
	if origin := r.Origin(name); origin != netmap.None {
		if hops := r.Net.Toward(origin).Hops(r.ID); hops != netmap.None {
			return hops + 1
		}
	}
	return len(r.Net.Routers)
}
