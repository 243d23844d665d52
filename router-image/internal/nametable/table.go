// Package nametable is a hash table keyed by NDN name. It uses the hash that a name
// already carries, and it iterates in an order that depends only on its history,
// which keeps simulations reproducible where a Go map would not.
package nametable

import (
	"iter"

	"ndnlab/router-image/ndn"
)

// Table maps names to values. The zero value is empty.
type Table[V any] struct {
	cells []cell[V] // open addressing, linear probing, at most half full
	count int
}

type cell[V any] struct {
	name  ndn.Name
	value V
	used  bool
}

// Len returns the number of names.
func (t *Table[V]) Len() int { return t.count }

// find returns the cell that holds the name, or the free one where it belongs.
func (t *Table[V]) find(name ndn.Name) uint64 {
	mask := uint64(len(t.cells) - 1)
	i := name.Hash() & mask
	for t.cells[i].used && t.cells[i].name != name {
		i = (i + 1) & mask
	}
	return i
}

// Get returns a name's value and whether it has one.
func (t *Table[V]) Get(name ndn.Name) (V, bool) {
	if t.count == 0 {
		var none V
		return none, false
	}
	c := &t.cells[t.find(name)]
	return c.value, c.used
}

// Put sets a name's value.
func (t *Table[V]) Put(name ndn.Name, value V) {
	if 2*t.count >= len(t.cells) {
		t.grow()
	}
	c := &t.cells[t.find(name)]
	if !c.used {
		t.count++
	}
	*c = cell[V]{name, value, true}
}

func (t *Table[V]) grow() {
	old := t.cells
	t.cells = make([]cell[V], max(2*len(old), 8))
	for _, c := range old {
		if c.used {
			t.cells[t.find(c.name)] = c
		}
	}
}

// Delete removes a name, if it is there.
func (t *Table[V]) Delete(name ndn.Name) {
	if t.count == 0 {
		return
	}
	hole := t.find(name)
	if !t.cells[hole].used {
		return
	}
	t.count--
	// Close the hole with any later cell whose probe passed through it.
	mask := uint64(len(t.cells) - 1)
	for i := (hole + 1) & mask; t.cells[i].used; i = (i + 1) & mask {
		if (i-t.cells[i].name.Hash())&mask >= (i-hole)&mask {
			t.cells[hole] = t.cells[i]
			hole = i
		}
	}
	t.cells[hole] = cell[V]{}
}

// All yields every name and value. The table must not change meanwhile.
func (t *Table[V]) All() iter.Seq2[ndn.Name, V] {
	return func(yield func(ndn.Name, V) bool) {
		for i := range t.cells {
			if c := &t.cells[i]; c.used && !yield(c.name, c.value) {
				return
			}
		}
	}
}
