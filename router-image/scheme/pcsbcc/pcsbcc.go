// Package pcsbcc is the proactive caching scheme based on content concentration of Luo
// and An. Equations and steps are numbered as in their paper; docs/schemes/pcsbcc.md
// tells what the paper leaves open.
package pcsbcc

import (
	"math"
	"time"

	"ndnlab/router-image/internal/nametable"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// node is one router's part of the scheme.
type node struct {
	*config
	router  *scheme.Router
	degree  float64 // DC_N
	records *nametable.Recent[*record]
	demand  demand
	lottery lottery
	polls   polls
	due     time.Duration // when the next content is drawn
}

func newNode(c *config, r *scheme.Router) *node {
	n := &node{config: c, router: r, degree: float64(len(r.Faces())), records: nametable.NewRecent[*record](c.table)}
	// A router that starts afresh must not take the answers to its last life's polls.
	n.polls.first = uint32(r.Now().Microseconds())
	if others := len(r.Net.Routers) - 1; c.normalise && others > 0 {
		n.degree /= float64(others)
	}
	if r.CacheSize() > 0 && len(r.Faces()) > 0 {
		n.startTimer()
	}
	return n
}

// OnInterest learns how near a requester is, and how popular the content.
func (n *node) OnInterest(in *scheme.Interest) {
	if in.Fetch {
		return
	}
	distance := in.Hops
	if n.mergeHosts {
		distance--
	}
	rec := n.record(in.Name)
	rec.requester.see(distance, n.router.Now(), n.requesterMemory)
	if !n.isRanked(in.Name) && !in.Retry {
		n.countRequest(in.Name, rec)
	}
}

// Admit learns how near a copy is, and caches with the probability of Eq. 7.
func (n *node) Admit(d *scheme.Delivery) bool {
	name, path := d.Data.Name, readPath(d)
	if n.isServer(name) {
		return false
	}
	rec := n.record(name)
	rec.replica.see(d.Hops-path.start, n.router.Now(), n.copyMemory)
	if n.holds(name) {
		return !d.Pushed // a pushed copy may be older than the one held
	}
	fall := 1 - n.concentration(name)
	if !path.begun {
		path.begun, path.firstFall = true, fall
		d.Fields = path.fields()
	}
	if n.router.CacheSize() == 0 {
		return false
	}
	popularity := n.popularity(name)
	if popularity == 0 {
		popularity = path.popularity
	}
	if n.router.Rand.Float64() >= cachingProbability(popularity, fall, path.firstFall) {
		return false
	}
	if d.Pushed {
		n.router.Count("pcsbcc_admitted_pushes")
	} else {
		n.router.Count("pcsbcc_admitted_replies")
	}
	return true
}

// OnDelivered starts a new path at a copy, and carries out step 5.
func (n *node) OnDelivered(d *scheme.Delivery) {
	name := d.Data.Name
	held := n.holds(name)
	if held {
		n.enter(name)
	}
	if held || n.isServer(name) {
		d.Fields = path{start: d.Hops, popularity: readPath(d).popularity}.fields()
	}
	switch {
	case !d.Pushed:
	case d.Wanted:
		n.router.Count("pcsbcc_pushes_wanted")
	case d.Hops >= n.maxHops:
		n.router.Count("pcsbcc_hop_limit")
	default:
		n.ask(poll{replica: *d})
	}
}

func (n *node) holds(name ndn.Name) bool { return n.router.Store.Peek(name) != nil }

// isServer reports whether the router itself counts as the content's original server.
func (n *node) isServer(name ndn.Name) bool {
	return n.mergeHosts && n.router.Origin(name) == n.router.ID
}

// cachingProbability is Eq. 7. The falls are those of the concentration from the
// path's start to here and to its first node. If the latter is 0, the limit applies.
func cachingProbability(popularity, fall, firstFall float64) float64 {
	switch {
	case firstFall > 0:
		return min(popularity*fall/firstFall, 1)
	case fall > 0 && popularity > 0:
		return 1
	default:
		return popularity
	}
}

// path is what Data carries of its way from the latest copy. Its zero value is that of
// Data that leaves its source.
type path struct {
	start      int     // the Data's hop count at the latest copy
	begun      bool    // it has passed the first node after that copy
	firstFall  float64 // ΔCC_s1
	popularity float64 // as the router that pushed it knew it
}

func (p path) fields() ndn.Fields {
	f := ndn.Fields{uint32(p.start), 0, math.Float32bits(float32(p.firstFall)), math.Float32bits(float32(p.popularity))}
	if p.begun {
		f[1] = 1
	}
	return f
}

// readPath takes fields that make no sense as those of a path that has just started.
func readPath(d *scheme.Delivery) path {
	f := d.Fields
	p := path{
		start: int(f[0]), begun: f[1] == 1,
		firstFall: float64(math.Float32frombits(f[2])), popularity: float64(math.Float32frombits(f[3])),
	}
	if int64(f[0]) >= int64(d.Hops) || f[1] > 1 || !isUnit(p.firstFall) || !isUnit(p.popularity) {
		return path{}
	}
	return p
}

// isUnit is false for NaN too.
func isUnit(x float64) bool { return x >= 0 && x <= 1 }
