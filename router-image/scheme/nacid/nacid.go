// Package nacid is NACID, Neighborhood Aware Caching and Interest Dissemination, from Pal and Kant,
// "A Neighborhood Aware Caching and Interest Dissemination Scheme for Content Centric Networks".
// Routers advertise the stable part of their stores in Bloom filters, steer Interests to
// the nearest advertised copy, and keep what is both wanted and far away.
//
//nolint:misspell // the paper's title
package nacid

import (
	"time"

	"ndnlab/router-image/internal/demand"
	"ndnlab/router-image/internal/spread"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/store"
)

func init() {
	scheme.Registry.Add(scheme.Definition{
		About: param.About{
			Name:    "nacid",
			Summary: "advertise cached chunks nearby, steer Interests to them, and keep what is wanted and far away",
			Params:  params(),
		},
		OwnPolicy: true,
		Settle:    settle,
		Prepare: func(s scheme.Setting) (scheme.Maker, error) {
			c := newConfig(s)
			return func(r *scheme.Router) scheme.Scheme { return newRouter(r, c) }, nil
		},
	})
}

// router is one router's part of NACID.
type router struct {
	*scheme.Router
	config     *config
	expiry     time.Duration
	adverts    *announcer
	purges     *announcer
	neighbours *neighbours
	cache      *cache
	repository *repository   // nil unless a producer here changes its contents
	versions   []heldVersion // by slot
	probe      probe         // reused
}

func newRouter(r *scheme.Router, c *config) *router {
	n := &router{
		Router: r, config: c, expiry: time.Duration(c.Params.Int("expiry")) * c.period,
		adverts: newAnnouncer(r, advertName, c.way),
		// A later advert makes up for a lost one, but a lost purge leaves stale copies.
		purges:     newAnnouncer(r, purgeName, spread.Flood{}),
		neighbours: &neighbours{steer: steering(c.Params.Word("steer"))},
	}
	predictor := c.demand(r.CacheSize())
	n.cache = &cache{
		router: r, neighbours: n.neighbours, shape: c.shape, capacity: r.CacheSize(), longPlaces: c.longPlaces(r.ID),
		advertised: newCountingFilters(c.layouts[r.ID]), asleep: map[uint64]store.Slot{},
		demand: demand.NewTable(predictor), lifetime: newLifetime(c, predictor.Slot),
	}
	// Routers that reshuffled together could all drop a chunk because the others hold it.
	r.Every(1+time.Duration(r.Rand.Int64N(int64(c.period))), c.period, n.reshuffle)
	if c.Updates {
		n.startRepository()
	}
	return n
}

// Policy implements scheme.Replacer.
func (n *router) Policy() store.Policy { return n.cache }

// Admit offers everything: the cache compares benefits.
func (n *router) Admit(*scheme.Delivery) bool { return true }

// OnInterest counts demand. Retries and redirected Interests may have been here before.
func (n *router) OnInterest(in *scheme.Interest) {
	if n.cache.capacity > 0 && !in.Retry && !in.Solo {
		n.cache.record(n.Now(), in.Name.Hash())
	}
}

// OnMiss steers a consumer's Interest, and redirects one that was steered here in vain.
func (n *router) OnMiss(in *scheme.Interest) {
	switch {
	case in.Arrived:
		in.Solo = true
		n.Count("bloom_false_positives")
	case in.Local && !in.Retry: // a retry avoids the neighbour, which may be what failed
		n.followRoutes()
		n.probe = n.config.shape.locate(n.probe, in.Name.Hash())
		if holder := n.neighbours.nearest(in.Name.Hash(), n.probe, producerCost(n.Router, in.Name)); holder != nil {
			in.Target = holder.router
			n.Count("steered")
		}
	}
}

// OnMessage takes in a filter and passes it on.
func (n *router) OnMessage(m scheme.Message) {
	a, ok := parseAnnouncement(m.Data)
	if !ok || a.origin >= len(n.Net.Routers) || a.origin == n.ID {
		return
	}
	switch {
	case m.Data.Name == advertName:
		n.onAdvert(a, m)
	case m.Data.Name == purgeName && n.config.Updates && a.part == 0:
		if fresh, _ := n.purges.note(a); fresh {
			n.purges.relay(a, m)
			n.purge(a.origin, a.filter)
		}
	}
}

func (n *router) reshuffle() {
	n.followRoutes()
	n.neighbours.expire(n.Now() - n.expiry)
	n.cache.reshuffle(n.Now())
	if n.cache.longPlaces > 0 && n.config.reach > 0 {
		n.advertise()
	}
}

func (n *router) followRoutes() {
	n.wakeIfRerouted()
	n.neighbours.follow(n.Router)
}

// wakeIfRerouted must precede a change to the neighbours' hops. Costs follow that only at
// the next reshuffle, so a chunk that woke in between would be priced unlike the rest.
func (n *router) wakeIfRerouted() {
	if n.neighbours.routes != n.Net.Version() {
		n.cache.wakeAll()
	}
}
