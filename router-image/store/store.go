// Package store is a router's content store and its replacement policies.
package store

import (
	"crypto/sha256"
	"fmt"
	"iter"
	"math"
	"time"

	"ndnlab/router-image/ndn"
)

// Store holds Data packets up to a capacity, counted in chunks.
type Store struct {
	capacity int
	policy   Policy
	observer MissObserver
	index    index
	ordered  *ordered // nil until an Interest asks by prefix, which a replayed one never does
	entries  []entry  // by slot
	free     []Slot
	stats    Stats
}

type entry struct {
	data    *ndn.Data
	staleAt time.Duration
}

// Stats count what has happened to a store since it was made.
type Stats struct {
	Insertions   uint64
	Replacements uint64 // insertions that evicted another chunk
	MostStored   int
}

// New returns an empty store. With a capacity of 0 the policy is never used.
func New(capacity int, policy Policy) *Store {
	observer, _ := policy.(MissObserver)
	return &Store{capacity: capacity, policy: policy, observer: observer}
}

// Capacity returns the number of chunks that fit.
func (s *Store) Capacity() int { return s.capacity }

// Len returns the number of chunks held.
func (s *Store) Len() int { return s.index.count }

// Stats returns the counts so far.
func (s *Store) Stats() Stats { return s.stats }

// Lookup returns Data that satisfies the Interest, or nil, and tells the policy.
func (s *Store) Lookup(now time.Duration, interest *ndn.Interest) *ndn.Data {
	slot := s.match(now, interest)
	if slot == NoSlot {
		if s.observer != nil {
			name, _ := SplitDigest(interest.Name)
			s.observer.Miss(now, name.Hash())
		}
		return nil
	}
	s.policy.Hit(now, slot)
	return s.entries[slot].data
}

// CouldAnswer reports whether Lookup would find Data, and changes nothing.
func (s *Store) CouldAnswer(now time.Duration, interest *ndn.Interest) bool {
	return s.match(now, interest) != NoSlot
}

func (s *Store) match(now time.Duration, interest *ndn.Interest) Slot {
	freshAt := time.Duration(math.MinInt64)
	if interest.MustBeFresh {
		freshAt = now
	}
	if slot, ok := s.find(interest.Name); ok && s.entries[slot].staleAt > freshAt {
		return slot
	}
	if !interest.CanBePrefix && len(interest.Name.Wire()) <= sha256.Size {
		return NoSlot
	}
	return s.matchInexactly(interest, freshAt)
}

func (s *Store) matchInexactly(interest *ndn.Interest, freshAt time.Duration) Slot {
	if name, digest := SplitDigest(interest.Name); digest != "" {
		if slot, ok := s.find(name); ok && s.entries[slot].staleAt > freshAt && s.entries[slot].data.ImplicitDigest() == digest {
			return slot
		}
	} else if interest.CanBePrefix {
		if s.ordered == nil {
			s.ordered = newOrdered(s)
		}
		if slot := s.ordered.first(s.ordered.root, name.Wire(), freshAt); slot != NoSlot && s.entries[slot].data.Name.HasPrefix(name) {
			return slot
		}
	}
	return NoSlot
}

func (s *Store) find(name ndn.Name) (Slot, bool) {
	if s.index.count == 0 {
		return NoSlot, false
	}
	cells, mask, tag := s.index.cells, s.index.mask(), uint32(name.Hash())
	for i := tag & mask; cells[i].held != 0; i = (i + 1) & mask {
		if c := cells[i]; c.tag == tag && s.entries[c.held-1].data.Name == name {
			return c.held - 1, true
		}
	}
	return NoSlot, false
}

// Peek returns the Data of exactly this name, or nil, and changes nothing.
func (s *Store) Peek(name ndn.Name) *ndn.Data {
	if slot, ok := s.find(name); ok {
		return s.entries[slot].data
	}
	return nil
}

// At returns the Data in a slot that the policy holds.
func (s *Store) At(slot Slot) *ndn.Data { return s.entries[slot].data }

// Insert offers Data to the policy and reports whether it is now held. Data that is
// already held is renewed, which does not count as a use.
func (s *Store) Insert(now time.Duration, data *ndn.Data) bool {
	if s.capacity == 0 {
		return false
	}
	fresh := entry{data, now + min(data.Freshness, longestFreshness)}
	if slot, ok := s.find(data.Name); ok {
		s.entries[slot] = fresh
		if s.ordered != nil {
			s.ordered.remove(slot)
			s.ordered.add(slot)
		}
		return true
	}
	slot := s.takeSlot()
	s.entries[slot] = fresh
	victim := s.policy.Insert(now, slot, data.Name.Hash())
	if victim == slot {
		s.releaseSlot(slot)
		return false
	}
	if victim != NoSlot {
		s.drop(victim)
		s.stats.Replacements++
	}
	s.index.add(uint32(data.Name.Hash()), slot)
	if s.ordered != nil {
		s.ordered.add(slot)
	}
	if s.Len() > s.capacity {
		panic(fmt.Sprintf("store: policy %T named no victim although the store is full", s.policy))
	}
	s.stats.Insertions++
	s.stats.MostStored = max(s.stats.MostStored, s.Len())
	return true
}

// longestFreshness keeps a period from the wire from overflowing the clock.
const longestFreshness = 100 * 365 * 24 * time.Hour

// Remove takes a chunk out and reports whether it was there.
func (s *Store) Remove(name ndn.Name) bool {
	slot, ok := s.find(name)
	if ok {
		s.policy.Remove(slot)
		s.drop(slot)
	}
	return ok
}

// All yields the Data held, in no particular but a reproducible order. Chunks may be
// removed meanwhile.
func (s *Store) All() iter.Seq[*ndn.Data] {
	return func(yield func(*ndn.Data) bool) {
		for slot := range s.entries {
			if data := s.entries[slot].data; data != nil && !yield(data) {
				return
			}
		}
	}
}

func (s *Store) takeSlot() Slot {
	if last := len(s.free) - 1; last >= 0 {
		slot := s.free[last]
		s.free = s.free[:last]
		return slot
	}
	s.entries = append(s.entries, entry{})
	return Slot(len(s.entries) - 1)
}

func (s *Store) releaseSlot(slot Slot) {
	s.entries[slot] = entry{}
	s.free = append(s.free, slot)
}

func (s *Store) drop(slot Slot) {
	s.index.remove(slot)
	if s.ordered != nil {
		s.ordered.remove(slot)
	}
	s.releaseSlot(slot)
}
