package store

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"ndnlab/router-image/ndn"
)

func numbered(n int) ndn.Name { return ndn.NewName(ndn.Segment(uint64(n))) }

func TestLRUAgreesWithAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.IntRange(1, 6).Draw(t, "capacity")
		s := New(capacity, &lru{capacity: capacity, order: newList()})
		var model []ndn.Name // the oldest first
		for _, n := range rapid.SliceOfN(rapid.IntRange(0, 59), 20, 200).Draw(t, "steps") {
			name := numbered(n % 10)
			at := slices.Index(model, name)
			if at >= 0 {
				model = slices.Delete(model, at, at+1)
			}
			if n >= 50 {
				if s.Remove(name) != (at >= 0) {
					t.Fatalf("Remove(%s) is wrong", name)
				}
				continue
			}
			if hit := s.Lookup(0, &ndn.Interest{Name: name}) != nil; hit != (at >= 0) {
				t.Fatalf("Lookup(%s) hit: %v", name, hit)
			}
			s.Insert(0, &ndn.Data{Name: name})
			model = append(model, name)
			model = model[max(0, len(model)-capacity):]
			if s.Len() != len(model) {
				t.Fatalf("holds %d, want %d", s.Len(), len(model))
			}
		}
	})
}
