package ccndn

import (
	"math"
	"testing"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// Other NDN software may name and size its Data in any way.
func TestDataOfAnyShapeIsAssignedToARouterOnThePath(t *testing.T) {
	numbered := ndn.NewName(ndn.Segment(50))
	for why, c := range map[string]struct {
		data   ndn.Data
		router uint32
	}{
		"no name":           {ndn.Data{}, 1},
		"no number":         {ndn.Data{Name: ndn.NewName(ndn.Generic("a")), FinalBlockID: ndn.Segment(8)}, 1},
		"no size":           {ndn.Data{Name: numbered}, 1},
		"past the end":      {ndn.Data{Name: numbered, FinalBlockID: ndn.Segment(8)}, 3},
		"the greatest size": {ndn.Data{Name: numbered, FinalBlockID: ndn.Segment(math.MaxUint64)}, 1},
	} {
		r := scheme.Reply{Data: &c.data, FromProducer: true, Asked: scheme.Asked{Hops: 5}}
		spreading{segments: 3, hops: 7}.OnServe(&r)
		if got := 6 - r.Fields[keeperField]; got != c.router {
			t.Errorf("%s: assigned to R%d, want R%d", why, got, c.router)
		}
	}
}
