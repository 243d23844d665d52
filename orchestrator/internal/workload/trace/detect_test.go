package trace

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func testFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// mustAsk checks that a text is refused, and that the message names each option that settle sets.
func mustAsk(t *testing.T, text string, settle Options) {
	t.Helper()
	_, err := readString(text, Options{})
	if err == nil {
		t.Fatal("it was read with no option")
	}
	for _, option := range AllOptions {
		value, want := *option.field(&settle), "--"+option.Flag
		if option.Choices != nil {
			want += " (" + option.Key + ") to " + value
		}
		if value != "" && !strings.Contains(err.Error(), want) {
			t.Errorf("%q does not offer %s", err, want)
		}
	}
}

func TestFilesThatWereMisread(t *testing.T) {
	for name, want := range map[string]struct {
		settle             Options
		format             string
		requests, distinct int
		seconds            float64
		ignored            string
	}{
		"sorted-by-user.csv":      {Options{}, CSV, 60, 12, 1105, `"rating"`},
		"w3c-fields.log":          {Options{}, W3C, 60, 9, 0, `"cs-method" "sc-status"`},
		"semicolons-in-agent.log": {Options{}, CSV, 60, 9, 119, "3 5 6 7"},
		"squid.log":               {Options{}, Squid, 60, 9, 60, `"elapsed" "result" "method" "ident" "hierarchy" "type"`},
		"wikimedia-upload.tsv":    {Options{}, CSV, 300, 30, 6, `"image_type" "time_firstbyte"`},
		"virtual-hosts.log":       {Options{}, CLF, 60, 2, 119, ""},
		"colons.dat":              {Options{Key: "2"}, CSV, 60, 9, 532, "1 3"},
		"number-table.txt":        {Options{Key: "2"}, CSV, 60, 9, 943494, "1 3"},
		"count-line-trace.txt":    {Options{Key: "2"}, CSV, 2000, 195, 2000, "3"},
		"pandas-series.csv":       {Options{}, CSV, 2000, 195, 0, "1"},
		"baskets.csv":             {Options{}, Baskets, 2416, 196, 0, ""},
		"date-and-time.csv":       {Options{}, CSV, 60, 9, 86_519, ""},
		"one-zero-time.csv":       {Options{Time: None}, CSV, 2001, 231, 0, `"time"`},
		"router-names.csv":        {Options{}, CSV, 60, 9, 6, ""},
	} {
		t.Run(name, func(t *testing.T) {
			text := testFile(t, name)
			if want.settle != (Options{}) {
				mustAsk(t, text, want.settle)
			}
			got := mustRead(t, text, want.settle)
			if got.Format != want.format || got.Requests != want.requests || got.Distinct != want.distinct || got.Malformed > 0 ||
				math.Abs(got.Seconds-want.seconds) > 1e-6 || strings.Join(got.Ignored, " ") != want.ignored || got.Columns == "" {
				t.Errorf("%+v", got.Summary)
			}
		})
	}
}

func TestWrappedRequestsAreThePlainOnes(t *testing.T) {
	plain := mustRead(t, testFile(t, "same-requests-plain.txt"), Options{})
	for name, options := range map[string]Options{"pandas-series.csv": {}, "count-line-trace.txt": {Key: "2"}} {
		got := mustRead(t, testFile(t, name), options)
		if !slices.Equal(collect(got.Requests, got.Items(nil)), collect(plain.Requests, plain.Items(nil))) {
			t.Errorf("%s gives other requests", name)
		}
	}
}

// kind is a way to write requests. In its line, {k} is a key, {ks} several, {i} the line's index,
// {n} another small number, and {unix} or a layout in braces a time that rises by 3 s a line.
type kind struct {
	name, header, line string
	between            string // the keys of {ks}
	width              int    // how many they are, or 0 for any number
	format             string
	settle             Options // that the reader must ask for
	timed              bool
}

var kinds = []kind{
	{name: "IIS", header: "#Software: IIS\n#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query c-ip cs(User-Agent)\n",
		line: "{2006-01-02} {15:04:05} 192.0.2.9 GET /{k} - 192.0.2.{n} M/5+(a;+b,+c)", format: W3C, timed: true},
	{name: "CloudFront", header: "#Version: 1.0\n#Fields: date time x-edge-location c-ip cs(Host) cs-uri-stem cs-uri-query\n",
		line: "{2006-01-02}\t{15:04:05}\tFRA 2\t192.0.2.{n}\td.example\t/a\tv={k}", format: W3C, timed: true},
	{name: "proxy with hosts", header: "#Fields: date time cs-host cs-uri-path cs(User-Agent)\n",
		line: `{2006-01-02} {15:04:05} h{k}.example /a "M 5"`, format: W3C, timed: true},
	{name: "Zeek", header: "#separator \\x09\n#fields\tts\tid.orig_h\thost\turi\n#types\ttime\taddr\tstring\tstring\n",
		line: "{unix}.5\t192.0.2.{n}\th{k}.example\t/", format: W3C, timed: true},
	{name: "Squid", line: "{unix}.000  {n} ::1 TCP_HIT/200 5 GET http://a.example/{k} - NONE/- -", format: Squid, timed: true},
	{name: "virtual hosts", line: `h{k}.example ::1 - - [{02/Jan/2006:15:04:05} +0000] "GET / HTTP/1.1" 200 5`, format: CLF, timed: true},
	{name: "behind a proxy", line: `10.0.0.{n} ::1 - - [{02/Jan/2006:15:04:05} +0000] "GET /{k}" 200 5`, format: CLF, timed: true},
	{name: "Wikimedia text", header: "relative_unix\thashed_host_path_query\tresponse_size\ttime_firstbyte\n",
		line: "{3i}\t-91827364554{k}\t5\t0.001", format: CSV, timed: true},
	{name: "Series with a name", header: ",requests\n", line: "{i},{k}", format: CSV},
	{name: "Series by time", header: ",0\n", line: "{2006-01-02 15:04:05},{k}", format: CSV, timed: true},
	{name: "Series with a named index", header: "index,0\n", line: "{i},v{k}", format: CSV},
	{name: "DataFrame saved twice", header: ",Unnamed: 0,video,user\n", line: "{i},{i},v{k},{n}", format: CSV},
	{name: "DataFrame without names", header: ",0,1\n", line: "{i},{n},{k}", format: CSV, settle: Options{Key: "3"}},
	{name: "American date and time", header: "Date,Time,URL\n", line: "{1/2/2006},{3:04:05 PM},/{k}", format: CSV, timed: true},
	{name: "German date and time", header: "Datum;Uhrzeit;key\n", line: "{02.01.2006};{15:04:05};a{k}", format: CSV, timed: true},
	{name: "date and time apart", header: "time,key,day\n", line: "{15:04:05},a{k},{2006-01-02}", format: CSV, timed: true},
	{name: "date and time unnamed", line: "{2006-01-02} {3:04:05 PM} /{k}", format: CSV, timed: true},
	{name: "commas in an agent", line: "{2006-01-02 15:04:05} GET /{k} /ref M/5+(a,+b,+c,+d,+e,+f,+g,+h) 200", format: CSV, timed: true},
	{name: "spaces in an agent", line: "{unix}|/{k}|M 5.0 (a b c d e)", format: CSV, timed: true},
	{name: "colons with a header", header: "user::item::rating\n", line: "{n}::{k}::4", format: CSV},
	{name: "name among others", header: "kind,name\n", line: "get,/{k}", format: CSV},
	{name: "one colon", line: "u{n}:{k}:{unix}", format: CSV, settle: Options{Key: "2", Delimiter: ":"}, timed: true},
	{name: "two delimiters", line: "a{n},b;c{k}", format: CSV, settle: Options{Delimiter: ";", Key: "2"}},
	{name: "item and size", line: "{k} 10{n}", format: CSV, settle: Options{Key: "1"}},
	{name: "ratings", line: "{n},{k},{n}", format: CSV, settle: Options{Key: "2"}},
	{name: "six columns", line: "{n} {k} {n} 1 512 0", format: CSV, settle: Options{Key: "2"}},
	{name: "Series saved twice", header: ",Unnamed: 0,0\n", line: "{i},{i},{k}", format: CSV},
	{name: "compact times", header: "timestamp,url\n", line: "{20060102150405},/{k}", format: CSV, timed: true},
	{name: "compact times as numbers", header: "timestamp,url\n", line: "{20060102150405}0e-1,/{k}", format: CSV, timed: true},
	{name: "durations beside Unix times", header: "epoch,url,time_ms\n", line: "{unix},/{k},{n}", format: CSV, timed: true},
	{name: "durations beside dates", header: "created_at,url,time\n", line: "{2006-01-02T15:04:05},/{k},{n}", format: CSV, timed: true},
	{name: "a slow clock", line: "{i/5} 6{n} {k} 7{n} 80", format: CSV, settle: Options{Key: "3"}},
	{name: "small numbers in columns", line: "9{n} 6{n} {k} {i/5} 80", format: CSV, settle: Options{Key: "3"}},
	{name: "a stopped clock", line: "0 10{n} {k} 5{n} 6{n} 4{n}", format: CSV, settle: Options{Key: "3"}},
	{name: "empty last cells", line: "{i/5},{k},{size?}", format: CSV, settle: Options{Key: "2"}},
	{name: "missing last cells", line: "{i/5} {k} {size?}", format: CSV, settle: Options{Key: "2", Delimiter: " "}},
	{name: "missing last cells after an index", line: "{i} {k} {size?}", format: CSV, settle: Options{Key: "2", Delimiter: " "}},
	{name: "counts over a table", header: "300 50\n", line: "{k} {n} 512", format: CSV, settle: Options{Key: "1"}},
	{name: "request ids", header: "key,what\n", line: "{i},{k}", format: CSV, settle: Options{Key: "what"}},
	{name: "pairs", line: "{ks}", between: " ", width: 2, format: FIMI, settle: Options{Format: FIMI}},
	{name: "ten a line", line: "{ks}", between: " ", width: 10, format: FIMI},
	{name: "baskets", line: "a {ks}", between: ",a ", format: Baskets},
	{name: "baskets of URLs", line: "/p/{ks}", between: ";/p/", format: Baskets},
	{name: "baskets with counts", header: "Count,Item 1,Item 2\n", line: "{n},a{ks},,", between: ",a", format: Baskets},
	{name: "baskets between spaces", line: "a{ks}", between: " a", format: Baskets, settle: Options{Format: Baskets}},
	{name: "baskets of one size", line: "a{ks}", between: ",a", width: 3, format: Baskets, settle: Options{Format: Baskets}},
	{name: "IPv6 addresses", line: "2001:db8::{k}", format: Keys},
	{name: "URLs with commas", line: "/img/w_{k},h_5/a.jpg", format: Keys, settle: Options{Format: Keys}},
}

// write returns a file of the kind, and the keys that it asks for. Its times pass midnight.
func (k kind) write(lines int) (text string, keys []int) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() string {
		keys = append(keys, int(math.Pow(50, random.Float64())))
		return strconv.Itoa(keys[len(keys)-1])
	}
	text = k.header
	for i := range lines {
		at := time.Date(2024, 2, 13, 23, 58, 3*i, 0, time.UTC)
		text += os.Expand(strings.ReplaceAll(k.line, "{", "${"), func(field string) string {
			switch field {
			case "k":
				return draw()
			case "ks":
				return strings.Join(collect(cmp.Or(k.width, 1+random.IntN(6)), draw), k.between)
			case "i":
				return strconv.Itoa(i)
			case "3i":
				return strconv.Itoa(3 * i)
			case "i/5":
				return strconv.Itoa(i / 5)
			case "size?":
				return []string{"", "1024"}[random.IntN(2)]
			case "n":
				return strconv.Itoa(1 + random.IntN(5))
			case "unix":
				return fmt.Sprint(at.Unix())
			}
			return at.Format(field)
		}) + "\n"
	}
	return text, keys
}

// firstSeen numbers values as they first appear.
func firstSeen[T comparable](values []T) []uint32 {
	ids := map[T]uint32{}
	var numbered []uint32
	for _, value := range values {
		if _, known := ids[value]; !known {
			ids[value] = uint32(len(ids))
		}
		numbered = append(numbered, ids[value])
	}
	return numbered
}

func TestKindsOfFile(t *testing.T) {
	for _, k := range kinds {
		for _, lines := range []int{60, sampleLines + 200} {
			t.Run(fmt.Sprint(k.name, " ", lines), func(t *testing.T) {
				text, keys := k.write(lines)
				if k.settle != (Options{}) {
					mustAsk(t, text, k.settle)
				}
				got := mustRead(t, text, k.settle)
				items := collect(got.Requests, got.Items(nil))
				if got.Format != k.format || got.Malformed > 0 || !slices.Equal(firstSeen(items), firstSeen(keys)) {
					t.Errorf("%+v", got.Summary)
				}
				if got.Timed != k.timed || k.timed && got.Seconds != float64(3*lines-2) {
					t.Errorf("timed %v, for %v s", got.Timed, got.Seconds)
				}
			})
		}
	}
}

func TestItemSetsOfOneWidthNeedNoOption(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, width := range []int{7, 23, 74} {
		var text strings.Builder
		for range 200 {
			for attribute := range width {
				fmt.Fprint(&text, 3*attribute+random.IntN(3), " ")
			}
			text.WriteString("\n")
		}
		if got := mustRead(t, text.String(), Options{}); got.Format != FIMI || got.Requests != 200*width {
			t.Errorf("width %d: %+v", width, got.Summary)
		}
	}
}

func TestDoubtsAreSaid(t *testing.T) {
	for want, c := range map[string]struct {
		kind
		options Options
	}{
		"goes up and down":     {kind: kind{header: "url,time\n", line: "/{k},0.{n}"}},
		"requests are stamped": {kind: kind{header: "built,url,time\n", line: "1700000000,/{k},{n}"}},
		"looks like times":     {kind: kind{header: "item,released\n", line: "{k},2005-0{n}-01"}},
		"in order of time":     {kind: kind{header: "user,item,day\n", line: "{i/5},{k},2005-0{n}-01"}},
		"are stamped before":   {kind{line: "{i/5},m{k},{n},2005-0{n}-01"}, Options{Key: "2"}},
		"pandas":               {kind{header: "0,1\n", line: "{n},{k}"}, Options{Key: "2"}},
	} {
		text, _ := c.write(60)
		if got := mustRead(t, text, c.options); !strings.Contains(strings.Join(got.Notes, "\n"), want) {
			t.Errorf("no note says %q: %+v", want, got.Summary)
		}
	}
}

func TestOneBadLineLeavesCompactTimesDates(t *testing.T) {
	text, _ := kind{header: "timestamp,url\nn/a,/1\n", line: "{20060102150405},/{k}"}.write(60)
	if got := mustRead(t, text, Options{}); got.Seconds != 178 {
		t.Errorf("%+v", got.Summary)
	}
}

func TestNoKeyRepeats(t *testing.T) {
	list, _ := kind{line: "/{i}"}.write(tellingRequests)
	mustAsk(t, list, Options{Format: Keys})
	table, _ := kind{header: "time,key\n", line: "{i},{i}"}.write(tellingRequests)
	for text, options := range map[string]Options{list: {Format: Keys}, table: {}} {
		if got := mustRead(t, text, options); len(got.Notes) != 1 || !strings.Contains(got.Notes[0], "no key repeats") {
			t.Errorf("%+v", got.Summary)
		}
	}
}

func TestKeysMayHoldCommas(t *testing.T) {
	for _, keys := range []string{
		"Paris\nParis,_Texas\nRome\nWashington,_D.C.\nOslo\n",
		"a.example/?id=1,2\na.example/?id=3\na.example/?id=4,5,2\na.example/?id=6\na.example/?id=2,2,5,1\n",
	} {
		if got := mustRead(t, strings.Repeat(keys, 20), Options{}); got.Format != Keys || got.Distinct != 5 {
			t.Errorf("%+v", got.Summary)
		}
	}
}

func TestDelimiterOption(t *testing.T) {
	option := AllOptions[slices.IndexFunc(AllOptions, func(o Option) bool { return o.Key == delimiterKey })]
	for given, want := range map[string]string{"::": "::", "Tab": "\t", `\t`: "\t", "\t": "\t", " ": " ", "X": "X", "auto": ""} {
		var options Options
		if err := option.Set(&options, given); err != nil || options.Delimiter != want {
			t.Errorf("%q gives %q, %v", given, options.Delimiter, err)
		}
	}
	for _, given := range []string{"", `"`} {
		if option.Set(new(Options), given) == nil {
			t.Errorf("%q was accepted", given)
		}
	}
}
