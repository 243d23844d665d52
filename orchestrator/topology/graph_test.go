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
	for name, want := range map[string][]Link{
		"line:1":   nil,
		"line:3":   {{0, 1}, {1, 2}},
		"tree:2x2": {{0, 1}, {0, 2}, {1, 3}, {1, 4}, {2, 5}, {2, 6}},
		"grid:2x3": {{0, 1}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {4, 5}},
	} {
		g, err := Load(name)
		if err != nil || !slices.Equal(g.Links, want) {
			t.Errorf("%s: got %v, %v; want links %v", name, g, err, want)
		}
	}
	for name, last := range map[string]string{"tree:2x3": "r15", "tree:2x6": "r127", "grid:100x100": "r10000"} {
		if g, err := Load(name); err != nil || g.Routers[len(g.Routers)-1].Name != last {
			t.Errorf("%s should end at %s (error: %v)", name, last, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for name, want := range map[string]string{
		"abeline": "abilene, line:N, tree:", "line": "line:5", "line:0": "line:5", "line:-2": "line:5", "tree:2": "tree:2x3",
		"tree:9x9999": "limit", "grid:4294967296x4294967296": "limit", "line:99999999999999999999999": "limit",
	} {
		_, err := Load(name)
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
	g, err := Load("abilene")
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
