package trace

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

type visit struct {
	at          int
	client, key string
	line        int
}

func writeVisits(visits []visit) string {
	var text strings.Builder
	text.WriteString("time,client,key\n")
	for _, v := range visits {
		fmt.Fprintf(&text, "%d,%s,%s\n", v.at, v.client, v.key)
	}
	return text.String()
}

func TestReplayIsThatOfAStablySortedFile(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		visits := make([]visit, 1+random.IntN(400))
		spread, drift, prefix := 1+random.IntN(200), random.IntN(2), []string{"", "k"}[random.IntN(2)]
		for i := range visits {
			visits[i] = visit{drift*i + random.IntN(spread), fmt.Sprint("c", random.IntN(40)), fmt.Sprint(prefix, random.IntN(60)), i + 2}
		}
		keep := 1 + random.IntN(len(visits))
		got, err := readWithin(writeVisits(visits), Options{}, keep, 16+random.IntN(2000))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		sorted := slices.Clone(visits)
		slices.SortStableFunc(sorted, func(a, b visit) int { return cmp.Compare(a.at, b.at) })
		want := mustRead(t, writeVisits(sorted), Options{Order: FileOrder})
		askers := collect(keep, got.Askers())
		if !slices.Equal(collect(keep, got.Items(nil)), collect(keep, want.Items(nil))) ||
			!slices.Equal(askers, collect(keep, want.Askers())) ||
			!slices.Equal(collect(keep, got.Times(keep)), collect(keep, want.Times(keep))) || got.Timing(keep) != want.Timing(keep) {
			t.Fatalf("seed %d: the replay differs", seed)
		}
		names := got.AskerNames()
		for i, asker := range askers {
			first := visits[slices.IndexFunc(visits, func(v visit) bool { return v.client == sorted[i].client })]
			if names[asker] != (Name{first.client, first.line}) {
				t.Fatalf("seed %d: request %d is from %v, want %v", seed, i, names[asker], first)
			}
		}
	}
}

func TestOrder(t *testing.T) {
	const disordered, pastMidnight = "time,key\n30,1\n10,2\n20,3", "time,key\n23:59:58,1\n23:59:59,2\n00:00:01,3"
	for _, c := range []struct {
		text, order, note string
		items             []uint32
	}{
		{disordered, "", "replayed in order of time", []uint32{2, 3, 1}},
		{disordered, FileOrder, "", []uint32{1, 2, 3}},
		{pastMidnight, "", "the file's order is kept", []uint32{1, 2, 3}},
		{pastMidnight, TimeOrder, "replayed in order of time", []uint32{3, 1, 2}},
		{"date,time,key\n20240203,86399,1\n20240204,5,2", "", "the file's order is kept", []uint32{1, 2}},
	} {
		got := mustRead(t, c.text, Options{Order: c.order})
		notes := strings.Join(got.Notes, " ")
		items := collect(got.Requests, got.Items(nil))
		if !slices.Equal(items, c.items) || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%q in order %q: %+v", c.text, c.order, got.Summary)
		}
	}
}

// stamped returns a table of n requests a second apart, in which some have other times.
func stamped(n, start int, others map[int]int) string {
	visits := make([]visit, n)
	for i := range visits {
		at, given := others[i]
		if !given {
			at = start + i
		}
		visits[i] = visit{at: at, client: "c", key: "k"}
	}
	return writeVisits(visits)
}

func TestWildTimeIsRefusedByItsLine(t *testing.T) {
	const now, n = 1_700_000_000, 2 * sampleLines
	wild := map[string]int{
		stamped(100, 0, map[int]int{50: 50_000}):                                  52,
		stamped(100, now, map[int]int{7: 0, 20: 0, 30: 0}):                        9,
		stamped(100, now, map[int]int{7: 0, 20: 4_070_908_800}):                   9,
		stamped(3, now, map[int]int{1: 0}):                                        3,
		stamped(100, 1000*now, map[int]int{0: now}):                               2,
		"time,key\n2099-01-01 00:00,a\n2024-01-01 00:00,a\n2024-01-01 00:01,a":    2,
		"time,key\n0001-01-01 00:00,a\n2024-01-01 00:00,a\n2024-01-01 00:01,a":    2,
		logLines + `a - - [01/Jan/1970:00:00:00 +0000] "GET /x HTTP/1.0" 200 150`: 5,
	}
	for _, at := range []int{0, 4_070_908_800, 1000 * now, now + 366*86_400} {
		for _, i := range []int{0, 1, n - 500, n - 1} {
			wild[stamped(n, now, map[int]int{i: at})] = i + 2
		}
	}
	for text, line := range wild {
		_, err := readString(text, Options{})
		if err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf("t:%d: ", line)) || !strings.Contains(err.Error(), "--time-column") {
			t.Errorf("%.60q: got %v, want line %d", text, err, line)
		}
		mustRead(t, text, Options{Time: None})
		got := mustRead(t, text, Options{Order: FileOrder})
		if !strings.Contains(strings.Join(got.Notes, " "), fmt.Sprint("line ", line)) {
			t.Errorf("%.60q: in the file's order, the notes are %q", text, got.Notes)
		}
	}
}

func TestHonestGapsAreRead(t *testing.T) {
	const now, hour = 1_700_000_000, 3600
	for name, text := range map[string]string{
		"one request the next morning": stamped(60, now, map[int]int{59: now + 14*hour}),
		"one before the weekend":       stamped(60, now, map[int]int{0: now - 64*hour}),
		"a long download":              stamped(60, now, map[int]int{30: now - 2*hour}),
		"logs of two years":            stamped(60, now, nil) + stamped(5, now+20_000*hour, nil),
		"the later log first":          stamped(60, now, nil) + stamped(60, now-250_000*hour, nil),
		"times from 0":                 stamped(60, 0, nil),
	} {
		if _, err := readString(text, Options{}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRouterColumn(t *testing.T) {
	const text = "client,Router,site,key\nann,r4,x,a\nbo,r4,y,a\nann,r5,y,b"
	for _, c := range []struct {
		options Options
		routers bool
		names   []Name
		ignored string
	}{
		{Options{}, true, []Name{{"r4", 2}, {"r5", 4}}, `"client" "site"`},
		{Options{Client: None}, true, []Name{{"r4", 2}, {"r5", 4}}, `"client" "site"`},
		{Options{Router: "site"}, true, []Name{{"x", 2}, {"y", 3}}, `"client" "Router"`},
		{Options{Router: None}, false, []Name{{"ann", 2}, {"bo", 3}}, `"Router" "site"`},
		{Options{Client: "router"}, false, []Name{{"r4", 2}, {"r5", 4}}, `"client" "site"`},
	} {
		got := mustRead(t, text, c.options)
		if got.NamesRouters != c.routers || !slices.Equal(got.AskerNames(), c.names) || strings.Join(got.Ignored, " ") != c.ignored {
			t.Errorf("%+v: routers %v, names %v, ignored %v", c.options, got.NamesRouters, got.AskerNames(), got.Ignored)
		}
	}
	if got := mustRead(t, testFile(t, "router-names.csv"), Options{}); !slices.Equal(got.AskerNames(), []Name{{"r4", 2}, {"r5", 3}}) {
		t.Errorf("names %v", got.AskerNames())
	}
}

func TestTooManyAskersHaveNoNames(t *testing.T) {
	for askers, names := range map[int]int{maxAskerNames: maxAskerNames, maxAskerNames + 1: 0} {
		visits := make([]visit, askers)
		for i := range visits {
			visits[i] = visit{at: askers - i, client: fmt.Sprint(i), key: "k"}
		}
		if got := mustRead(t, writeVisits(visits), Options{}); len(got.AskerNames()) != names {
			t.Errorf("%d askers have %d names", askers, len(got.AskerNames()))
		}
	}
}

func TestRequestsHashFollowsTheReplay(t *testing.T) {
	sets := [][]string{
		{"1 2 3\n2 1\n", "1,2,3\r\n2,1", "\ufeff1\n2\n3\n2\n1\n", "\xff\xfe1\x00 \x002\x00 \x003\x00 \x002\x00 \x001\x00"},
		{"1 2 4\n2 1\n"},
		{"1 2 3\n1 2\n"},
		{"time,client,key\n1,a,x\n3,b,y", "time;client;key\r\n1;a;x\r\n3;\"b\";y"},
		{"time,client,key\n1,a,x\n4,b,y"},
		{"time,client,key\n1,a,x\n3,c,y"},
		{"time,router,key\n1,a,x\n3,b,y"},
	}
	setOf := map[string]int{}
	for i, copies := range sets {
		for keep, text := range copies {
			got, err := readWithin(text, Options{}, keep, spoolMemory)
			if err != nil {
				t.Fatal(err)
			}
			if set, known := setOf[got.RequestsSHA256]; known != (keep > 0) || known && set != i {
				t.Errorf("%q: seen %v, in set %d", text, known, set)
			}
			setOf[got.RequestsSHA256] = i
		}
	}
	const disordered = "time,key\n2,a\n1,b"
	if mustRead(t, disordered, Options{}).RequestsSHA256 == mustRead(t, disordered, Options{Order: FileOrder}).RequestsSHA256 {
		t.Error("the order does not change the hash")
	}
}

func TestWildTimeDoesNotSetTheUnit(t *testing.T) {
	const now = 1_700_000_000
	got := mustRead(t, stamped(100, now, map[int]int{0: 1000 * now}), Options{Order: FileOrder})
	if got.Seconds != 99 || got.Malformed != 1 {
		t.Errorf("%+v", got.Summary)
	}
}
