package comon

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"ndnlab/router-image/netmap"
)

func TestRecentRankingAgainstSummingTheWindow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const size, items = 4, 12
		window := rapid.IntRange(1, 3).Draw(t, "window")
		r := newRanker(size, window)
		var counts [9][items]uint64 // by period
		var placed []*content
		for period := 1; period < len(counts); period++ {
			for _, i := range rapid.SliceOfN(rapid.IntRange(0, items-1), 0, 10).Draw(t, "report") {
				count := rapid.SampledFrom([]uint64{1, 2, 40}).Draw(t, "count")
				r.add([]entry{{item(i), count}}, period)
				counts[period][i] += count
			}
			var want, got []uint64
			for i := range items {
				var sum uint64
				for _, past := range counts[max(period-window+1, 0) : period+1] {
					sum += past[i]
				}
				if sum > 0 || slices.ContainsFunc(placed, func(c *content) bool { return c.name == item(i) }) {
					want = append(want, sum)
				}
			}
			listed := len(want)
			slices.Sort(want)
			slices.Reverse(want)
			top := r.update(period)
			for _, c := range top {
				got = append(got, c.score)
			}
			if kept := r.(*recentRanking).byName.Len(); !slices.Equal(got, want[:min(size, listed)]) || kept != listed {
				t.Fatalf("got %v of %d contents, want the top of %v", got, kept, want)
			}
			if rapid.Bool().Draw(t, "change") {
				setHolder(placed, netmap.None)
				placed = slices.Clone(top)
				setHolder(placed, 0)
			}
		}
	})
}

func setHolder(contents []*content, holder int) {
	for _, c := range contents {
		c.holder = holder
	}
}

func TestRecentRankingForgetsTheHistoryOfForgottenContents(t *testing.T) {
	r := recentRanking{ranking: ranking{size: 1, keep: 8}, window: 2}
	r.add([]entry{{item(0), 2}}, 1)
	for i := range 1000 {
		r.add([]entry{{item(i + 1), 1}}, 1)
	}
	if n, top := len(r.history), r.update(1); n >= 16 || top[0].name != item(0) {
		t.Errorf("%d counts are kept, and the first is %s", n, top[0].name)
	}
	if top := r.update(3); len(top) != 0 {
		t.Errorf("%s has outlived the window with a score of %d", top[0].name, top[0].score)
	}
}
