package store

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/param"
)

func TestLookupAgreesWithAScan(t *testing.T) {
	names := rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]ndn.Component{ndn.Generic("a"), ndn.Generic("ab"), ndn.Segment(1)}), 1, 3),
		func(components []ndn.Component) ndn.Name { return ndn.NewName(components...) })
	rapid.Check(t, func(t *rapid.T) {
		s := storeWith(t, rapid.IntRange(1, 20).Draw(t, "capacity"), param.Choice{Name: "lfu"})
		var now time.Duration
		staleAt := map[ndn.Name]time.Duration{}
		digests := []ndn.Component{(&ndn.Data{}).ImplicitDigest()}
		t.Repeat(map[string]func(*rapid.T){
			"wait":   func(*rapid.T) { now += time.Millisecond },
			"remove": func(t *rapid.T) { s.Remove(names.Draw(t, "name")) },
			"insert": func(t *rapid.T) {
				data := &ndn.Data{Name: names.Draw(t, "name"), Freshness: time.Duration(rapid.IntRange(0, 3).Draw(t, "ms")) * time.Millisecond}
				s.Insert(now, data)
				staleAt[data.Name], digests = now+data.Freshness, append(digests, data.ImplicitDigest())
			},
			"look up": func(t *rapid.T) {
				i := ndn.Interest{Name: names.Draw(t, "name"), CanBePrefix: rapid.Bool().Draw(t, "prefix"), MustBeFresh: rapid.Bool().Draw(t, "fresh")}
				if rapid.Bool().Draw(t, "digest") {
					i.Name = i.Name.Append(rapid.SampledFrom(digests).Draw(t, "which"))
				}
				satisfies := func(d *ndn.Data) bool {
					full := d.Name.Append(d.ImplicitDigest())
					return (d.Name == i.Name || full == i.Name || i.CanBePrefix && full.HasPrefix(i.Name)) && (!i.MustBeFresh || now < staleAt[d.Name])
				}
				got := s.Lookup(now, &i)
				if got != nil && !satisfies(got) || got == nil && slices.ContainsFunc(slices.Collect(s.All()), satisfies) {
					t.Fatalf("%+v finds %+v", i, got)
				}
			},
		})
	})
}

func TestThePrefixIndexIsLazyAndShallow(t *testing.T) {
	const chunks = 1 << 12
	s := storeWith(t, chunks, param.Choice{Name: "lru"})
	for i := range 2 * chunks {
		s.Insert(0, &ndn.Data{Name: numbered(i)})
		s.Lookup(0, &ndn.Interest{Name: numbered(i + 1), CanBePrefix: i == chunks})
		if (s.ordered != nil) != (i >= chunks) {
			t.Fatalf("after %d lookups the index is %v", i+1, s.ordered)
		}
	}
	var depth func(Slot) int
	depth = func(tree Slot) int {
		if tree == NoSlot {
			return 0
		}
		return 1 + max(depth(s.ordered.nodes[tree].left), depth(s.ordered.nodes[tree].right))
	}
	if d := depth(s.ordered.root); d > 48 {
		t.Errorf("names in ascending order make a tree %d deep", d)
	}
}
