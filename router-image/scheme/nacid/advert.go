package nacid

import (
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/store"
)

// layout divides an advert into parts that each fit a message. A part is a whole filter for
// its own share of the keys, so the loss of one does no harm to the others.
type layout struct{ parts, partBytes int }

func newLayout(bytes int) layout {
	parts := (bytes + maxPartBytes - 1) / maxPartBytes
	return layout{parts: parts, partBytes: (bytes + parts - 1) / parts}
}

func (l layout) part(index int) part { return part{index: uint16(index), of: uint16(l.parts)} }

// part names one of the equal shares of all keys.
type part struct{ index, of uint16 }

func (p part) covers(key uint64) bool { return partOf(key, int(p.of)) == int(p.index) }

func partOf(key uint64, parts int) int { return int(key >> 32 * uint64(parts) >> 32) }

// lifetime says which copies are worth advertising.
type lifetime interface {
	// lasts reports whether a copy is likely to answer whoever comes for it before the next advert.
	lasts(c *cache, slot store.Slot) bool
	// settled reports whether lasts keeps its answer for a chunk that nobody asks for.
	settled(c *cache, slot store.Slot) bool
}

func newLifetime(c *config, slot time.Duration) lifetime {
	if c.Freshness == 0 || c.Params.Word("advertise") == "all" {
		return endless{}
	}
	return expiring{period: c.period, leastDemand: asksPerLife * slot.Seconds() / c.Freshness.Seconds()}
}

// endless is the lifetime of the paper's copies.
type endless struct{}

func (endless) lasts(*cache, store.Slot) bool   { return true }
func (endless) settled(*cache, store.Slot) bool { return true }

// expiring is the lifetime of copies with a freshness period.
type expiring struct {
	period      time.Duration
	leastDemand float64 // requests in a slot
}

// asksPerLife is the demand at which nine requests in ten find a copy fresh. The tenth renews it.
const asksPerLife = 9

func (e expiring) lasts(c *cache, slot store.Slot) bool {
	if c.demand.Predict(c.chunks[slot].key) >= e.leastDemand {
		return true
	}
	wanted := ndn.Interest{Name: c.router.Store.At(slot).Name, MustBeFresh: true}
	return c.router.Store.CouldAnswer(c.router.Now()+e.period, &wanted)
}

func (e expiring) settled(c *cache, slot store.Slot) bool { return !e.lasts(c, slot) }

// list puts a chunk into the advert, or takes it out.
func (c *cache) list(slot store.Slot, listed bool) {
	ch := &c.chunks[slot]
	switch {
	case listed && !ch.listed:
		c.advertised[partOf(ch.key, len(c.advertised))].add(c.probe(slot))
	case !listed && ch.listed:
		c.advertised[partOf(ch.key, len(c.advertised))].remove(c.probe(slot))
	}
	ch.listed = listed
}

func (n *router) advertise() {
	n.Count("adverts")
	l := n.config.layouts[n.ID]
	n.adverts.start(0, n.cache.advertised[0].filter)
	for index := 1; index < l.parts; index++ {
		n.After(n.config.partDelay(l.part(index)), func() { n.adverts.start(index, n.cache.advertised[index].filter) })
	}
}

// onAdvert takes the distance from the map. A count of hops in the message would cut a
// flood short wherever its first copy came by a longer but faster path.
func (n *router) onAdvert(a announcement, m scheme.Message) {
	l := n.config.layouts[a.origin]
	hops := n.Net.Toward(a.origin).Hops(n.ID)
	if hops < 1 || hops > n.config.reach || a.part >= l.parts || len(a.filter) != l.partBytes {
		return
	}
	fresh, newest := n.adverts.note(a)
	if fresh && hops < n.config.reach {
		n.adverts.relay(a, m)
	}
	if newest {
		heard := neighbour{router: a.origin, part: l.part(a.part), hops: hops, heardAt: n.Now(), filter: a.filter}
		n.wakeIfRerouted()
		n.neighbours.put(heard)
		n.cache.reprice(heard)
	}
}
