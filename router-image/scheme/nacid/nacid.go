// Package nacid is NACID, the scheme of Pal and Kant.
// Routers advertise the stable part of their stores in Bloom filters, steer Interests to
// the nearest advertised copy, and keep what is both wanted and far away.
package nacid

import (
	"time"

	"ndnlab/router-image/internal/demand"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/store"
)

func init() {
	scheme.Registry.Add(scheme.Definition{
		About: param.About{
			Name:    "nacid",
			Summary: "advertise cached chunks nearby, steer Interests to them, and keep what is wanted and far away",
			Params: append([]param.Spec{
				param.Int("range", 6, 0, 255, "hops that an advert travels"),
				param.Duration("period", 0, time.Millisecond, 1000*time.Hour, "time between reshuffles").OrAuto(),
				param.Float("long_term", 0.75, 0, 1, "share of the store that is long-term"),
				param.Int("filter_bytes", 5120, 1, maxFilterBytes, "size of an advert's Bloom filter"),
				param.Int("hashes", 6, 1, 32, "hash functions of an advert's Bloom filter"),
				param.Int("expiry", 3, 1, 1000, "periods after which a silent neighbour's advert is dropped"),
				param.Duration("purge_period", 0, time.Millisecond, 1000*time.Hour, "time between a repository's checks for changed contents").OrAuto(),
				param.Enum("predictor", []string{string(demand.SMA), string(demand.EWMA), string(demand.AR)}, "model of demand"),
				param.Enum("steer", []string{string(steerAny), string(steerNearer)}, "copies that Interests go to: any, or those nearer than the producer"),
			}, demand.Params(demand.SMA, demand.EWMA, demand.AR)...),
		},
		OwnPolicy: true,
		Settle:    reshufflePeriod, // by then each router has a long-term cache, and has advertised it
		Prepare: func(s scheme.Setting) (scheme.Maker, error) {
			return func(r *scheme.Router) scheme.Scheme { return newRouter(r, s) }, nil
		},
	})
}

// requestsPerPeriod is the paper's 200 s at its one request a second.
const requestsPerPeriod = 200

func reshufflePeriod(s scheme.Setting) time.Duration {
	if s.Params.IsAuto("period") {
		return demand.TimeFor(requestsPerPeriod, s.ConsumerRate)
	}
	return s.Params.Duration("period")
}

// router is one router's part of NACID.
type router struct {
	*scheme.Router
	reach      int
	expiry     time.Duration
	updates    bool
	advert     shape
	adverts    *flooder
	purges     *flooder
	neighbours *neighbours
	cache      *cache
	repository *repository // nil unless a producer here changes its contents
	probe      probe       // reused
}

func newRouter(r *scheme.Router, s scheme.Setting) *router {
	p, period := s.Params, reshufflePeriod(s)
	n := &router{
		Router: r, reach: p.Int("range"), expiry: time.Duration(p.Int("expiry")) * period, updates: s.Updates,
		advert:  shape{bytes: p.Int("filter_bytes"), hashes: p.Int("hashes")},
		adverts: newFlooder(r, advertName), purges: newFlooder(r, purgeName),
		neighbours: &neighbours{steer: steering(p.Word("steer"))},
	}
	size := r.CacheSize()
	n.cache = &cache{
		router: r, neighbours: n.neighbours, shape: n.advert, capacity: size,
		advertised: newCountingFilter(n.advert), asleep: map[uint64]store.Slot{},
		// Chunks enter by the short-term cache, so it needs a place.
		longPlaces: max(0, min(int(p.Float("long_term")*float64(size)+1e-9), size-1)),
		demand:     demand.NewTable(demand.ReadConfig(demand.Model(p.Word("predictor")), p, size, period)),
	}
	// Routers that reshuffled together could all drop a chunk because the others hold it.
	r.Every(1+time.Duration(r.Rand.Int64N(int64(period))), period, n.reshuffle)
	if s.Updates {
		n.startRepository(p, period)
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
		n.probe = n.advert.locate(n.probe, in.Name.Hash())
		if holder := n.neighbours.nearest(n.probe, producerCost(n.Router, in.Name)); holder != nil {
			in.Target = holder.router
			n.Count("steered")
		}
	}
}

// OnMessage takes in a flooded filter and passes it on.
func (n *router) OnMessage(m scheme.Message) {
	f, ok := parseFlood(m.Data)
	if !ok || f.origin >= len(n.Net.Routers) || f.origin == n.ID {
		return
	}
	switch {
	case m.Data.Name == advertName && len(f.filter) == n.advert.bytes:
		n.onAdvert(f, m)
	case m.Data.Name == purgeName && n.updates:
		if fresh, _ := n.purges.note(f); fresh {
			n.purges.relay(m.Data, m.Face)
			n.purge(f.origin, f.filter)
		}
	}
}

// onAdvert takes the distance from the map. A count of hops in the message would cut the
// flood short wherever its first copy came by a longer but faster path.
func (n *router) onAdvert(f flood, m scheme.Message) {
	hops := n.Net.Toward(f.origin).Hops(n.ID)
	if hops < 1 || hops > n.reach {
		return
	}
	fresh, newest := n.adverts.note(f)
	if fresh && hops < n.reach {
		n.adverts.relay(m.Data, m.Face)
	}
	if newest {
		heard := neighbour{router: f.origin, hops: hops, heardAt: n.Now(), filter: f.filter}
		n.wakeIfRerouted()
		n.neighbours.put(heard)
		n.cache.reprice(heard)
	}
}

func (n *router) reshuffle() {
	n.followRoutes()
	n.neighbours.expire(n.Now() - n.expiry)
	n.cache.reshuffle(n.Now())
	if n.cache.longPlaces > 0 && n.reach > 0 {
		n.adverts.start(n.cache.advertised.filter)
		n.Count("adverts")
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
