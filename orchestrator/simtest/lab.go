// Package simtest runs small networks in the simulator from Go tests, and shows every
// packet. Routers are known by their index, from 0.
package simtest

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ndnlab/orchestrator/internal/plan"
	"ndnlab/router-image/app"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/node"
	"ndnlab/router-image/param"
	"ndnlab/router-image/timeline"
)

// Lab is a run in the making. It starts with a consumer and a cache of 10 chunks at every
// router, LCE with LRU, a producer at router 0, and links of 1 ms with no rate limit.
type Lab struct {
	Config  node.Config
	Network Network
	// Requests are sorted by time when the lab runs. Unmeasured ones must come first.
	Requests []Request
	// Events are sorted by time when the lab runs. Routes follow them after Convergence,
	// which may be timeline.Never.
	Events      []timeline.Event
	Convergence time.Duration
	// Drop, if set, loses the packets for which it returns true.
	Drop func(Packet) bool
	// Encode sends every packet through the wire codec, as containers do.
	Encode bool
}

// New returns a lab of routers joined by the given links.
func New(routers int, links ...[2]int) *Lab {
	l := &Lab{Config: node.Config{
		Seed: 1, ConsumerRate: 1, LogRequests: true,
		Catalog:  app.Catalog{ChunkBytes: 64},
		Patience: app.Patience{Timeout: time.Second, Retries: 15},
		Network:  netmap.Spec{Producers: []int{0}},
		Caching:  make([]node.Caching, routers),
	}}
	for i := range routers {
		name := fmt.Sprint("n", i)
		l.Network.Routers = append(l.Network.Routers, name)
		l.Config.Network.Routers = append(l.Config.Network.Routers, netmap.Router{Name: name, Consumer: true})
	}
	for _, link := range links {
		l.Network.Links = append(l.Network.Links, plan.Link{A: link[0], B: link[1]})
		l.Config.Network.Links = append(l.Config.Network.Links, netmap.Link{A: link[0], B: link[1], WeightAB: 1, WeightBA: 1})
	}
	return l.Scheme("lce").Policy("lru").CacheSize(10).Links(impair.Profile{Delay: time.Millisecond})
}

// Line returns a lab of routers in a row.
func Line(routers int) *Lab {
	var links [][2]int
	for i := 1; i < routers; i++ {
		links = append(links, [2]int{i - 1, i})
	}
	return New(routers, links...)
}

// Scheme sets every router's scheme. Parameters are written as "key=value".
func (l *Lab) Scheme(name string, params ...string) *Lab {
	for i := range l.Config.Caching {
		l.Config.Caching[i].Scheme = choice(name, params)
	}
	return l
}

// Policy sets every router's replacement policy. Parameters are written as "key=value".
func (l *Lab) Policy(name string, params ...string) *Lab {
	for i := range l.Config.Caching {
		l.Config.Caching[i].Policy = choice(name, params)
	}
	return l
}

func choice(name string, params []string) param.Choice {
	c := param.Choice{Name: name, Params: map[string]string{}}
	for _, p := range params {
		key, value, _ := strings.Cut(p, "=")
		c.Params[key] = value
	}
	return c
}

// CacheSize sets the cache size of the given routers, or of all if none is given.
func (l *Lab) CacheSize(chunks int, routers ...int) *Lab {
	for i := range l.Config.Network.Routers {
		if len(routers) == 0 || slices.Contains(routers, i) {
			l.Config.Network.Routers[i].CacheSize = chunks
		}
	}
	return l
}

// Producers sets the routers that have a producer.
func (l *Lab) Producers(routers ...int) *Lab {
	l.Config.Network.Producers = routers
	return l
}

// Links sets the profile of every link.
func (l *Lab) Links(p impair.Profile) *Lab {
	for i := range l.Network.Links {
		l.Network.Links[i].AB, l.Network.Links[i].BA = p, p
	}
	return l
}

// Ask adds a measured request by a router's consumer for a content of the first producer.
func (l *Lab) Ask(at time.Duration, router int, item uint32) *Lab {
	l.Requests = append(l.Requests, plan.Request{Router: router, Request: app.Request{At: at, Item: item, Measured: true}})
	return l
}
