// Package ccndn holds CCndn, which spreads the segments of a file over the routers
// between consumer and producer, and CCndnS, whose Interests also skip the stores that
// are unlikely to hold their chunk. Both are from Rezazad and Tay, "CCndnS: A strategy
// for spreading content and decoupling NDN caches".
package ccndn

import (
	"math"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

func init() {
	register("ccndn", "spread a file's segments along the path, its head nearest the consumer",
		func(s spreading) scheme.Scheme { return s })
	register("ccndns", "ccndn, with Interests that skip to the cache of the previous chunk",
		func(s spreading) scheme.Scheme { return skipping{s} },
		param.Enum("model_sum", []string{"caching", "all"}, "the routers of a route that the model's Eq. 8 adds up; it changes no run"))
}

func register(name, summary string, variant func(spreading) scheme.Scheme, own ...param.Spec) {
	scheme.Registry.Add(scheme.Definition{
		About: param.About{Name: name, Summary: summary, Params: append([]param.Spec{
			param.Int("segments", 3, 1, 1_000_000, "S: the number of segments of a file"),
			param.Int("hops", 7, 2, 1000, "H: a file is spread over at most H-1 routers from the consumer"),
		}, own...)},
		Prepare: func(setting scheme.Setting) (scheme.Maker, error) {
			s := variant(spreading{segments: setting.Params.Int("segments"), hops: setting.Params.Int("hops")})
			return func(*scheme.Router) scheme.Scheme { return s }, nil
		},
	})
}

// keeperField, on Data, counts the links from the producer to the router that is to
// cache it. It is the paper's h-i, and 0 on Data from a store.
const keeperField = 0

// spreading is CCndn. It keeps no state: the packets carry all that it needs.
type spreading struct {
	segments int // S
	hops     int // H
}

// OnServe is the producer's assignment of a chunk to a router.
func (s spreading) OnServe(r *scheme.Reply) {
	if !r.FromProducer {
		return
	}
	chunk, _ := r.Data.Name.Last().Segment() // an unnumbered chunk is the head of its file
	routers := max(r.Asked.Hops, 1)          // h-1; a scheme's own fetch has crossed no link
	perRouter := (s.segments-1)/min(s.hops-1, routers) + 1
	routersBefore := s.layoutOf(r.Data).segmentOf(chunk) / perRouter // i-1
	r.Fields[keeperField] = uint32(routers - routersBefore)
}

// Admit counts from the producer, as the paper does. So where aggregated Interests make
// the Data fan out, no consumer's path gets more than one copy.
func (spreading) Admit(d *scheme.Delivery) bool {
	return d.FromProducer && uint32(d.Hops) == d.Fields[keeperField]
}

// layout is the division of one file into segments.
type layout struct{ lastChunk, segmentChunks uint64 }

// layoutOf takes any Data of a file. A file that states no size is one segment.
func (s spreading) layoutOf(ofFile *ndn.Data) layout {
	last, sized := ofFile.FinalBlockID.Segment()
	if !sized {
		return layout{segmentChunks: 1}
	}
	last = min(last, math.MaxUint32)
	return layout{lastChunk: last, segmentChunks: last/uint64(s.segments) + 1}
}

// segmentOf returns a chunk's segment, from 0 (Eq. 1).
func (l layout) segmentOf(chunk uint64) int { return int(min(chunk, l.lastChunk) / l.segmentChunks) }
