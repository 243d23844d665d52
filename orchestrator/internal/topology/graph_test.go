package topology

import (
	"errors"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/scripts/testenv"
)

func TestGenerators(t *testing.T) {
	for name, want := range map[string][][2]int{
		"line:1":   nil,
		"line:3":   {{0, 1}, {1, 2}},
		"tree:2x2": {{0, 1}, {0, 2}, {1, 3}, {1, 4}, {2, 5}, {2, 6}},
		"grid:2x3": {{0, 1}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {4, 5}},
		"ring:2":   {{0, 1}},
		"ring:3":   {{0, 1}, {1, 2}, {2, 0}},
		"star:4":   {{0, 1}, {0, 2}, {0, 3}},
	} {
		if got := ends(mustLoad(t, name)); !slices.Equal(got, want) {
			t.Errorf("%s: got links %v, want %v", name, got, want)
		}
	}
	for name, last := range map[string]string{"tree:2x3": "r15", "tree:2x6": "r127", "grid:100x100": "r10000"} {
		if g, err := Load(t.Context(), Spec{Name: name}); err != nil || g.Routers[len(g.Routers)-1].Name != last {
			t.Errorf("%s should end at %s (error: %v)", name, last, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for name, want := range map[string]string{
		"abeline": "line:N, tree:", "line": "line:5", "line:0": "line:5", "line:-2": "line:5", "tree:2": "tree:2x3",
		"waxman:9:sead=1": "seed=2", "waxman:9:seed=1.5": "whole", "locality:9:alpha=1:degree=2": "keep one", "barabasi-albert:10000:m=99": "limit",
		"tree:9x9999": "limit", "grid:4294967296x4294967296": "limit", "line:99999999999999999999999": "limit",
	} {
		_, err := Load(t.Context(), Spec{Name: name})
		if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestAbileneJoinsTheCitiesOfTheTopologyZoo(t *testing.T) {
	gml, err := os.ReadFile(testenv.Shared(t, "data", "topologies", "gml", "Abilene.gml"))
	if err != nil {
		t.Fatal(err)
	}
	g, err := Load(t.Context(), Spec{Name: "abilene"})
	if err != nil {
		t.Fatal(err)
	}
	pair := func(a, b string) string { return min(a, b) + "-" + max(a, b) }
	cities := map[string]string{}
	for _, m := range regexp.MustCompile(`id (\d+)\s+label "(.*)"`).FindAllStringSubmatch(string(gml), -1) {
		cities[m[1]] = m[2]
	}
	var got, want []string
	for _, m := range regexp.MustCompile(`source (\d+)\s+target (\d+)`).FindAllStringSubmatch(string(gml), -1) {
		want = append(want, pair(cities[m[1]], cities[m[2]]))
	}
	for _, l := range g.Links {
		got = append(got, pair(g.Routers[l.A].Label, g.Routers[l.B].Label))
	}
	slices.Sort(got)
	slices.Sort(want)
	if len(got) != 14 || !slices.Equal(got, want) {
		t.Errorf("links %q, want %q", got, want)
	}
	for i, r := range g.Routers {
		if r.Name != "r"+strconv.Itoa(i+1) {
			t.Errorf("router %d is %s", i+1, r.Name)
		}
	}
}

func mustLoad(t testing.TB, name string) *Graph {
	t.Helper()
	g, err := Load(t.Context(), Spec{Name: name})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func ends(g *Graph) (pairs [][2]int) {
	for _, l := range g.Links {
		pairs = append(pairs, [2]int{l.A, l.B})
	}
	return pairs
}
