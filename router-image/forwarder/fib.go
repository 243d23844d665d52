package forwarder

import (
	"slices"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
)

// FIB maps name prefixes to the routers of their producers. The network map turns a
// router into a face, so all routers of a run can share one FIB.
type FIB struct {
	origins map[string]int // by the prefix's wire form
	lengths []int          // of those wire forms, ascending
}

// Add announces a prefix from a router.
func (f *FIB) Add(prefix ndn.Name, router int) {
	if f.origins == nil {
		f.origins = map[string]int{}
	}
	wire := prefix.Wire()
	f.origins[wire] = router
	if i, found := slices.BinarySearch(f.lengths, len(wire)); !found {
		f.lengths = slices.Insert(f.lengths, i, len(wire))
	}
}

// Origin returns the router of the name's longest announced prefix, or netmap.None.
func (f *FIB) Origin(name ndn.Name) int {
	// Components state their own length, so equal bytes mean equal components.
	wire := name.Wire()
	for i := len(f.lengths) - 1; i >= 0; i-- {
		if length := f.lengths[i]; length <= len(wire) {
			if router, ok := f.origins[wire[:length]]; ok {
				return router
			}
		}
	}
	return netmap.None
}
