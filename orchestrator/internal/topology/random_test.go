package topology

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func checkSimple(t rapid.TB, g *Graph) {
	seen := map[[2]int]bool{}
	for _, l := range g.Links {
		pair := [2]int{min(l.A, l.B), max(l.A, l.B)}
		if l.A == l.B || seen[pair] || pair[0] < 0 || pair[1] >= len(g.Routers) {
			t.Fatalf("link %v is a loop, repeated or dangling", pair)
		}
		seen[pair] = true
	}
}

func TestRandomGraphsAreSimpleConnectedAndRepeatable(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		n := rapid.IntRange(1, 80).Draw(r, "routers")
		form := rapid.SampledFrom([]string{
			"waxman:%d", "waxman:%d:alpha=0", "waxman:%d:degree=1:beta=0.001", "locality:%d", "locality:%d:radius=0:beta=0",
			"barabasi-albert:%d", "barabasi-albert:%d:m=1", "barabasi-albert:%d:m=9",
		}).Draw(r, "form")
		name := fmt.Sprintf(form+":seed=%d", n, rapid.Uint32().Draw(r, "seed"))
		g := mustLoad(t, name)
		checkSimple(r, g)
		if len(g.Routers) != n || len(g.Components()) != 1 || !reflect.DeepEqual(g, mustLoad(t, name)) {
			r.Fatalf("%s: %+v", name, g.Figures())
		}
	})
}

func TestTheSeedIsPartOfTheName(t *testing.T) {
	for _, name := range []string{"waxman:50", "locality:50", "barabasi-albert:50"} {
		plain := ends(mustLoad(t, name))
		if !slices.Equal(plain, ends(mustLoad(t, name+":seed=1"))) || slices.Equal(plain, ends(mustLoad(t, name+":seed=2"))) {
			t.Errorf("%s should be seed 1, and differ from seed 2", name)
		}
	}
}

func TestLinksFollowTheModels(t *testing.T) {
	for name, chance := range map[string]func(d float64) float64{
		"waxman:400:alpha=0.4:beta=0.2": func(d float64) float64 { return 0.4 * math.Exp(-d/0.2) },
		"locality:400:alpha=0.3:beta=0.02:radius=0.25": func(d float64) float64 {
			if d < 0.25 {
				return 0.3
			}
			return 0.02
		},
	} {
		g := mustLoad(t, name)
		distance := func(a, b int) float64 {
			p, q := g.Routers[a].Place, g.Routers[b].Place
			return math.Hypot(p.X-q.X, p.Y-q.Y) / math.Sqrt2
		}
		var got, want [5]float64 // by distance
		for _, l := range g.Links {
			got[int(5*distance(l.A, l.B))]++
		}
		for a := range g.Routers {
			for b := range a {
				want[int(5*distance(a, b))] += chance(distance(a, b))
			}
		}
		for i := range got {
			if math.Abs(got[i]-want[i]) > 4*math.Sqrt(want[i]) {
				t.Errorf("%s: links by distance %v, want about %v", name, got, want)
			}
		}
	}
	if f := mustLoad(t, "locality:500:degree=8").Figures(); math.Abs(f.MeanDegree-8) > 0.6 {
		t.Errorf("mean degree %v, want 8", f.MeanDegree)
	}
	// Preferential attachment leaves a share 2/(m+2) of the routers with m links.
	g := mustLoad(t, "barabasi-albert:10000:m=3")
	least := slices.DeleteFunc(g.Degrees(), func(d int) bool { return d != 3 })
	if len(g.Links) != 3*(10000-3) || math.Abs(float64(len(least))-4000) > 150 {
		t.Errorf("%d links, %d routers with 3", len(g.Links), len(least))
	}
}
