package nametable

import "ndnlab/router-image/ndn"

// Recent is a table of bounded size. It keeps at least the last limit names that were
// set or read, and at most twice as many.
type Recent[V any] struct {
	limit      int
	young, old Table[V]
}

// NewRecent returns an empty table. It takes memory only as it fills.
func NewRecent[V any](limit int) *Recent[V] { return &Recent[V]{limit: limit} }

// Get returns a name's value and whether it has one.
func (r *Recent[V]) Get(name ndn.Name) (V, bool) {
	value, ok := r.young.Get(name)
	if ok {
		return value, true
	}
	if value, ok = r.old.Get(name); ok {
		r.Put(name, value)
	}
	return value, ok
}

// Put sets a name's value.
func (r *Recent[V]) Put(name ndn.Name, value V) {
	r.young.Put(name, value)
	if r.young.Len() >= r.limit {
		r.young, r.old = Table[V]{}, r.young
	}
}
