// Package agenda is a priority queue that keeps equal keys in order of arrival, so
// that whatever it drives is reproducible. Unlike container/heap it does not allocate
// for each item.
package agenda

import "cmp"

// Queue gives out values by ascending key. The zero value is empty.
type Queue[K cmp.Ordered, V any] struct {
	items []item[K, V]
	added uint64
}

type item[K cmp.Ordered, V any] struct {
	key   K
	order uint64
	value V
}

func (a *item[K, V]) before(b *item[K, V]) bool {
	return a.key < b.key || a.key == b.key && a.order < b.order
}

// Len returns the number of values waiting.
func (q *Queue[K, V]) Len() int { return len(q.items) }

// First returns the lowest key. The queue must not be empty.
func (q *Queue[K, V]) First() K { return q.items[0].key }

// Peek returns the value that Pop would. The queue must not be empty.
func (q *Queue[K, V]) Peek() V { return q.items[0].value }

// Push adds a value.
func (q *Queue[K, V]) Push(key K, value V) {
	q.added++
	added := item[K, V]{key, q.added, value}
	q.items = append(q.items, added)
	i := len(q.items) - 1
	for i > 0 {
		parent := (i - 1) / 2
		if q.items[parent].key <= key {
			break
		}
		q.items[i] = q.items[parent]
		i = parent
	}
	q.items[i] = added
}

// Pop removes the value with the lowest key. The queue must not be empty.
func (q *Queue[K, V]) Pop() (K, V) {
	n := len(q.items) - 1
	first, last := q.items[0], q.items[n]
	q.items[n] = item[K, V]{}
	items := q.items[:n]
	q.items = items
	if n == 0 {
		return first.key, first.value
	}
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && items[child+1].before(&items[child]) {
			child++
		}
		if !items[child].before(&last) {
			break
		}
		items[i] = items[child]
		i = child
	}
	items[i] = last
	return first.key, first.value
}
