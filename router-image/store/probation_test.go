package store

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"ndnlab/router-image/ndn"
)

func TestProbationLRUAgreesWithAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.IntRange(1, 12).Draw(t, "capacity")
		eighths := rapid.IntRange(0, 8).Draw(t, "eighths")
		s := New(capacity, newProbationLRU(capacity, float64(eighths)/8))
		entry := min((eighths*capacity+4)/8, capacity-1)
		var model []ndn.Name // the head first
		for _, n := range rapid.SliceOfN(rapid.IntRange(0, 119), 100, 400).Draw(t, "steps") {
			name := numbered(n % 20)
			at := slices.Index(model, name)
			if at >= 0 {
				model = slices.Delete(model, at, at+1)
			}
			switch {
			case n >= 100:
				s.Remove(name)
			case s.Lookup(0, &ndn.Interest{Name: name}) != nil:
				model = slices.Insert(model, 0, name)
			default:
				s.Insert(0, &ndn.Data{Name: name})
				model = slices.Insert(model, min(entry, len(model)), name)
				model = model[:min(len(model), capacity)]
			}
			if s.Len() != len(model) || slices.ContainsFunc(model, func(n ndn.Name) bool { return s.Peek(n) == nil }) {
				t.Fatalf("after step %d the store does not hold exactly %v", n, model)
			}
		}
	})
}

func TestProbationLRUGivesAScanATenthOfTheStore(t *testing.T) {
	s := New(100, newProbationLRU(100, 0.9))
	for n := range 1000 {
		s.Insert(0, &ndn.Data{Name: numbered(n)})
	}
	for n := range 1000 {
		if held := s.Peek(numbered(n)) != nil; held != (n < 90 || n >= 990) {
			t.Errorf("chunk %d held: %v", n, held)
		}
	}
}

func BenchmarkProbationLRU(b *testing.B) {
	for _, capacity := range []int{100, 100_000} {
		b.Run(fmt.Sprint(capacity), func(b *testing.B) {
			p := newProbationLRU(capacity, 0.9)
			for slot := range capacity {
				p.Insert(0, Slot(slot), 0)
			}
			free := Slot(capacity)
			for b.Loop() {
				p.Hit(0, p.back.oldest)
				free = p.Insert(0, free, 0)
			}
		})
	}
}
