package topology

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// summary is a graph's format, its numbers of routers and links, and any roles.
func summary(g *Graph) string {
	text := fmt.Sprint(g.Format, " ", len(g.Routers), " ", len(g.Links))
	if g.Producers != nil {
		text += fmt.Sprint(" producers ", g.NamesOf(g.Producers))
	}
	if g.Consumers != nil {
		text += fmt.Sprint(" consumers ", g.NamesOf(g.Consumers))
	}
	return text
}

func checkReadings(t *testing.T, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		g, err := read("f", "", c[0])
		if err != nil {
			t.Errorf("%q: %v", c[0], err)
		} else if summary(g) != c[1] {
			t.Errorf("%q:\n got %s\nwant %s", c[0], summary(g), c[1])
		}
	}
}

// rows makes the lines of a table.
func rows(n int, row func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(row(i) + "\n")
	}
	return text.String()
}

func TestSampleFiles(t *testing.T) {
	for file, want := range map[string]string{
		"roles.ned":            "ned 5 4 producers [4] consumers [0]",
		"other-array.ned":      "ned 3 2",
		"inet.txt":             "inet 4 3",
		"count-line-edges.txt": "counted-edgelist 6 5",
		"case-differs.csv":     "edgelist 4 3",
		"lab.clab.yml":         "containerlab 3 2",
	} {
		g := mustLoad(t, filepath.Join("testdata", file))
		if summary(g) != want {
			t.Errorf("%s: got %s, want %s", file, summary(g), want)
		}
		if notes := strings.Join(g.Notes, " "); strings.Contains(notes, `"Paris" and "paris"`) != (file == "case-differs.csv") {
			t.Errorf("%s has the notes %q", file, notes)
		}
	}
}

func TestTablesWithCounts(t *testing.T) {
	checkReadings(t, [][2]string{
		{"4 3\n0 1\n1 2\n2 3", "counted-edgelist 4 3"},
		{"4 3\n1 2\n1 3\n1 4", "counted-edgelist 4 3"},
		{"# map\nMy own map\n4,3\n1,2\n2,3\n3,4", "counted-edgelist 4 3"},
		{"4 3\n4 3\n3 2\n2 1", "counted-edgelist 4 3"},
		{"3 2\na b\nb c", "counted-edgelist 3 2"},
		{"3 2\n701 1239\n1239 3356", "counted-edgelist 3 2"},
		{"3 2\n0 1\n1 0\n1 2\n2 1", "counted-edgelist 3 2"},
		{"3\n2\n0 1 0.5\n1 2 0.5", "counted-edgelist 3 2"},
		{"5 2\n0 1 7\n3 2 7", "counted-edgelist 5 2"},
		{"3 3\n0 1 5\n1 2 5\n2 0 5", "counted-edgelist 3 3"},
		{"%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2", "counted-edgelist 3 2"},
		{"c roads\np sp 2 2\na 1 2 5\na 2 1 5", "counted-edgelist 2 1"},
		{"3 3\n0 1 1\n1 5 5\n2 9 9\n0 1 4\n1 2 4\n0 2 0", "inet 3 3"},
		{"3 2\n1 1.5 1\n2 5 5\n3 9 9\n1 2\n2 3", "inet 3 2"},
		{"3 2\na\nb\nc\na b\nb c", "inet 3 2"},
	})
}

func TestTablesThatOnlyLookOdd(t *testing.T) {
	checkReadings(t, [][2]string{
		{"1 2\n2 3", "edgelist 3 2"},
		{"2 1\n3 1", "edgelist 3 2"},
		{"2 1\n0 1\n1 2\n2 3", "edgelist 4 3"},
		{"4 3\n3 2\n2 1", "edgelist 4 3"},
		{"3 4\n1 2\n2 3", "edgelist 4 3"},
		{"5 4\n1 2\n2 3\n3 4\n1 5\n2 5", "edgelist 5 6"},
		{"0 0 1\n0 1 1\n1 2 1", "edgelist 3 2"},
		{"source,target\n4,3\n1,2\n2,3\n1,4", "edgelist 4 4"},
		{"3\n0 1\n1 2", "edgelist 3 2"},
		{"left,right\n1,2\n2,3", "edgelist 3 2"},
		{"content cache\ncache user", "edgelist 3 2"},
		{"/ndn/a /ndn/b\n/ndn/b /ndn/c\n/ndn/c /ndn/a", "edgelist 3 3"},
		{"1.1 1.2\n1.2 2.1\n2.1 2.2", "edgelist 4 3"},
		{"hub /a\nhub /b\n/b /c\n/c /d\n/d /e", "edgelist 6 5"},
		{"a b 1000000000\nb c 1000000000", "edgelist 3 2"},
		{rows(24, func(i int) string { return fmt.Sprintf("leaf%d spine%d", i/2, i%2) }), "edgelist 14 24"},
		{"routers: [alone]", "yaml 1 0"},
		{"network one extends base { n = 1; connections: }", "ned 1 0"},
		{"graph [ node [ id 1 ] ]", "gml 1 0"},
	})
}

func TestNEDModules(t *testing.T) {
	const clients = "for i=0..n-1 { r[i].face++ <--> client[i].port; } "
	checkReadings(t, [][2]string{
		{"network x extends b { n = 2; connections: r[0].g++ <--> r[1].g++; }", "ned 2 1"},
		{"network x extends b { n = 2; connections: " + clients + "r[0].g++ <--> r[1].g++; }", "ned 2 1"},
		{"network x { submodules: stats: S; r[3]: R { n = 9; } connections: r[0].g++ <--> r[1].g++; }", "ned 3 1"},
		{"network x { submodules: a: R; b: R; connections: a.out --> b.in; a.in <-- b.out; }", "ned 2 1"},
		{"network x { n = 2; submodules: node[n]: R; edge[1]: R; connections: node[0].g++ <--> node[1].g++; " +
			"edge[0].g++ <--> node[1].g++; }", "ned 3 2"},
		{"module M { submodules: p: P; q: Q; connections: p.g <--> q.g; }\n" +
			"network x { int k @prompt(\"k\") = default(3); submodules: m[k]: M; connections:\n" +
			"for i=0..k-1, for j=i+1..k-1 { m[i].g++ <--> m[j].g++; } }", "ned 3 3"},
	})
}

func TestContainerlab(t *testing.T) {
	checkReadings(t, [][2]string{
		{`{"name": "x", "topology": {"nodes": {"a": {}, "b": {}}, "links": [{"endpoints": ["a:e1", "b:e1"]}]}}`, "containerlab 2 1"},
		{"topology:\n  nodes:\n    a:\n    b:\n  links:\n  - type: veth\n    endpoints:\n    - {node: a}\n    - {node: b}\n" +
			"  - {type: dummy, endpoint: {node: a}}\n  - endpoints: [a:e3, 'macvlan:eth0']", "containerlab 2 1"},
	})
}

func TestDoubtfulFilesAreRefusedWithOptionsThatSettleThem(t *testing.T) {
	offered := regexp.MustCompile(`--topology-format ([\w-]+)`)
	for _, c := range []struct{ text, reason, settled string }{
		{"4 3\n3 2\n2 1\n1 0", "f:1: this file can be read in more", "counted-edgelist 4 3; edgelist 5 4"},
		{"2 1\n1 0", "more than one way", "counted-edgelist 2 1; edgelist 3 2"},
		{"6 3\n1 2\n2 3\n3 4", "more than one way", "counted-edgelist 6 3; edgelist 5 4"},
		{"4 5\n1 2\n2 3\n3 4\n1 5", "more than one way", "counted-edgelist 5 4; edgelist 5 5"},
		{"4 3 1\n0 1 2\n1 2 2\n2 3 2", "more than one way", "counted-edgelist 4 3; edgelist 5 4"},
		{"6 7\n0 1\n1 2\n2 3\n3 4\n4 5", "f:1: the header promises 7 links", "edgelist 8 6"},
		{"9 12\n0 40 50\n1 60 70", "promises 9 routers", "edgelist 6 3"},
		{"3 3\n10 20 1\n20 30 1", "promises 3 links", "edgelist 4 2"},
		{"4,3\n1,2,x\n2,3,1\n3,4,1", `f:2: cannot tell what "x"`, ""},
		{"3 3\na b\nb c", "promises 3 links", "edgelist 4 2"},
		{"3 2\n0 1 1\n1 5 5\n2 9 9\n0 1 4", "promises 2 links", "edgelist 6 4"},
		{"p edge 3 3\ne 1 2\ne 2 3", "promises 3 links", ""},
		{"time,url\n1,a\n2,b", `column "time"`, "edgelist 6 3"},
		{"0.1 7\n0.2 8\n0.3 7", "a time or a URL", "edgelist 5 3"},
		{"0.1 /a\n0.2 /a", "a time and a URL", "edgelist 3 2"},
		{"1 7 1700000001\n2 7 1700000002", "third column holds times", "edgelist 3 2"},
		{rows(30, func(i int) string { return fmt.Sprintf("u%d k%d", i%2, i%4) }), "repeat only 4 pairs", "edgelist 6 4"},
		{rows(12, func(i int) string { return fmt.Sprintf("%d k%d", i, i%4) }), "share no name", "edgelist 16 12"},
		{"*Vertices 2\n1 a\n2 b\n*Edges 1\n1 2", "f:1: this line starts a section", "edgelist 6 5"},
		{"3\n3 2\ne 1 2\ne 2 3", "f:3: the first column", "edgelist 4 3"},
		{"0 1 1\n1 0 1\n1 1 0", "adjacency matrix", "edgelist 2 1"},
		{"time,user,url\n1,a,/x\n2,b,/y", "looks like a trace", ""},
		{"a a\nb b", "2 routers and no links", "edgelist 2 0"},
		{"routers: [a, b]", "no links", "yaml 2 0"},
		{"[nodes]\na: _\nb: _\n[link]\na:b", "no links", "minindn 2 0"},
		{"network x { n = 2; connections: node[0].f++ <--> client[0].p; }", "no links", "ned 2 0"},
	} {
		_, err := read("f", "", c.text)
		if err == nil || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("%q: got %v, want %q", c.text, err, c.reason)
			continue
		}
		var settled []string
		for _, offer := range offered.FindAllStringSubmatch(err.Error(), -1) {
			g, err := read("f", offer[1], c.text)
			if err != nil {
				t.Fatalf("%q as %s: %v", c.text, offer[1], err)
			}
			settled = append(settled, summary(g))
		}
		if got := strings.Join(settled, "; "); got != c.settled {
			t.Errorf("%q: the options give %q, want %q", c.text, got, c.settled)
		}
	}
}
