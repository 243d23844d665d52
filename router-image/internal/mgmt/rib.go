package mgmt

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"ndnlab/router-image/internal/announce"
)

const (
	// A route that could not be announced is refused.
	maxRoutes     = announce.MaxPrefixes
	maxPrefixSize = announce.MaxPrefixSize
	maxExpiration = 100 * 365 * 24 * time.Hour
)

// rib holds the registered routes.
type rib struct {
	registered []registration
	hops       []NextHop
	version    uint64
	nextExpiry time.Time
}

type registration struct {
	route
	expires time.Time // zero: never
}

// Routes returns the registered routes in a fixed order: one for each prefix and face,
// at the lowest cost that any origin gave it.
func (r *rib) Routes() []NextHop { return slices.Clone(r.hops) }

// Version changes whenever Routes does.
func (r *rib) Version() uint64 { return r.version }

// NextExpiry returns when Expire is next due, or the zero time if no route expires.
func (r *rib) NextExpiry() time.Time { return r.nextExpiry }

// Expire removes the routes whose time is up.
func (r *rib) Expire(now time.Time) {
	due := func(expires time.Time) bool { return !expires.IsZero() && !expires.After(now) }
	if due(r.nextExpiry) {
		r.remove(func(g registration) bool { return due(g.expires) })
	}
}

// FaceClosed removes the routes to a face.
func (r *rib) FaceClosed(id uint64) {
	r.remove(func(g registration) bool { return g.Face == id })
}

func (r *rib) remove(doomed func(registration) bool) {
	r.registered = slices.DeleteFunc(r.registered, doomed)
	r.changed()
}

func (r *rib) changed() {
	var hops []NextHop
	r.nextExpiry = time.Time{}
	for _, g := range r.registered {
		hops = append(hops, g.NextHop)
		if !g.expires.IsZero() && (r.nextExpiry.IsZero() || g.expires.Before(r.nextExpiry)) {
			r.nextExpiry = g.expires
		}
	}
	if hops = cheapest(hops); !slices.Equal(hops, r.hops) {
		r.hops = hops
		r.version++
	}
}

// comparePaths orders next hops by prefix and face.
func comparePaths(a, b NextHop) int {
	return cmp.Or(strings.Compare(a.Prefix.Wire(), b.Prefix.Wire()), cmp.Compare(a.Face, b.Face))
}

func compareHops(a, b NextHop) int { return cmp.Or(comparePaths(a, b), cmp.Compare(a.Cost, b.Cost)) }

func (h NextHop) samePath(other NextHop) bool {
	return h.Prefix == other.Prefix && h.Face == other.Face
}

// cheapest returns a sorted copy of hops with only the cheapest of each prefix and face.
func cheapest(hops []NextHop) []NextHop {
	return slices.CompactFunc(slices.SortedFunc(slices.Values(hops), compareHops), NextHop.samePath)
}

// replaces reports whether two routes are the same to the RIB.
func (r route) replaces(g registration) bool { return r.samePath(g.NextHop) && r.origin == g.origin }

func (r route) identity() parameters {
	return parameters{name: some(r.Prefix), face: some(r.Face), origin: some(r.origin)}
}

func (r route) parameters() parameters {
	p := r.identity()
	p.cost, p.flags, p.expiration = some(r.Cost), some(r.flags), r.remaining
	return p
}

// routeOf reads the route that a command is about. It returns a refusal if there is none.
func routeOf(r request, p parameters) (route, *response) {
	switch prefix := p.name.value; {
	case !p.name.set:
		return route{}, new(refusal(statusMalformed, "the command has no Name"))
	case len(prefix.Wire()) > maxPrefixSize:
		return route{}, new(refusal(statusTooLong, "the prefix has %d bytes, and the limit is %d", len(prefix.Wire()), maxPrefixSize))
	case IsRequest(prefix):
		return route{}, new(refusal(statusForbidden, "%s is reserved for the router's management", root))
	}
	hop := NextHop{p.name.value, cmp.Or(p.face.value, r.from), p.cost.value}
	return route{hop, p.origin.or(originApplication), p.flags.or(flagChildInherit), p.expiration}, nil
}

func (s *Server) register(r request, p parameters) response {
	added, refused := routeOf(r, p)
	if refused != nil {
		return *refused
	}
	if _, exists := s.faceByID(added.Face); !exists && added.Face != r.from {
		return refusal(statusNoFace, "there is no face %d", added.Face)
	}
	g := registration{route: added}
	if p.expiration.set {
		g.expires = r.now.Add(time.Duration(min(p.expiration.value, uint64(maxExpiration.Milliseconds()))) * time.Millisecond)
	}
	switch i := slices.IndexFunc(s.registered, added.replaces); {
	case i >= 0:
		s.registered[i] = g
	case len(s.registered) < maxRoutes:
		s.registered = append(s.registered, g)
	default:
		return refusal(statusFull, "the router holds its limit of %d registered routes; unregister one first", maxRoutes)
	}
	s.changed()
	return success(added.parameters())
}

func (s *Server) unregister(r request, p parameters) response {
	gone, refused := routeOf(r, p)
	if refused != nil {
		return *refused
	}
	if !slices.ContainsFunc(s.registered, gone.replaces) && slices.ContainsFunc(s.labHops(), gone.samePath) {
		return refusal(statusForbidden, "the route belongs to the lab, which computes it from the topology")
	}
	s.remove(gone.replaces)
	return success(gone.identity())
}

// labHops returns the next hops of the FIB that nobody registered.
func (s *Server) labHops() []NextHop {
	hops := slices.Clone(s.router.NextHops())
	for _, registered := range s.hops {
		if i := slices.Index(hops, registered); i >= 0 {
			hops = slices.Delete(hops, i, i+1)
		}
	}
	return cheapest(hops)
}

func labRoute(hop NextHop) route { return route{NextHop: hop, origin: originLab, flags: flagCapture} }

func (s *Server) ribEntries(now time.Time) []entry {
	var routes []route
	for _, hop := range s.labHops() {
		routes = append(routes, labRoute(hop))
	}
	for _, g := range s.registered {
		if g.remaining.set {
			g.remaining.value = uint64(g.expires.Sub(now).Milliseconds())
		}
		routes = append(routes, g.route)
	}
	slices.SortStableFunc(routes, func(a, b route) int { return compareHops(a.NextHop, b.NextHop) })
	return entriesOf(routes)
}

func (s *Server) fibEntries() []entry {
	var routes []route
	for _, hop := range cheapest(s.router.NextHops()) {
		routes = append(routes, route{NextHop: hop})
	}
	return entriesOf(routes)
}

// entriesOf groups routes that are sorted by prefix.
func entriesOf(routes []route) []entry {
	var entries []entry
	for i, r := range routes {
		if i == 0 || r.Prefix != routes[i-1].Prefix {
			entries = append(entries, entry{prefix: r.Prefix})
		}
		e := &entries[len(entries)-1]
		e.routes = append(e.routes, r)
	}
	return entries
}
