package comon

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

// groupBetweenness walks every least-cost path.
func groupBetweenness(net *netmap.Map, group []int) (sum float64) {
	for to := range net.Routers {
		var walk func(at int, met bool) (paths, monitored float64)
		walk = func(at int, met bool) (paths, monitored float64) {
			if met = met || slices.Contains(group, at); at == to && met {
				return 1, 1
			} else if at == to {
				return 1, 0
			}
			for _, face := range net.Toward(to).AppendEqualCost(nil, at) {
				p, m := walk(net.Faces(at)[face].Peer, met)
				paths, monitored = paths+p, monitored+m
			}
			return paths, monitored
		}
		for from := range net.Routers {
			if paths, monitored := walk(from, false); from != to && paths > 0 {
				sum += monitored / paths
			}
		}
	}
	return sum
}

func TestCentralGroupAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 9).Draw(t, "routers")
		spec := netmap.Spec{Routers: make([]netmap.Router, n)}
		for b := range n {
			for a := range b {
				if w := rapid.IntRange(-2, 2).Draw(t, "weight"); w > 0 {
					spec.Links = append(spec.Links, netmap.Link{A: a, B: b, WeightAB: float64(w), WeightBA: float64(1 + (a+b)%2)})
				}
			}
		}
		net, err := netmap.New(spec)
		if err != nil {
			t.Fatal(err)
		}
		var want []int
		for range n {
			best, most := 0, -1.0
			for r := range n {
				if value := groupBetweenness(net, append(want, r)); !slices.Contains(want, r) && value > most+1e-9 {
					best, most = r, value
				}
			}
			want = append(want, best)
		}
		if got, err := centralGroup(net, n); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestTooManyRoutersAreRefused(t *testing.T) {
	net, err := netmap.New(netmap.Spec{Routers: make([]netmap.Router, maxRouters+1)})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := newDomain(scheme.Setting{Net: net}); err == nil || !strings.Contains(err.Error(), "2000 routers") {
		t.Errorf("got %v", err)
	}
}

func TestPlacement(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		routers, tiers, tierOf := make([]netmap.Router, 6), [][]int{{3}, {0, 5}, {1}, {2, 4}}, []int{1, 2, 3, 0, 3, 1}
		var places []int
		for r := range routers {
			routers[r].CacheSize = rapid.IntRange(1, 4).Draw(t, "size")
			places = append(places, slices.Repeat([]int{r}, routers[r].CacheSize)...)
		}
		places = rapid.Permutation(places).Draw(t, "old places")
		selected := make([]*content, rapid.IntRange(0, len(places)).Draw(t, "contents"))
		for i := range selected {
			holder := rapid.SampledFrom([]int{netmap.None, places[i]}).Draw(t, "holder")
			selected[i] = &content{score: rapid.Uint64Range(1, 30).Draw(t, "score"), holder: holder}
		}
		slices.SortStableFunc(selected, byRank)
		slack := rapid.SampledFrom([]float64{0, 2, 100}).Draw(t, "slack")
		holders, load := place(selected, tiers, routers, slack), make([]int, len(routers))
		for i, r := range holders {
			if load[r]++; load[r] > routers[r].CacheSize {
				t.Fatal("router ", r, " is over its size")
			}
			for j := range i {
				if slack == 0 && selected[j].score > selected[i].score && tierOf[holders[j]] > tierOf[r] {
					t.Fatal("a more popular content is at a less central router")
				}
			}
			if slack == 100 && len(selected) == len(places) && selected[i].isPlaced() && selected[i].holder != r {
				t.Fatal("a content moved within the noise")
			}
		}
		for i, c := range selected {
			c.holder = holders[i]
		}
		if again := place(selected, tiers, routers, slack); slack == 0 && !slices.Equal(again, holders) {
			t.Fatal("the same counts moved contents from ", holders, " to ", again)
		}
	})
}

func item(i int) ndn.Name { return ndn.NewName(ndn.Segment(uint64(i))) }

func TestRankingAgainstSortingAllCounts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, all := newRanker(4, 0), make([]uint64, 12)
		for range 6 {
			for _, i := range rapid.SliceOfN(rapid.IntRange(0, 11), 0, 10).Draw(t, "report") {
				r.add([]entry{{item(i), 1}}, 1)
				all[i]++
			}
			want := slices.SortedFunc(slices.Values(all), func(a, b uint64) int { return cmp.Compare(b, a) })[:4]
			got := make([]uint64, 4)
			for i, c := range r.update(1) {
				got[i] = c.score
			}
			if !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}

func TestRankingForgetsOnlyTheLowest(t *testing.T) {
	r := ranking{size: 1, keep: 8}
	r.add([]entry{{item(0), 2}}, 1)
	for i := range 1000 {
		r.add([]entry{{item(i + 1), 1}}, 1)
	}
	if n, top := r.byName.Len(), r.update(1); n >= 16 || top[0].name != item(0) {
		t.Errorf("%d names are kept, and the first is %s", n, top[0].name)
	}
}

func TestMessagesFitAndReadBack(t *testing.T) {
	c := newCodec(1)
	long := ndn.NewName(ndn.Generic(strings.Repeat("x", longestName-4)))
	for _, e := range []entry{{item(1), 1}, {long, math.MaxUint32}} {
		part, _ := firstPart(slices.Repeat([]entry{e}, 5000))
		m := message{topic: report, from: maxRouters, to: 1, sequence: math.MaxInt64, sentAt: math.MaxInt64, more: true, entries: part}
		data := c.seal(m)
		if got, ok := c.parse(data); !ok || !reflect.DeepEqual(got, m) || len(data.Content) > scheme.MaxMessageBytes {
			t.Errorf("%d bytes read back as ok=%v, %d entries of %d", len(data.Content), ok, len(got.entries), len(part))
		}
		if data.VerifyHMAC(newCodec(2).key) {
			t.Error("another seed gives the same key")
		}
	}
}

func FuzzParse(f *testing.F) {
	c := newCodec(1)
	whole := c.seal(message{entries: []entry{{item(1), 3}, {}, {item(300), 1}}}).Content
	for i := range len(whole) + 1 {
		f.Add(whole[:i])
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if m, ok := c.parse(&ndn.Data{Name: c.names[list], Content: content}); ok {
			if again, ok := c.parse(c.seal(m)); !ok || !reflect.DeepEqual(again, m) {
				t.Errorf("%v reads back as %v", m, again)
			}
		}
	})
}
