// Package catt is CATT, the scheme of Eum et al., as the PCSBCC paper uses it for a
// baseline. Routers advertise their copies nearby, Interests descend the potential that
// copies and producer make, and Data leaves one random copy on its way back.
package catt

import (
	"time"

	"ndnlab/router-image/internal/demand"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

func init() {
	scheme.Registry.Add(scheme.Definition{
		About: param.About{
			Name:    "catt",
			Summary: "advertise copies nearby, send Interests down their potential, and leave one random copy",
			Params: []param.Spec{
				param.Int("range", 2, 0, 255, "hops that an advert travels"),
				param.Duration("period", 0, time.Millisecond, 1000*time.Hour, "time between adverts of what has changed").OrAuto(),
				param.Int("refresh", 20, 1, 10000, "periods between adverts of the whole store"),
			},
		},
		Settle: settle,
		Prepare: func(s scheme.Setting) (scheme.Maker, error) {
			return func(r *scheme.Router) scheme.Scheme { return newRouter(r, s) }, nil
		},
	})
}

const (
	// periodsPerStore sets the default period: a consumer's requests replace no more than
	// this share of a store in it.
	periodsPerStore = 50
	// refreshesToExpiry is how many refreshes in a row must be lost for a copy to be forgotten.
	refreshesToExpiry = 3
	// steered is the field that marks an Interest which has had its one detour.
	steered = 1
)

// router is one router's part of CATT.
type router struct {
	scheme.RandomOne
	reach      int
	refresh    int
	ticks      int
	advertised []uint64 // hashes of names, in order
	copies     copies
}

func advertPeriod(s scheme.Setting) time.Duration {
	if !s.Params.IsAuto("period") {
		return s.Params.Duration("period")
	}
	// From the mean size, as a router expires others' adverts by its own period.
	total := 0
	for _, r := range s.Net.Routers {
		total += r.CacheSize
	}
	return demand.TimeFor(max(1, total/len(s.Net.Routers)/periodsPerStore), s.ConsumerRate)
}

// settle is the time by which each router has sent its first advert.
func settle(s scheme.Setting) time.Duration {
	if s.Params.Int("range") == 0 {
		return 0
	}
	return advertPeriod(s)
}

func newRouter(r *scheme.Router, s scheme.Setting) *router {
	period := advertPeriod(s)
	n := &router{
		RandomOne: scheme.RandomOne{Router: r},
		reach:     s.Params.Int("range"), refresh: s.Params.Int("refresh"), copies: copies{},
	}
	if n.reach > 0 {
		r.Every(1+time.Duration(r.Rand.Int64N(int64(period))), period, n.tick)
	}
	return n
}

func (n *router) tick() {
	n.ticks++
	whole := n.ticks%n.refresh == 0
	if whole {
		n.copies.expire(n.ticks - refreshesToExpiry*n.refresh - 1)
	}
	n.advertise(whole)
}

// OnMiss steers an Interest at the first router that knows of a copy. One that was misled
// goes on to the producer, and so does a retry, as the holder may be what failed.
func (n *router) OnMiss(in *scheme.Interest) {
	n.RandomOne.OnMiss(in)
	if in.Arrived {
		n.Count("stale_adverts")
	}
	if in.Retry || in.Fields[steered] != 0 {
		return
	}
	if holder := n.downhill(n.copies[in.Name.Hash()], n.Origin(in.Name)); holder != netmap.None {
		in.Target, in.Fields[steered] = holder, 1
		n.Count("steered")
	}
}

// downhill returns the nearest holder, or None if none is nearer than the producer. Among
// equals it is the one toward which the potential falls most.
func (n *router) downhill(holders []holder, origin int) int {
	if len(holders) == 0 {
		return netmap.None
	}
	best, bestHops, bestPotential := netmap.None, len(n.Net.Routers), 0.0
	if origin != netmap.None {
		if hops := n.Net.Toward(origin).Hops(n.ID); hops != netmap.None {
			bestHops = hops // the producer is one link further
		}
	}
	for _, h := range holders {
		routes := n.Net.Toward(h.router)
		hops := routes.Hops(n.ID)
		if hops == netmap.None || hops > bestHops {
			continue
		}
		potential := n.potential(n.Faces()[routes.Next(n.ID)].Peer, holders, origin)
		if hops < bestHops || potential < bestPotential {
			best, bestHops, bestPotential = h.router, hops, potential
		}
	}
	return best
}

// potential sums −1/(1 + distance) over the known copies and the producer.
func (n *router) potential(at int, holders []holder, origin int) float64 {
	well := func(router, access int) float64 {
		if router == netmap.None || n.Net.Toward(router).Hops(at) == netmap.None {
			return 0
		}
		return -1 / float64(1+access+n.Net.Toward(router).Hops(at))
	}
	sum := well(origin, 1)
	for _, h := range holders {
		sum += well(h.router, 0)
	}
	return sum
}
