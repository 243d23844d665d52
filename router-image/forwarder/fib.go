package forwarder

import (
	"cmp"
	"slices"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
)

// FIB maps name prefixes to the routers of their producers. The network map turns a
// router into a face, so all routers of a run can share one FIB.
type FIB struct {
	all     []Announced // the longest prefix first
	origins prefixTable[int]
}

// fewPrefixes is the most for which comparing them all is faster than hashing the name.
const fewPrefixes = 4

// Add announces a prefix from a router. No prefix may be added twice.
func (f *FIB) Add(prefix ndn.Name, router int) {
	place, _ := slices.BinarySearchFunc(f.all, len(prefix.Wire()), func(a Announced, length int) int {
		return cmp.Or(length-len(a.Prefix.Wire()), -1)
	})
	f.all = slices.Insert(f.all, place, Announced{prefix, router})
	f.origins.put(prefix, router)
}

// Origin returns the router of the name's longest announced prefix, or netmap.None.
func (f *FIB) Origin(name ndn.Name) int {
	if len(f.all) <= fewPrefixes {
		for i := range f.all {
			if a := &f.all[i]; name.HasPrefix(a.Prefix) {
				return a.Router
			}
		}
	} else if router, ok := f.origins.longest(name, nil); ok {
		return router
	}
	return netmap.None
}

// prefixTable finds values by the prefixes of a name.
type prefixTable[V any] struct {
	values  map[string]V // by the prefix's wire form
	lengths []int        // of those wire forms, ascending
}

func (t *prefixTable[V]) put(prefix ndn.Name, value V) {
	if t.values == nil {
		t.values = map[string]V{}
	}
	wire := prefix.Wire()
	t.values[wire] = value
	if i, found := slices.BinarySearch(t.lengths, len(wire)); !found {
		t.lengths = slices.Insert(t.lengths, i, len(wire))
	}
}

// longest returns the value of the name's longest prefix, among those accepted if that is set.
func (t *prefixTable[V]) longest(name ndn.Name, accepted func(V) bool) (none V, found bool) {
	// Components state their own length, so equal bytes mean equal components.
	wire := name.Wire()
	for i := len(t.lengths) - 1; i >= 0; i-- {
		if length := t.lengths[i]; length <= len(wire) {
			if value, ok := t.values[wire[:length]]; ok && (accepted == nil || accepted(value)) {
				return value, true
			}
		}
	}
	return none, false
}
