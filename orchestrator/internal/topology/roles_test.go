package topology

import (
	"slices"
	"strings"
	"testing"

	"ndnlab/scripts/testenv"
)

func TestCCNSimRoles(t *testing.T) {
	chain := func(parameters string) string {
		return "network x { n = 3; " + parameters + "\nconnections: for i=0..1 { node[i].f++ <--> node[i+1].f++; } }"
	}
	checkReadings(t, [][2]string{
		{chain(`node_repos = "2, 0"; num_repos = 2;`), "ned 3 2 producers [0 2]"},
		{chain(`string node_clients = default("1,1");`), "ned 3 2 consumers [1]"},
		{chain(`node_clients = ""; num_clients = n;`), "ned 3 2 consumers [0 1 2]"},
		{chain(`node_clients = ""; num_clients = 2;`), "ned 3 2"},
		{chain(`node_repos = "1"; num_repos = 2;`), "ned 3 2 producers [1]"},
		{chain(`// node_repos = "1";`), "ned 3 2"},
	})
	for parameters, want := range map[string]string{
		`node_repos = "1"; num_repos = 2;`:   "1 of num_repos = 2 at random",
		`node_repos = "1,2"; num_repos = 1;`: "ccnSim refuses",
		`node_repos = string(n-1);`:          "is ignored",
	} {
		if g, err := read("f", "", chain(parameters)); err != nil || !strings.Contains(strings.Join(g.Notes, " "), want) {
			t.Errorf("%s: got %+v, %v", parameters, g, err)
		}
	}
}

func gmlPair(a, b string) string {
	return `graph [ node [ id "a" ` + a + ` ] node [ id "b" ` + b + ` ] edge [ source "a" target "b" ] ]`
}

func TestRolesInAttributes(t *testing.T) {
	checkReadings(t, [][2]string{
		{gmlPair(`Role "Producer"`, `role "consumer, producer"`), "gml 2 1 producers [a b] consumers [b]"},
		{gmlPair(`stack "('receiver', {})"`, `stack "('source', {'contents': [1]})"`), "gml 2 1 producers [b] consumers [a]"},
		{gmlPair(`stack "source" stack [ ]`, `stack "router"`), "gml 2 1 producers [a]"},
		{gmlPair(`is_producer 1`, `is_producer 0`), "gml 2 1 producers [a]"},
		{gmlPair(`type "server"`, `type "client"`), "gml 2 1 producers [a] consumers [b]"},
		{gmlPair(`type "server"`, `type "switch"`), "gml 2 1"},
		{gmlPair(`label "producer"`, `type "light source"`), "gml 2 1"},
		{"producer consumer\nconsumer client", "edgelist 3 2"},
		{`<graphml><key id="r" for="node" attr.name="role"><default>consumer</default></key><graph><node id="a"/>` +
			`<node id="b"><data key="r">producer</data></node><edge source="a" target="b"/></graph></graphml>`,
			"graphml 2 1 producers [b] consumers [a]"},
		{"topology:\n  defaults: {labels: {role: consumer}}\n  groups: {g: {labels: {role: producer}}}\n" +
			"  nodes: {a: {group: g}, b: {}}\n  links: [{endpoints: [a:1, b:1]}]", "containerlab 2 1 producers [a] consumers [b]"},
	})
}

func TestRolesFollowTheLargestComponent(t *testing.T) {
	g, err := read("f", "", "routers: [far, a, b]\nlinks: [[a, b]]\nproducers: [far]\nconsumers: [b, far]")
	if err != nil {
		t.Fatal(err)
	}
	g.keepLargestComponent()
	notes := strings.Join(g.Notes, " ")
	if g.Producers != nil || !slices.Equal(g.Consumers, []int{1}) || !strings.Contains(notes, "1 of the file's 2 consumers") {
		t.Errorf("got %s, %q", summary(g), g.Notes)
	}
}

func TestOnlyAPathGivesRoles(t *testing.T) {
	file := testenv.Shared(t, "data", "topologies", "ned", "tree_126.ned")
	if g := mustLoad(t, file); len(g.Producers) != 1 || len(g.Consumers) != 64 {
		t.Errorf("by path: %s", summary(g))
	}
	t.Setenv("NDNLAB_DATA", testenv.Shared(t, "data"))
	t.Setenv("NDNLAB_OFFLINE", "1")
	for _, name := range []string{"ccnsim-tree", "abilene", "tree:2x2"} {
		if g := mustLoad(t, name); g.Producers != nil || g.Consumers != nil || strings.Contains(string(g.YAML()), "producers") {
			t.Errorf("%s: %s", name, summary(g))
		}
	}
}

func TestIgnored(t *testing.T) {
	for text, want := range map[string]string{
		"from,to,owner,delay_ms,colour,length\na,b,x,1,red,5\nb,c,y,2,red,5": "colour length owner",
		"from,to,length_km\na,b,5":                                                    "",
		"a b {'colour': 'red', 'weight': 2}":                                          "colour",
		gmlPair(`role "producer" type "pop" lon 1 lat 2`, `lat 3 own [ a 1 ]`):        "lat own type",
		gmlPair(`role "core" label "A" x 1 y 2`, `role "edge"`):                       "role",
		"[nodes]\na: _ radius=1 position=1,2\nb: _\n[links]\na:b use_htb=1":           "radius use_htb",
		"network x { n = 2; connections: r[0].g++ <--> { ber = 0; } <--> r[1].g++; }": "ber",
		"topology:\n nodes: {a: {image: i, labels: {site: s}}}":                       "image site",
		`<graphml><key id="c" for="edge" attr.name="colour"><default>red</default></key>` +
			`<graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>`: "colour",
	} {
		if g, err := read("f", "", text); err != nil || strings.Join(g.Ignored, " ") != want {
			t.Errorf("%q: got %+v, %v; want %s", text, g, err, want)
		}
	}
}
