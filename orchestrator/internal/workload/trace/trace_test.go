package trace

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/scripts/testenv"
)

func readString(text string, options Options) (*Trace, error) {
	return readWithin(text, options, MaxRequests, spoolMemory)
}

func readWithin(text string, options Options, keep, memory int) (*Trace, error) {
	source, err := input.NewSource("t", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return read(context.Background(), source, options, keep, memory)
}

func mustRead(t *testing.T, text string, options Options) *Trace {
	t.Helper()
	trace, err := readString(text, options)
	if err != nil {
		t.Fatalf("%.80q: %v", text, err)
	}
	return trace
}

func collect[T any](n int, next func() T) []T {
	all := make([]T, n)
	for i := range all {
		all[i] = next()
	}
	return all
}

func oracle(objects ...uint64) string {
	var data []byte
	for i, object := range objects {
		data = binary.LittleEndian.AppendUint32(data, uint32(0xfeff+i)) // starts like UTF-16
		data = binary.LittleEndian.AppendUint64(data, object)
		data = append(data, "\x00\x02\x00\x00\xff\xff\xff\xff\xff\xff\xff\xff"...)
	}
	return string(data)
}

const logLines = `a - - [24/Oct/1994:13:41:41 -0600] "GET /x HTTP/1.0" 200 150
b - bo [24/Oct/1994:20:41:43 +0100] "GET /y?q=\"1\" HTTP/1.1" 404 - "http://a/" "Agent [en] (X11, 1)"
a - - [24/Oct/1994:13:41:44 -0600] "-" 408 -
a - - [24/Oct/1994:13:41:45 -0600] "HEAD /x" 200 50
`

const changingFields = `#Software: a server
#Fields: date time c-ip cs-uri-stem cs-uri-query sc-status
2024-02-03 10:00:00 192.0.2.1 /a - 200
2024-02-03 10:00:01 192.0.2.2 /a x=1 200
2024-02-03 10:00:01 192.0.2.2 /cut
#Date: 2024-02-04 00:00:00
#Fields: cs-host cs-uri-query cs-uri-stem time date c-ip
one.example - /a 10:00:00 2024-02-04 192.0.2.1
one.example x=1 /a 10:00:01 2024-02-04 192.0.2.1
two.example - /a 10:00:02 2024-02-04 192.0.2.1
`

const squidLines = `1650000000.250   12 192.0.2.1 TCP_MISS/200 300 GET http://a.example/x;1,2 - DIRECT/192.0.2.9 text/html
1650000001.250    1 192.0.2.2 TCP_TUNNEL/200 30 CONNECT a.example:443 ann HIER_DIRECT/192.0.2.9 -
the log was rotated
1650000002.250    0 192.0.2.1 TCP_MEM_HIT/200 300 GET http://a.example/x;1,2 - NONE/- text/html [Host: a.example] [HTTP/1.1 200 OK]
`

const siteLines = `a.example:80 192.0.2.1 - - [03/Feb/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 5
192.0.2.2 b.example - [03/Feb/2024:10:00:01 +0000] "GET / HTTP/1.1" 200 5
A.example:443 192.0.2.1 - ann [03/Feb/2024:10:00:02 +0000] "GET / HTTP/1.1" 200 5
`

var samples = []struct {
	text      string
	options   Options
	format    string
	items     []uint32
	malformed int
}{
	{text: "0 5 5 \n\n7\t007 # note\n# 9\n3", format: FIMI, items: []uint32{0, 5, 5, 7, 7, 3}},
	{text: "1 4294967297 1 18446744073709551615 4294967297\r\n", format: FIMI, items: []uint32{0, 1, 0, 2, 1}},
	{text: "1,2, 3\n4\n5,x\n6,7\n1 18446744073709551616", format: FIMI, items: []uint32{1, 2, 3, 4, 6, 7}, malformed: 2},
	{text: "1 2 -1 3 -1 -2\n<0> 4 -1 -2", format: SPMF, items: []uint32{1, 2, 3, 4}},
	{text: "@ITEM=1=apple\n% note\n1 3\n2 3:9:4 5", format: SPMF, items: []uint32{1, 3, 2, 3}},
	{text: "/a,b\n/c d\n\"/a,b\"\n/e\n/f", format: Keys, items: []uint32{0, 1, 0, 2, 3}},
	{text: "URL\nabc\n7\n007\nabc", format: Keys, items: []uint32{0, 1, 2, 0}},
	{text: "obj_id\n5\n6", format: Keys, items: []uint32{5, 6}},
	{text: "Requests in May;;\n\nTime;\"Obj ID\";Size\n0,5;\"a;\"\"b\";3\n;;\n1,5;c;4\n2;\"a;\"\"b\";\nsoon;c;1\n",
		format: CSV, items: []uint32{0, 1, 0}, malformed: 1},
	{text: "# time,object,size\n1,7,9\n2,8,9\n3,8,9,9", format: CSV, items: []uint32{7, 8}, malformed: 1},
	{text: "a\tb\n1\t2\na\tb\n3\t4", options: Options{Key: "b"}, format: CSV, items: []uint32{2, 4}},
	{text: "who,what\nann,x\nbo,y", options: Options{Key: "what"}, format: CSV, items: []uint32{0, 1}},
	{text: "1 7 100\n2  8 100", options: Options{Key: "2", Time: "1"}, format: CSV, items: []uint32{7, 8}},
	{text: "a,b\nb,c,a\nc\n\"b\",a,,", format: Baskets, items: []uint32{0, 1, 1, 2, 0, 2, 1, 0}},
	{text: "sep=;\nT1;a;b\nT2;b\nT3;c;a;b\nT4;a\nT5;b;a", format: Baskets, items: []uint32{0, 1, 1, 2, 0, 1, 0, 1, 0}},
	{text: "items\n\"a,b\"\n\"b,a,c\"\n\"c\"", options: Options{Format: Baskets}, format: Baskets, items: []uint32{0, 1, 1, 0, 2, 2}},
	{text: "1::2::3\n4::5", options: Options{Format: FIMI, Delimiter: "::"}, format: FIMI, items: []uint32{1, 2, 3, 4, 5}},
	{text: "1 2\n3 4\n5 6", format: FIMI, items: []uint32{1, 2, 3, 4, 5, 6}},
	{text: "# fields: page number\n4\n5", format: FIMI, items: []uint32{4, 5}},
	{text: changingFields, format: W3C, items: []uint32{0, 1, 0, 1, 2}, malformed: 1},
	{text: squidLines, format: Squid, items: []uint32{0, 1, 0}, malformed: 1},
	{text: siteLines, format: CLF, items: []uint32{0, 1, 0}},
	{text: logLines, format: CLF, items: []uint32{0, 1, 0}, malformed: 1},
	{text: oracle(9, 10, 9) + "cut", format: Oracle, items: []uint32{9, 10, 9}, malformed: 1},
}

func TestFormats(t *testing.T) {
	for _, s := range samples {
		trace := mustRead(t, s.text, s.options)
		items := collect(trace.Requests, trace.Items(nil))
		if trace.Format != s.format || !slices.Equal(items, s.items) ||
			trace.Malformed != s.malformed || s.malformed > 0 && trace.Notes == nil {
			t.Errorf("%q: items %v, %+v", s.text, items, trace.Summary)
		}
	}
}

func TestRefusals(t *testing.T) {
	var table strings.Builder
	for i := range 30 {
		fmt.Fprintf(&table, "%d,%d,512\n", i, i*7%5)
	}
	for text, want := range map[string]string{
		"": "no requests", "# only\n": "no requests", "time,key\n": "no requests",
		"1 2\n3 x y\n4 z\n5 . - +":   `t:2: "3 x y" holds something other`,
		"id,what,size\n1,a,2\n2,b,2": `or set --trace-format (workload.trace_format). The columns are 1 "id", 2 "what"`,
		table.String():               "column 1 never falls",
		changingFields + "#Fields: c-ip cs-uri-stem\n192.0.2.1 /a": "t:11: the fields from here on lack the date or the time",
		changingFields + "#Fields: date time cs-uri-stem\n":        "t:11: the fields from here on do not say who asks",
		"<?xml?>\n<graphml>\n</graphml>":                           "like a topology",
		"\x89PNG\r\n\x1a\n\x00\x00\x00":                            "oracleGeneral",
		strings.Repeat("\x00", 240):                                "not text",
		"It is a\nletter, and this is its end\nBye now":            "no known trace format",
	} {
		_, err := readString(text, Options{})
		if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestNoTopologyPassesForATrace(t *testing.T) {
	err := filepath.WalkDir(testenv.Shared(t, "data", "topologies"), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && entry.Name() != "expected.tsv" {
			if trace, err := Load(t.Context(), path, Options{}, 0); err == nil {
				t.Errorf("%s was read as %s", path, trace.Format)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestFormsOfTime(t *testing.T) {
	for _, c := range []struct {
		header, first, second string
		options               Options
	}{
		{"time", "0.25", "1.75", Options{}}, {"time", "999,5", "1.001,0", Options{}}, {"time", "1e3", "1.0015e3", Options{}},
		{"time", "1700000000000", "1700000001500", Options{}}, {"time", "1700000000000000001", "1700000001500000001", Options{}},
		{"Time (ms)", "0", "1500", Options{}}, {"time", "0", "1,500,000", Options{TimeUnit: "us"}},
		{"date", "45000.5", "45000.500017361111111", Options{TimeUnit: "d"}},
		{"date", "2024-01-31T23:59:59Z", "2024-02-01T01:00:00.5+01:00", Options{}},
		{"date", "31.01.2024 23:59:59", "01.02.2024 00:00:00,5", Options{}},
		{"date", "1/31/2024 11:59:59 PM", "2/1/2024 12:00:00.5 AM", Options{}},
		{"date", "01/02/2024 23:59:59", "02/02/2024 00:00:00.5", Options{DateOrder: "dmy"}},
	} {
		trace := mustRead(t, fmt.Sprintf("%s;key\n%s;a\n%s;b", c.header, c.first, c.second), c.options)
		if got := collect(2, trace.Times(2)); (got[1] - 1500*time.Millisecond).Abs() > 1 {
			t.Errorf("%v: got %v, %v", c, got, trace.Notes)
		}
	}
	if trace := mustRead(t, "time,key\n01/02/2024 10:00,a", Options{}); trace.Timed || !strings.Contains(trace.Notes[0], "--date-order") {
		t.Errorf("an ambiguous date was guessed: %+v", trace.Summary)
	}
	if trace := mustRead(t, "time,key\n45000.5,a", Options{}); trace.Timed || !strings.Contains(trace.Notes[0], "--time-unit") {
		t.Errorf("a count of days was taken for seconds: %+v", trace.Summary)
	}
}

func TestTableAsSpreadsheetsSaveIt(t *testing.T) {
	trace := mustRead(t, "op;key;size\nr;a;2.000\nr;b;1,024\nr;c;1 000 000\nTotal;3;1003024", Options{})
	if trace.Requests != 3 || trace.Bytes != 1_003_024 || trace.Malformed != 1 {
		t.Errorf("%+v", trace.Summary)
	}
}

func TestTimesNeverGoBack(t *testing.T) {
	trace := mustRead(t, "time,key\n10,a\n10,a\n12,a\n11,a\n13,a\n13,a", Options{Order: FileOrder})
	const ms = time.Millisecond
	if got := collect(5, trace.Times(5)); !slices.Equal(got, []time.Duration{0, 500 * ms, 2000 * ms, 2500 * ms, 3000 * ms}) {
		t.Errorf("times %v", got)
	}
	if got := trace.Timing(5); got != (Timing{Span: 4000 * ms, Late: 1, MeanLag: 200 * ms}) {
		t.Errorf("timing %+v", got)
	}
}

func TestLogHasTimesClientsAndSizes(t *testing.T) {
	trace := mustRead(t, logLines, Options{})
	if trace.Seconds != 5 || trace.Bytes != 200 || !slices.Equal(collect(3, trace.Askers()), []uint32{0, 1, 0}) {
		t.Errorf("%+v", trace.Summary)
	}
}

func TestLongTracesLeaveMemory(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	s := spool{memory: spoolMemory}
	const n, large = spoolMemory / 4, 1 << 60
	for i := range uint64(n) {
		s.put(large + i)
	}
	if err := s.finish(); err != nil || s.buffer != nil {
		t.Fatalf("%d bytes in memory, %v", len(s.buffer), err)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
	first, second := s.open(), s.open()
	for i := range uint64(n) {
		if first() != large+i || second() != large+i {
			t.Fatalf("number %d came back changed", i)
		}
	}
}
