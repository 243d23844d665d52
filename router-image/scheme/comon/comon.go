// Package comon is CoMon, from Salah and Strufe, "CoMon: An Architecture for Coordinated
// Caching and Cache-Aware Routing in CCN". A few monitors count the requests, a controller
// gives each of the most popular contents to one router, and the monitors steer Interests there.
package comon

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

const (
	marV1, marV2, marNone = "v1", "v2", "none"
	scoreRecent, scoreAll = "recent", "all"
)

func init() {
	scheme.Registry.Add(scheme.Definition{
		About: param.About{
			Name:    "comon",
			Summary: "a controller places one copy of each popular content, and monitors steer Interests to it",
			Params: []param.Spec{
				param.Enum("monitors", []string{"central", "ingress"}, "the routers of highest group betweenness, or all that have a consumer"),
				param.Float("share", 0.05, 0, 1, "share of the routers that are central monitors, rounded up and at least one"),
				param.Enum("mar", []string{marV1, marV2, marNone}, "send Interests by the closest monitor, by the one with the least detour, or by none"),
				param.Bool("ftbm", true, "tell a monitor of requests that hit or joined before they met one"),
				param.Bool("retrace", false, "Data goes back over all of a detour, so its hops are the Interest's"),
				param.Float("threshold", 0.2, 0, 1, "feasibility of change above which the placement changes"),
				param.Duration("period", 0, time.Millisecond, longestPeriod,
					"observation period; auto is the time of 2 requests per chunk of cache, from 1,000 to 250,000").OrAuto(),
				param.Enum("scores", []string{scoreRecent, scoreAll}, "rank by the requests of the window, or by all since the start"),
				param.Int("window", 0, 1, widestWindow, "periods whose requests are recent; auto holds 20 requests per chunk of cache").OrAuto(),
				param.Float("slack", 2, 0, 100, "standard deviations by which a count may be out of order before its content moves"),
				param.Float("prefetch_rate", 0, 0.001, 1e7, "most prefetches a second in the whole network; auto is the request rate").OrAuto(),
				param.Int("controller", 0, 1, maxRouters, "the controller's router by its position in the topology; auto is the one of highest betweenness").OrAuto(),
			},
		},
		OwnPolicy: true,
		Settle:    settle,
		Prepare: func(s scheme.Setting) (scheme.Maker, error) {
			d, err := newDomain(s)
			if err != nil {
				return nil, err
			}
			return func(r *scheme.Router) scheme.Scheme { return newNode(d, r) }, nil
		},
	})
}

// domain is what all routers are told beforehand.
type domain struct {
	controller int
	monitors   []int // ascending
	// tiers groups the caches that the controller can reach by betweenness, highest first.
	tiers    [][]int
	capacity int // of those caches together
	codec    codec

	mar       string
	ftbm      bool
	retrace   bool
	threshold float64
	slack     float64
	pace
}

func newDomain(s scheme.Setting) (*domain, error) {
	p, n := s.Params, len(s.Net.Routers)
	if n == 0 || n > maxRouters {
		return nil, fmt.Errorf("comon takes 1 to %d routers, not %d: use a smaller topology", maxRouters, n)
	}
	if p.Int("controller") > n {
		return nil, fmt.Errorf("comon: controller is %d but must be from 1 to %d, the number of routers", p.Int("controller"), n)
	}
	d := &domain{
		codec: newCodec(s.Seed), mar: p.Word("mar"), ftbm: p.Bool("ftbm"), retrace: p.Bool("retrace"), threshold: p.Float("threshold"),
		slack: p.Float("slack"),
	}
	var ingress []int
	for i, r := range s.Net.Routers {
		if r.Consumer {
			ingress = append(ingress, i)
		}
	}
	d.monitors = ingress
	if p.Word("monitors") == "central" {
		// Less a little, as 0.07 × 100 comes out above 7.
		group, err := centralGroup(s.Net, max(1, int(math.Ceil(p.Float("share")*float64(n)-1e-9))))
		if err != nil {
			return nil, err
		}
		d.monitors = slices.Sorted(slices.Values(group))
	}

	betweenness := s.Net.Betweenness()
	d.controller = p.Int("controller") - 1
	if p.IsAuto("controller") {
		d.controller = slices.Index(betweenness, slices.Max(betweenness))
	}
	d.rankCaches(s.Net, betweenness)

	d.pace = newPace(s, d.capacity)
	return d, nil
}

func (d *domain) rankCaches(net *netmap.Map, betweenness []float64) {
	caches := slices.DeleteFunc(net.Toward(d.controller).NearestFirst(), func(r int) bool { return net.Routers[r].CacheSize == 0 })
	slices.SortFunc(caches, func(a, b int) int { return cmp.Or(cmp.Compare(betweenness[b], betweenness[a]), a-b) })
	for i, r := range caches {
		if i == 0 || betweenness[r] != betweenness[caches[i-1]] {
			d.tiers = append(d.tiers, nil)
		}
		last := &d.tiers[len(d.tiers)-1]
		*last = append(*last, r)
		d.capacity += net.Routers[r].CacheSize
	}
}
