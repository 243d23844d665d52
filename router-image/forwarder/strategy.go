package forwarder

import (
	"slices"

	"ndnlab/router-image/internal/nametable"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

// Strategy says how consumers' Interests find their producer. Steered Interests and
// coordination always take the best route.
type Strategy string

// The forwarding strategies. The empty one is BestRoute.
const (
	BestRoute Strategy = "best-route"
	// Flood sends an Interest over every link but the one it came by.
	Flood Strategy = "flood"
	// Fastest sends the first Interest of a file over all least-cost paths, and the
	// later ones over the path that answered first.
	Fastest Strategy = "fastest"
)

// Strategies lists the strategies, the default first.
func Strategies() []Strategy { return []Strategy{BestRoute, Flood, Fastest} }

// nextFace also takes numbers that name no router, as they may come from the wire.
func (f *Forwarder) nextFace(router int) int {
	if router < 0 || router >= len(f.net.Routers) {
		return netmap.None
	}
	return f.net.Toward(router).Next(f.id)
}

func (f *Forwarder) usable(face int) bool { return f.net.Usable(f.net.Faces(f.id)[face].Link) }

func followsStrategy(p *ndn.Packet) bool { return !p.Header.Flags.Has(ndn.Steered | ndn.Control) }

func (f *Forwarder) floods(p *ndn.Packet) bool { return f.strategy == Flood && followsStrategy(p) }

// forward sends an entry's Interest to its next hop.
func (f *Forwarder) forward(e *entry, to nextHop, from int, p *ndn.Packet) {
	e.unanswered, e.upstream = 1, to.face
	switch {
	case to.router == f.id:
		f.send(to.face, p)
	case f.floods(p):
		e.upstream = severalLinks
		f.flood(e, from, p)
	case f.strategy == Fastest && followsStrategy(p):
		e.upstream = severalLinks
		f.forwardFastest(e, to.router, p)
	default:
		f.sendLast(to.face, p)
	}
}

func (f *Forwarder) flood(e *entry, from int, p *ndn.Packet) {
	// A flood that starts at the end of a detour may have to go back the way it came.
	if e.waiters[0].leg != e.leg {
		from = netmap.None
		f.seen.testAndAdd(f.now, p)
	}
	e.unanswered = 0
	for face := range f.net.Faces(f.id) {
		if face != from && f.usable(face) {
			e.unanswered++
			f.send(face, p)
		}
	}
	if e.unanswered == 0 {
		f.giveUp(e, p, ndn.NackNoRoute)
	}
}

func (f *Forwarder) forwardFastest(e *entry, router int, p *ndn.Packet) {
	if version := f.net.Version(); version != f.fastest.version {
		f.fastest = fastestPaths{version: version}
	}
	// A retry tries all paths again, as the chosen one may be what failed.
	if face, known := f.fastest.get(e.name); known && !p.Header.Flags.Has(ndn.Retry) && f.leadsTo(router, face, e) {
		f.send(face, p)
		return
	}
	f.equalFaces = f.net.Toward(router).AppendEqualCost(f.equalFaces[:0], f.id)
	faces := f.equalFaces
	if len(faces) > 1 {
		e.probed, e.unanswered = append(e.probed[:0], faces...), int32(len(faces))
		e.routes = f.fastest.version
	}
	for _, face := range faces {
		f.send(face, p)
	}
}

// leadsTo checks a remembered face. Only in a replay do the chunks of a file share one origin.
func (f *Forwarder) leadsTo(router, face int, e *entry) bool {
	if !e.isApp() && !f.addedRoutes {
		return true
	}
	f.equalFaces = f.net.Toward(router).AppendEqualCost(f.equalFaces[:0], f.id)
	return slices.Contains(f.equalFaces, face)
}

// isDownstream reports whether a face leads further from the Interest's producer.
func (f *Forwarder) isDownstream(face int, p *ndn.Packet) bool {
	origin := f.origin(p.Interest.Name)
	for _, hint := range hintsOf(&p.Interest) {
		if f.sourcesOf(hint) != nil {
			origin = f.origin(hint)
			break
		}
	}
	if face < 0 || origin == netmap.None {
		return false
	}
	routes := f.net.Toward(origin)
	return routes.Cost(f.net.Faces(f.id)[face].Peer) > routes.Cost(f.id)
}

// fastestPaths remembers the winning face of the files seen most recently.
type fastestPaths struct {
	byFile  *nametable.Recent[int]
	version int // of the routes that they were chosen among
}

const rememberedFiles = 1 << 14

func (p *fastestPaths) get(chunk ndn.Name) (int, bool) {
	if p.byFile == nil {
		return 0, false
	}
	return p.byFile.Get(scheme.Abridged(chunk.Parent()))
}

func (p *fastestPaths) won(chunk ndn.Name, face int) {
	if p.byFile == nil {
		p.byFile = nametable.NewRecent[int](rememberedFiles)
	}
	p.byFile.Put(scheme.Abridged(chunk.Parent()), face)
}
