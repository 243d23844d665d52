package forwarder

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
)

// Route leads a prefix out of one of the router's faces.
type Route struct {
	Prefix ndn.Name
	Face   int
	Cost   uint64
}

// Announced is a prefix that a router has a Route of its own for.
type Announced struct {
	Prefix ndn.Name
	Router int
}

// sources are the places that one prefix can be had from.
type sources struct {
	prefix   ndn.Name
	own      []Route // the cheapest first
	produced bool    // by this router's producer
	routers  []int   // the others that have it, ascending
}

// SetRoutes replaces the routes that the router has besides those to the run's producers.
// It ignores any to a face or router that there cannot be.
func (f *Forwarder) SetRoutes(own []Route, announced []Announced) {
	table := &prefixTable[*sources]{}
	of := func(prefix ndn.Name) *sources {
		if table.values[prefix.Wire()] == nil {
			table.put(prefix, &sources{prefix: prefix})
		}
		return table.values[prefix.Wire()]
	}
	for _, r := range own {
		if isGuest(r.Face) || r.Face >= 0 && r.Face < len(f.net.Faces(f.id)) {
			s := of(r.Prefix)
			s.own = append(s.own, r)
		}
	}
	for _, a := range f.fib.all {
		if a.Router == f.id {
			of(a.Prefix).produced = true
		}
	}
	for _, a := range slices.Concat(f.fib.all, announced) {
		if a.Router >= 0 && a.Router < len(f.net.Routers) && a.Router != f.id {
			s := of(a.Prefix)
			s.routers = append(s.routers, a.Router)
		}
	}
	for _, s := range table.values {
		slices.Sort(s.routers)
		slices.SortFunc(s.own, func(a, b Route) int { return cmp.Or(cmp.Compare(a.Cost, b.Cost), b.Face-a.Face) })
	}
	f.routes, f.addedRoutes = table, len(own)+len(announced) > 0
}

// allRoutes makes the table when it is first needed, which in a replay is never.
func (f *Forwarder) allRoutes() *prefixTable[*sources] {
	if f.routes == nil {
		f.SetRoutes(nil, nil)
	}
	return f.routes
}

// NextHops returns the FIB as faces, in order of prefix and then of preference. A prefix
// that this router has itself is not listed with the way to others that have it.
func (f *Forwarder) NextHops() []Route {
	var hops []Route
	table := f.allRoutes().values
	for _, wire := range slices.Sorted(maps.Keys(table)) {
		s := table[wire]
		for _, r := range s.own {
			if f.isOpen(r.Face) {
				hops = append(hops, r)
			}
		}
		switch router := f.nearest(s); {
		case s.produced:
			hops = append(hops, Route{Prefix: s.prefix, Face: ProducerFace})
		case router != netmap.None && !f.hasOwn(s):
			hops = append(hops, Route{s.prefix, f.nextFace(router), uint64(math.Ceil(f.net.Toward(router).Cost(f.id)))})
		}
	}
	return hops
}

func (f *Forwarder) isOpen(face int) bool {
	if face >= 0 {
		return f.usable(face)
	}
	_, open := f.guests[face]
	return open
}

func (f *Forwarder) hasOwn(s *sources) bool {
	return s.produced || slices.ContainsFunc(s.own, func(r Route) bool { return f.isOpen(r.Face) })
}

// nearest returns the closest other router that has a prefix, or netmap.None. Each hop
// lowers the cost to the closest, so routers that choose like this form no loop.
func (f *Forwarder) nearest(s *sources) int {
	best, least := netmap.None, math.Inf(1)
	for _, router := range s.routers {
		if cost := f.net.Toward(router).Cost(f.id); cost < least {
			best, least = router, cost
		}
	}
	return best
}

// sourcesOf returns those of a name's longest prefix that can be reached, or nil.
func (f *Forwarder) sourcesOf(name ndn.Name) *sources {
	s, _ := f.allRoutes().longest(name, func(s *sources) bool { return f.hasOwn(s) || f.nearest(s) != netmap.None })
	return s
}

// origin returns the router that a name is had from, or netmap.None.
func (f *Forwarder) origin(name ndn.Name) int {
	if f.addedRoutes {
		if s := f.sourcesOf(name); s != nil && f.hasOwn(s) {
			return f.id
		} else if s != nil {
			return f.nearest(s)
		}
	}
	return f.fib.Origin(name)
}
