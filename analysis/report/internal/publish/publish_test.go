package publish

import (
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
	"ndnlab/analysis/stats"
	"ndnlab/router-image/nodelog"
)

const hostile = `</text></svg><img src=x onerror=alert(1)>../\input{/x}%&$ 😀`

// line is a run on a line of routers. The first has the consumer, which gets 1,000 answers a
// second, with no hits in the first second and half in the second.
func line(routers int) *Series {
	record := results.Run{Warmup: 1000, Models: []results.Prediction{{Model: "Che", Metric: metrics.HitRatio, Value: 0.4}}}
	var logs []*nodelog.Log
	for i := range routers {
		log := &nodelog.Log{Start: nodelog.Start{Node: fmt.Sprint("r", i), Index: i}, End: nodelog.End{Window: time.Second}}
		log.Samples = []nodelog.Sample{{At: time.Second}, {At: 2 * time.Second}}
		log.Events = []nodelog.Event{{At: time.Second, What: nodelog.MeasuringBegan}}
		if i > 0 {
			log.End.Faces = []nodelog.Face{{Peer: i - 1, DataBytes: 375000, ControlBytes: 125000}}
		}
		logs, record.Routers = append(logs, log), append(record.Routers, log.Start.Node)
		record.Places = append(record.Places, results.Place{Label: hostile})
	}
	logs[0].Samples = []nodelog.Sample{{At: time.Second, Answered: 1000}, {At: 2 * time.Second, Answered: 2000, CacheHits: 500}}
	logs[0].End.Consumer = &nodelog.Consumer{HitsBy: map[int]uint64{1: 500}, Hops: []uint64{0, 0, 750, 250}, Latency: nodelog.Histogram{2000: 750, 4000: 250}}
	return Gather(record, metrics.NewRun(logs), true)
}

// comparison has two schemes on two engines, at each value of a swept key.
func comparison(values, routers int) *Comparison {
	c := &Comparison{
		SweepKeys: []string{hostile}, Legend: hostile, Alerts: []Block{{Warning: hostile, Items: []string{hostile}}},
		Table: Table{Labels: 1, Header: []string{"scheme", "hit_ratio"}, Rows: [][]string{{"b", "9 ± 1"}, {"c", ""}, {hostile, "10 ± 1"}, {"a", "-2"}}},
	}
	run := line(routers)
	for value := range values {
		for _, engine := range []string{"docker", "sim"} {
			point := Point{Sweep: []string{fmt.Sprint(value)}, Engine: engine, Where: hostile, Verdict: hostile}
			for _, name := range []string{"b", hostile} {
				mean := stats.Mean([]float64{0.3, 0.31})
				point.Entries = append(point.Entries, Entry{name, map[string]*stats.Estimate{metrics.HitRatio: mean, metrics.ControlBytes: mean}, []*Series{run, run}})
			}
			c.Points = append(c.Points, point)
		}
	}
	return c
}

// written publishes into dir and returns its files.
func written(tb testing.TB, dir string, c *Comparison) map[string]string {
	tb.Helper()
	manifest := results.Manifest{Command: []string{"ndnlab", hostile}, Inputs: []results.Input{{Name: hostile, Credit: hostile}}}
	if err := Write(&results.Folder{Dir: dir, Manifest: manifest}, c); err != nil {
		tb.Fatal(err)
	}
	files := map[string]string{}
	if err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, path))
		files[path] = string(data)
		return err
	}); err != nil {
		tb.Fatal(err)
	}
	return files
}

func TestSeriesHaveTheLogsFigures(t *testing.T) {
	s := line(3)
	runs := []*Series{s}
	for what, c := range map[string]struct{ got, want string }{
		"time":    {fmt.Sprint(hitRatioOverTime(runs), s.warmup), "[{0.5 0 0} {1.5 0.5 0}] 1s"},
		"hops":    {fmt.Sprint(hopShares(runs, 1)), "[{1 0 0} {2 0.75 0} {3 0.25 0}]"},
		"latency": {fmt.Sprint(latencyShares(runs)), "[{2 0 0} {2 0.75 0} {4 0.75 0} {4 1 0}]"},
		"network": {fmt.Sprint(s.network.hits, s.network.loads, s.controlShare), "[0 500 0] map[[0 1]:4 [1 2]:4] 0.25"},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %s, want %s", what, c.got, c.want)
		}
	}
}

func TestSweepAxis(t *testing.T) {
	for values, want := range map[string]string{
		"200 10": "k [200 10]", "500us 1s": "k (ms) [0.5 1000]", "1% 5%": "k (%) [1 5]", "lru 5": "k [0 1]", "1Gbit 10Mbit": "k [0 1]", "NaN Inf": "k [0 1]",
	} {
		if axis, xs := sweepAxis("k", strings.Fields(values)); fmt.Sprint(axis.Label, " ", xs) != want || slices.ContainsFunc(xs, math.IsNaN) {
			t.Errorf("%s: got %s %v, want %s", values, axis.Label, xs, want)
		}
	}
}

func TestFilesAreRepeatableAndUsersTextStaysText(t *testing.T) {
	files := written(t, t.TempDir(), comparison(2, 3))
	if !maps.Equal(files, written(t, t.TempDir(), comparison(2, 3))) {
		t.Error("two reports of one comparison differ")
	}
	plain := regexp.MustCompile(`^(report.html|table.tex|figures/(.written|[a-z0-9_-]+\.(svg|pdf)))$`)
	for name, content := range files {
		if !plain.MatchString(name) || strings.Contains(content, "<img") || strings.HasSuffix(name, ".svg") && strings.Contains(content, "NaN") {
			t.Errorf("%s is not plain", name)
		}
	}
	if want := `../\textbackslash{}input\{/x\}\%\&\$ 😀 & 10 $\pm$ 1 \\`; !strings.Contains(files["table.tex"], want) {
		t.Errorf("no %s in\n%s", want, files["table.tex"])
	}
	for _, name := range []string{"time", "hops", "latency", "overhead", "topology-1-b", "engines-1"} {
		if !strings.HasPrefix(files["figures/"+name+".pdf"], "%PDF") || !strings.Contains(files["report.html"], files["figures/"+name+".svg"]) {
			t.Errorf("the figure %s is missing", name)
		}
	}
}

func TestOnlyOurOldFiguresGo(t *testing.T) {
	dir := t.TempDir()
	written(t, dir, comparison(2, 3))
	if err := os.WriteFile(filepath.Join(dir, "figures", "mine.svg"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	got := slices.Sorted(maps.Keys(written(t, dir, &Comparison{})))
	if want := []string{"figures/.written", "figures/mine.svg", "report.html", "table.tex"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHugeExperimentsGiveSmallPages(t *testing.T) {
	files := written(t, t.TempDir(), comparison(3000, 10000))
	if size := len(files["report.html"]); size > 1<<20 || files["figures/routers.svg"] == "" {
		t.Errorf("the page has %d bytes, and the files are %v", size, slices.Sorted(maps.Keys(files)))
	}
}

func BenchmarkWrite(b *testing.B) {
	c, folder := comparison(4, 100), &results.Folder{Dir: b.TempDir()}
	for b.Loop() {
		if err := Write(folder, c); err != nil {
			b.Fatal(err)
		}
	}
}
