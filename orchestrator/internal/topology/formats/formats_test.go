package formats

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/scripts/testenv"
)

func TestPublishedFiles(t *testing.T) {
	index := testenv.Shared(t, "data", "topologies", "expected.tsv")
	rows, err := os.ReadFile(index)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(rows)), "\n")[1:] {
		want := strings.Split(row, "\t")
		t.Run(want[0], func(t *testing.T) {
			var text string
			if err := input.ReadFile(filepath.Join(filepath.Dir(index), want[0]), func(s *input.Source) (err error) {
				text, err = s.Text(1 << 20)
				return err
			}); err != nil {
				t.Fatal(err)
			}
			raw, err := Detect(want[0], text)
			if err != nil {
				t.Fatal(err)
			}
			loops, edges := 0, map[[2]int]bool{}
			for _, l := range raw.Links {
				if l.From == l.To {
					loops++
				} else {
					edges[[2]int{min(l.From, l.To), max(l.From, l.To)}] = true
				}
			}
			got := fmt.Sprintln(raw.Format, len(raw.Nodes), len(edges), len(raw.Links), loops)
			if got != strings.Join(want[1:6], " ")+"\n" {
				t.Errorf("got %s want %v", got, want[1:6])
			}
		})
	}
}

func shown[T any](name string, value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprintf(" %s=%v", name, *value)
}

func describe(raw *Raw) string {
	var parts []string
	for _, n := range raw.Nodes {
		if n.Label != "" || n.Place != nil {
			parts = append(parts, n.ID+":"+n.Label+shown("at", n.Place))
		}
	}
	for _, l := range raw.Links {
		parts = append(parts, raw.Nodes[l.From].ID+map[bool]string{false: "-", true: ">"}[l.OneWay]+raw.Nodes[l.To].ID+
			shown("delay", l.Delay)+shown("jitter", l.Jitter)+shown("rate", l.Rate)+shown("loss", l.Loss)+
			shown("weight", l.Weight)+shown("bytes", l.QueueBytes)+shown("packets", l.QueuePackets))
	}
	return strings.Join(parts, "; ")
}

const graphBase = "* GraphBase graph (util_types ZZZIIZIZIZZZZZ,2V,2A)\n\"g\\\nh\",2,2,1\n* Vertices\n\"a\",A0,1,2\n\"b\",A1,3,4\n* Arcs\nV1,0,5,1\nV0,0,5,1\n"

var fixtures = []struct{ format, text, want, note string }{
	{"graphml", `<?xml version="1.0" encoding="ISO-8859-2"?><!DOCTYPE graphml [<!ENTITY co "Co">]><graphml>
<key id="d" for="edge" attr.name="delay"><default>2</default></key><key id="u" for="graph" attr.name="delay_unit"/>
<graph edgedefault="directed"><data key="u">us</data><edge source="a" target="b"><data key="rate">1Gbit</data></edge>
<node id="a"><data key="label">£ód¼ &amp; &co;</data><data key="lon">19</data><data key="lat">51</data></node>
<node id="b"><data key="g"><y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>B</y:NodeLabel></y:ShapeNode></data></node></graph></graphml>`,
		"a:Łódź & Co at={19 51 true}; b:B at={1 2 false}; a>b delay=2µs rate=1000000000", ""},
	{"gml", `graph [ node [ id 1 label "AT&T &#233;" ] node [ id 2 ] edge [ source 1 target 2 dist 200 LinkSpeed "2.5" LinkSpeedUnits "G" ] ]`,
		"1:AT&T é; 1-2 delay=1ms rate=2500000000", "length"},
	{"minindn", "[nodes]\nA: _\n[switches]\ns: _\n[links]\na:s delay=10ms bw=10 loss=1 jitter=5 max_queue_size=7",
		"A-s delay=10ms jitter=5µs rate=10000000 loss=0.01 packets=7", "switches"},
	{"ndnsim", "router\na NA 1 2\nb\nlink\na b 1MBps 3 0.5 20 ns3::RateErrorModel,ErrorUnit=ERROR_UNIT_PACKET,ErrorRate=0.1",
		"a: at={2 1 false}; a-b delay=500ms rate=8000000 loss=0.1 weight=3 packets=20", "seconds"},
	{"ned", "channel C extends ned.DatarateChannel { datarate=1Mbps;delay=1ms; }\nnetwork x { parameters: n = 3;\nconnections: for i=0..n-1 {\nnode[i].face++ <--> C { delay = 2ms; } <--> node[i+1].face++ if i<n-1; } }",
		"0-1 delay=2ms rate=1000000; 1-2 delay=2ms rate=1000000", ""},
	{"gtitm-alt", "GRAPH (#nodes #edges):\n2 2 g\nVERTICES (i):\n0 a 1 2\n1 b 3 4\nEDGES (f):\n0 1 5 0", "0:a at={1 2 false}; 1:b at={3 4 false}; 0-1 weight=5", "weights"},
	{"gtitm-sgb", graphBase, "0:a at={1 2 false}; 1:b at={3 4 false}; 0>1 weight=5; 1>0 weight=5", "weights"},
	{"brite", "Topology: ( 2 Nodes, 1 Edges )\nNodes: (2)\n0 1 2\n1 3 4\nEdges: (1):\n0 0 1 9 0.5 10.0 0 0 E_RT U", "0: at={1 2 false}; 1: at={3 4 false}; 0-1 delay=500µs rate=10000000", ""},
	{"rocketfuel-cch", "1 @A,+B + bb (1) &1 -> <2> {-3} =x r0\n2 @C (1) -> =y! r1\n-3 =z r1", "1:A, B; 2:C; 1>2", "other networks"},
	{"rocketfuel-intra", "A,+B1 C2 3", "A,+B1>C2 delay=3ms", "file's name"},
	{"edgelist", "source, target, delay_ms\nx\u00a0y, e\u0301, 1.5", "x y-é delay=1.5ms", ""},
	{"edgelist", "from,to,\"delay\n(ms)\"\nx,y,2", "x-y delay=2ms", ""},
	{"inet", "2 1\n0 5 6\n1 7 8\n0 1 3", "0: at={5 6 false}; 1: at={7 8 false}; 0-1 weight=3", "weights"},
	{"counted-edgelist", "3 2\n0 1 5\n1 2 6", "0-1 weight=5; 1-2 weight=6", "numbers of routers"},
	{"counted-edgelist", "c a graph\np edge 3 2\ne 1 2\ne 2 3", "1-2; 2-3", "line 2"},
	{"containerlab", "topology:\n  nodes:\n    a: &n {labels: {role: producer}}\n    b: {<<: *n}\n  links:\n" +
		"  - endpoints: [a:e1, b:e1]\n  - endpoints: [{node: b}, {node: a}]\n  - endpoints: [a:e2, host:x]", "a-b; b-a", "outside the lab"},
	{"ned", "network x { n = 2; node_repos = \"1\"; num_clients = n; submodules: r[n]: R { @display(\"p=1\"); } hub: H;\n" +
		"connections: for i=0..1, for j=0..0 { r[i].g++ <--> hub.g++; } }", "r[0]-hub; r[1]-hub", "one array"},
	{"gml", `graph [ node [ id 1 role "producer" more [ a 1 ] ] node [ id 2 stack "('receiver', {})" ] edge [ source 1 target 2 ] ]`,
		"1-2", ""},
	{"edgelist", "3 2\n1 2\n2 3\n1 3", "3-2; 1-2; 2-3; 1-3", "line 1 is read as a link"},
	{"edgelist", "a b\nb c # last", "a-b; b-c", ""},
	{"edgelist", "node1,node2\nnode2,node3", "node1-node2; node2-node3", ""},
	{"edgelist", "node1,node2\nx,y", "x-y", ""},
	{"edgelist", "a b 1,5\nb c 2,5", "a-b weight=1.5; b-c weight=2.5", "third column"},
	{"edgelist", "a b {'weight': 2, 'delay': '3ms'}\nb c {}", "a-b delay=3ms weight=2; b-c", ""},
	{"edgelist", "\"New York\" b 10ms 1Gbit loss=1%", "New York-b delay=10ms rate=1000000000 loss=0.01", ""},
	{"edgelist", "# source target delay_us\na b 5", "a-b delay=5µs", ""},
	{"edgelist", "Title: my net;;\n;;\nLatency (ms);FROM;To;BW [Gbps]\n1,5;\"a;1\";b;2", "a;1-b delay=1.5ms rate=2000000000", "title"},
	{"edgelist", "src\tdst\tbandwidth\tqueue\na\tb\t100\t64kB", "a-b rate=100000000 bytes=64000", "Mbit/s"},
	{"edgelist", "u,v,capacity\na,b,64000\nb,c,1e9", "a-b rate=64000; b-c rate=1000000000", "as bit/s"},
}

func TestFixtures(t *testing.T) {
	for _, f := range fixtures {
		raw, err := Detect("latencies", f.text)
		if err != nil {
			t.Errorf("%q: %v", f.text, err)
		} else if raw.Format != f.format {
			t.Errorf("%q is detected as %q", f.text, raw.Format)
		} else if notes := strings.Join(raw.Notes, "\n"); describe(raw) != f.want || !strings.Contains(notes, f.note) || f.note == "" && notes != "" {
			t.Errorf("%q:\n got %s %q\nwant %s %q", f.text, describe(raw), notes, f.want, f.note)
		}
	}
}

func TestIntraColumn(t *testing.T) {
	for _, c := range [][3]string{
		{"rocketfuel-intra", "latency/weights.intra", "a>b weight=3"}, {"rocketfuel-intra", "map", "a>b"},
		{"rocketfuel-latencies", "weights.intra", "a>b delay=3ms"}, {"rocketfuel-weights", "latencies.intra", "a>b weight=3"},
	} {
		if raw, err := Read(c[0], c[1], "a b 3"); err != nil || describe(raw) != c[2] {
			t.Errorf("%v: got %+v, %v", c, raw, err)
		}
	}
}

func TestYAMLAndJSONAreNotDetected(t *testing.T) {
	for _, text := range []string{"", "# c\nversion: 1\nlinks:\n- [a, b]", "links:\n  - a b", "---\na: b", `{"a": 1, "b": 2}`, "[[1, 2]]", "links: [[a, b]]", "- [a, b]"} {
		if _, err := Detect("f", text); !errors.Is(err, ErrUnknown) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range [][3]string{
		{"graphml", "<graphml>\n<graph>", "f:2: this is not well-formed"},
		{"graphml", "<graphml>" + strings.Repeat("<a>", 99), "limit of 64"},
		{"gml", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", `f:3: a link names router "2"`},
		{"gml", "graph [ node [ id 1 ]", "ends inside"},
		{"gml", strings.Repeat("a [ ", 99), "limit of 64"},
		{"minindn", "[nodes]\na:\nb:\n[links]\na:b delay=-1ms", "f:5: cannot read"},
		{"ndnsim", "router\na\na", "f:3: router \"a\" is declared twice"},
		{"ned", "network x { n = 99999; connections: }", "limit of 10000"},
		{"ned", "network x { n = 2; connections: for i=0..2000000000 {} }", "steps"},
		{"ned", "network x { n = 2; connections:\n", "f:2: the file ends"},
		{"brite", "Topology: ( 1 Nodes, 1 Edges )\nNodes: (1)\n0 1 2", "promises 1 edges"},
		{"gtitm-alt", "GRAPH (\n2 0\nVERTICES\n0 a", "promises 2 nodes"},
		{"gtitm-sgb", strings.Replace(graphBase, "V1,0", "V1,A0", 1), "f:8: a list of arcs"},
		{"csv", "from,to,delay\na,b,1,5", "f:2: this row has more columns"},
		{"csv", "from,to,rate\na,b,\"1,000\"", "decimals or thousands"},
		{"csv", "from;to;delay;rate\na;b;1,5;1.000", "may mark thousands"},
		{"inet", "2 1\n0 1 1\n1 2 2\n0 7 1", `f:4: a link names router "7"`},
		{"counted-edgelist", "a b\nb c", "does not start with its counts"},
		{"containerlab", "topology:\n nodes: {a: }\n links:\n - endpoints: [a:1, b:1]", `f:4: a link names router "b"`},
		{"containerlab", "topology:\n nodes: {a: }\n links:\n - ends: [a:1, a:2]", "f:4: a link needs two endpoints"},
		{"containerlab", "topology:\n nodes: {a: }\n links: {a: b}", "f:3: links is a map"},
		{"containerlab", "topology:\n nodes:\n{{- range $i := seq 1 3 }}", "f:3: this is a template"},
		{"ned", "network x { n = 2;\nnode_repos = \"2\"; connections: }", "f:2: node_repos names router"},
		{"ned", "network x { submodules: r[k]: R; connections: r[0].g++ <--> r[1].g++; }", "size of the array"},
		{"ned", "\nchannel C { delay = uniform(1s, 2s); } network x { n = 1; connections: }", "f:2: cannot read"},
		{"gml", "graph [ node [ id 1 ] link [ source 1 target 1 ] ]", "call it edge"},
		{"edgelist", "a b 1 2", "add a header"},
	} {
		if _, err := Read(c[0], "f", c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v, want %s", c[1], err, c[2])
		}
	}
}

var offeredFormat = regexp.MustCompile(`--topology-format ([\w-]+) \(in a scenario`)

// checkDetection holds Detect to its word: the format that it finds or offers reads the text.
func checkDetection(t *testing.T, text string) {
	t.Helper()
	raw, err := Detect("latencies", text)
	if err == nil {
		named, err := Read(raw.Format, "latencies", text)
		if err != nil || !reflect.DeepEqual(named.Nodes, raw.Nodes) || !reflect.DeepEqual(named.Links, raw.Links) {
			t.Fatalf("%q reads differently when named %s: %v", text, raw.Format, err)
		}
		return
	}
	for _, offer := range offeredFormat.FindAllStringSubmatch(err.Error(), -1) {
		if _, err := Read(offer[1], "latencies", text); err != nil {
			t.Fatalf("%q: the offered format %s fails: %v", text, offer[1], err)
		}
	}
}

func fuzz(f *testing.F, formats ...string) {
	f.Helper()
	for _, fixture := range fixtures {
		if slices.Contains(formats, fixture.format) {
			f.Add(fixture.text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		checkDetection(t, text)
		for _, format := range formats {
			checkReading(t, format, text)
		}
	})
}

func checkReading(t *testing.T, format, text string) {
	t.Helper()
	raw, err := Read(format, "latencies", text)
	if err != nil {
		if bad := new(input.Error); !errors.As(err, &bad) || bad.File == "" {
			t.Fatalf("%v names no file", err)
		}
		return
	}
	for _, l := range raw.Links {
		outOfRange := l.Delay != nil && *l.Delay < 0 || l.Weight != nil && *l.Weight <= 0 || l.Loss != nil && *l.Loss > 1
		if outOfRange || max(l.From, l.To) >= len(raw.Nodes) {
			t.Fatalf("impossible link %+v", l)
		}
	}
}

func FuzzGraphML(f *testing.F)      { fuzz(f, "graphml") }
func FuzzGML(f *testing.F)          { fuzz(f, "gml") }
func FuzzMiniNDN(f *testing.F)      { fuzz(f, "minindn") }
func FuzzNDNSim(f *testing.F)       { fuzz(f, "ndnsim") }
func FuzzNED(f *testing.F)          { fuzz(f, "ned") }
func FuzzAlt(f *testing.F)          { fuzz(f, "gtitm-alt") }
func FuzzGraphBase(f *testing.F)    { fuzz(f, "gtitm-sgb") }
func FuzzBRITE(f *testing.F)        { fuzz(f, "brite") }
func FuzzCCH(f *testing.F)          { fuzz(f, "rocketfuel-cch") }
func FuzzIntra(f *testing.F)        { fuzz(f, "rocketfuel-intra") }
func FuzzEdgeList(f *testing.F)     { fuzz(f, "edgelist") }
func FuzzCounted(f *testing.F)      { fuzz(f, "counted-edgelist", "inet") }
func FuzzContainerlab(f *testing.F) { fuzz(f, "containerlab") }
