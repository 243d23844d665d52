package forwarder

import (
	"slices"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
)

// FIB maps name prefixes to the routers of their producers. The network map turns a
// router into a face, so all routers of a run can share one FIB.
type FIB struct{ origins prefixTable[Announced] }

// Add announces a prefix from a router.
func (f *FIB) Add(prefix ndn.Name, router int) { f.origins.put(prefix, Announced{prefix, router}) }

// Origin returns the router of the name's longest announced prefix, or netmap.None.
func (f *FIB) Origin(name ndn.Name) int {
	if a, ok := f.origins.longest(name, nil); ok {
		return a.Router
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
