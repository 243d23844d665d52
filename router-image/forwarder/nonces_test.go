package forwarder

import (
	"math/rand/v2"
	"testing"
)

func TestAHashSetAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var set hashSet
	for range 3 {
		want := map[uint64]bool{}
		for range 2000 {
			// The low bits are alike, so that searches collide and wrap round.
			hash := random.Uint64N(500)<<16 | 0xfffe | random.Uint64N(2)
			if set.has(hash) != want[hash] || set.add(hash) != want[hash] {
				t.Fatalf("the set and the map disagree on %#x", hash)
			}
			want[hash] = true
		}
		if set.count != len(want) {
			t.Fatalf("the set holds %d, want %d", set.count, len(want))
		}
		set.clear()
	}
}
