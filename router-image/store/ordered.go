package store

import (
	"time"

	"ndnlab/router-image/seeded"
)

// ordered keeps a store's slots in the order of their names, in which those under one
// prefix lie side by side. It is a treap whose nodes know when the last chunk below them
// goes stale, so that a search for a fresh one takes logarithmic time too.
type ordered struct {
	store *Store
	nodes []treeNode // by slot
	root  Slot
	added uint64
}

type treeNode struct {
	left, right Slot
	priority    uint64 // not from the name, which a sender could choose
	lastStaleAt time.Duration
}

func newOrdered(s *Store) *ordered {
	o := &ordered{store: s, root: NoSlot}
	for slot, e := range s.entries {
		if e.data != nil {
			o.add(Slot(slot))
		}
	}
	return o
}

func (o *ordered) wire(slot Slot) string { return o.store.entries[slot].data.Name.Wire() }

func (o *ordered) add(slot Slot) {
	o.added++
	o.nodes = grown(o.nodes, slot)
	o.nodes[slot] = treeNode{left: NoSlot, right: NoSlot, priority: seeded.Mix(o.added, 0)}
	before, after := o.split(o.root, o.wire(slot))
	o.root = o.join(o.join(before, o.summed(slot)), after)
}

func (o *ordered) remove(slot Slot) { o.root = o.without(o.root, slot) }

func (o *ordered) without(tree, slot Slot) Slot {
	switch n := &o.nodes[tree]; {
	case tree == slot:
		return o.join(n.left, n.right)
	case o.wire(slot) < o.wire(tree):
		n.left = o.without(n.left, slot)
	default:
		n.right = o.without(n.right, slot)
	}
	return o.summed(tree)
}

func (o *ordered) split(tree Slot, wire string) (before, rest Slot) {
	if tree == NoSlot {
		return NoSlot, NoSlot
	}
	n := &o.nodes[tree]
	if o.wire(tree) < wire {
		n.right, rest = o.split(n.right, wire)
		return o.summed(tree), rest
	}
	before, n.left = o.split(n.left, wire)
	return before, o.summed(tree)
}

func (o *ordered) join(before, after Slot) Slot {
	switch {
	case before == NoSlot:
		return after
	case after == NoSlot:
		return before
	case o.nodes[before].priority > o.nodes[after].priority:
		o.nodes[before].right = o.join(o.nodes[before].right, after)
		return o.summed(before)
	default:
		o.nodes[after].left = o.join(before, o.nodes[after].left)
		return o.summed(after)
	}
}

// summed brings a node up to date with its children, and returns it.
func (o *ordered) summed(tree Slot) Slot {
	n := &o.nodes[tree]
	n.lastStaleAt = o.store.entries[tree].staleAt
	for _, child := range [...]Slot{n.left, n.right} {
		if child != NoSlot {
			n.lastStaleAt = max(n.lastStaleAt, o.nodes[child].lastStaleAt)
		}
	}
	return tree
}

// first returns the first slot from a name on that is still fresh at a time, or NoSlot.
func (o *ordered) first(tree Slot, from string, freshAt time.Duration) Slot {
	if tree == NoSlot || o.nodes[tree].lastStaleAt <= freshAt {
		return NoSlot
	}
	if o.wire(tree) >= from {
		if slot := o.first(o.nodes[tree].left, from, freshAt); slot != NoSlot {
			return slot
		}
		if o.store.entries[tree].staleAt > freshAt {
			return tree
		}
	}
	return o.first(o.nodes[tree].right, from, freshAt)
}
