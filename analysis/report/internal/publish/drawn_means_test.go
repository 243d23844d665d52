package publish_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/report/internal/publish"
	"ndnlab/analysis/results"
	"ndnlab/analysis/stats"
	"ndnlab/router-image/nodelog"
)

// schemeNames are not in alphabetical order, so that a figure cannot be right by sorting.
var schemeNames = []string{"lce", "hash", "lcd"}

// shownMetrics have magnitudes that set them apart. The last is only in sweeps.
var shownMetrics = []struct {
	name, label string
	magnitude   float64
}{
	{name: metrics.HitRatio, label: "hit ratio", magnitude: 0.8},
	{name: metrics.MeanHops, label: "mean hops", magnitude: 7},
	{name: "latency_mean_ms", label: "mean latency (ms)", magnitude: 90},
	{name: metrics.ControlBytes, label: "control bytes", magnitude: 3e6},
}

// published writes a comparison and returns a reader of its figures.
func published(t *testing.T, c *publish.Comparison) func(name string) *svgFigure {
	t.Helper()
	dir := t.TempDir()
	if err := publish.Write(&results.Folder{Dir: dir}, c); err != nil {
		t.Fatal(err)
	}
	return func(name string) *svgFigure {
		t.Helper()
		svg, err := os.ReadFile(filepath.Join(dir, results.FiguresDir, name+".svg"))
		if err != nil {
			t.Fatal(err)
		}
		return readFigure(t, svg)
	}
}

func gather(record results.Run, logs ...*nodelog.Log) *publish.Series {
	return publish.Gather(record, metrics.NewRun(logs), false)
}

// randomPoint gives each scheme random means. Their intervals are narrow enough not to be cut off.
func randomPoint(rng *rand.Rand, engine string, sweep ...string) publish.Point {
	point := publish.Point{Engine: engine, Sweep: sweep}
	for _, name := range schemeNames {
		means := map[string]*stats.Estimate{}
		for _, m := range shownMetrics {
			mean := m.magnitude * (0.2 + 0.8*rng.Float64())
			margin := mean * (0.05 + 0.1*rng.Float64())
			means[m.name] = &stats.Estimate{N: 3, Mean: mean, Margin: &margin}
		}
		run := gather(results.Run{}, &nodelog.Log{})
		point.Entries = append(point.Entries, publish.Entry{Name: name, Means: means, Runs: []*publish.Series{run}})
	}
	return point
}

// predicting returns two runs whose predictions for a metric average to a value.
func predicting(metric string, value float64) []*publish.Series {
	var runs []*publish.Series
	for _, factor := range []float64{0.9, 1.1} {
		record := results.Run{Models: []results.Prediction{{Model: "Che", Metric: metric, Value: factor * value}}}
		runs = append(runs, gather(record, &nodelog.Log{}))
	}
	return runs
}

// cell returns what the table has for an entry.
func cell(e publish.Entry, metric string, x float64) reading {
	estimate := e.Means[metric]
	r := reading{x: x, value: estimate.Mean}
	if estimate.Margin != nil {
		r.margin = *estimate.Margin
	}
	return r
}

// tableCurves returns each scheme's cells at the points, which are in the order of xs.
func tableCurves(points []publish.Point, xs []float64, metric string) map[string][]reading {
	curves := map[string][]reading{}
	for i, point := range points {
		for _, e := range point.Entries {
			if e.Means[metric] != nil {
				curves[e.Name] = append(curves[e.Name], cell(e, metric, xs[i]))
			}
		}
	}
	return curves
}

func TestOverviewDrawsTheTable(t *testing.T) {
	for seed := range uint64(3) {
		point := randomPoint(rand.New(rand.NewPCG(1, seed)), "sim")
		point.Entries[0].Means[metrics.HitRatio].Margin = nil // one seed
		delete(point.Entries[1].Means, metrics.MeanHops)      // with ndnd
		const prediction = 12                                 // beyond all bars
		point.Entries[2].Runs = predicting(metrics.MeanHops, prediction)

		overview := published(t, &publish.Comparison{Points: []publish.Point{point}})("overview")
		for _, m := range shownMetrics[:3] {
			var want []wantedBar
			for _, e := range point.Entries {
				if e.Means[m.name] != nil {
					want = append(want, wantedBar{name: e.Name, reading: cell(e, m.name, 0)})
				}
			}
			if m.name == metrics.MeanHops {
				want[1].marks = map[string]float64{"Che": prediction}
			}
			overview.panel("", m.label).expectBars(want)
		}
	}
}

func TestSweepDrawsTheTable(t *testing.T) {
	for title, c := range map[string]struct {
		values []string
		xs     []float64
		label  string
		isLog  bool
	}{
		"numbers":     {values: []string{"2", "3", "7", "20"}, xs: []float64{2, 3, 7, 20}, label: "k"},
		"fractions":   {values: []string{"0.6", "0.7", "0.95", "1.2"}, xs: []float64{0.6, 0.7, 0.95, 1.2}, label: "k"},
		"percentages": {values: []string{"1%", "2%", "5%", "30%"}, xs: []float64{1, 2, 5, 30}, label: "k (%)"},
		"durations":   {values: []string{"500us", "2ms", "30ms", "1s"}, xs: []float64{0.5, 2, 30, 1000}, label: "k (ms)", isLog: true},
		"decades":     {values: []string{"10", "300", "2000", "1e5"}, xs: []float64{10, 300, 2000, 1e5}, label: "k", isLog: true},
	} {
		t.Run(title, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(2, 0))
			var points []publish.Point
			for _, value := range c.values {
				points = append(points, randomPoint(rng, "sim", value))
			}
			points[1].Entries[1] = publish.Entry{Name: schemeNames[1]} // no valid run
			shuffled := []publish.Point{points[2], points[0], points[3], points[1]}

			sweep := published(t, &publish.Comparison{SweepKeys: []string{"k"}, Points: shuffled})("sweep-1-k")
			for _, m := range shownMetrics {
				panel := sweep.panel("", m.label)
				panel.expectCurves(tableCurves(points, c.xs, m.name))
				if panel.x.label != c.label || panel.x.isLog(t) != c.isLog {
					t.Errorf("the axis is %q, with the ticks %q", panel.x.label, panel.x.texts)
				}
			}
		})
	}
}

func TestSweepOfNamesDrawsTheTable(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	policies := []string{"lru", "fifo", "sieve"}
	c := &publish.Comparison{SweepKeys: []string{"policy"}}
	for _, policy := range policies {
		c.Points = append(c.Points, randomPoint(rng, "sim", policy))
	}

	sweep := published(t, c)("sweep-1-policy")
	for _, m := range shownMetrics {
		panel := sweep.panel("", m.label)
		if !slices.Equal(panel.x.texts, policies) {
			t.Fatalf("the ticks are %q, want %q", panel.x.texts, policies)
		}
		for _, point := range c.Points {
			for _, e := range point.Entries {
				panel.expectCategory(e.Name, point.Sweep[0], cell(e, m.name, 0))
			}
		}
	}
}

func TestSweepOfTwoKeysHasAPanelForEachValueOfTheOther(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 0))
	c := &publish.Comparison{SweepKeys: []string{"a", "b"}}
	as, bs := []float64{1, 4}, []float64{10, 30}
	byTitle := map[string][]publish.Point{}
	for _, a := range as {
		for _, b := range bs {
			point := randomPoint(rng, "sim", fmt.Sprint(a), fmt.Sprint(b))
			c.Points = append(c.Points, point)
			for _, title := range []string{fmt.Sprint("a = ", a), fmt.Sprint("b = ", b)} {
				byTitle[title] = append(byTitle[title], point)
			}
		}
	}

	figure := published(t, c)
	for _, m := range shownMetrics {
		againstA := figure("sweep-1-a-" + m.name)
		againstA.expectOneScale(yAxis)
		for _, title := range []string{"b = 10", "b = 30"} {
			againstA.panel(title, m.label).expectCurves(tableCurves(byTitle[title], as, m.name))
		}
		againstB := figure("sweep-2-b-" + m.name)
		for _, title := range []string{"a = 1", "a = 4"} {
			againstB.panel(title, m.label).expectCurves(tableCurves(byTitle[title], bs, m.name))
		}
	}
}

func TestSweepDrawsThePredictions(t *testing.T) {
	// A model that says the same of two schemes is drawn once.
	for _, gap := range []float64{0, 0.5} {
		rng := rand.New(rand.NewPCG(5, 0))
		c := &publish.Comparison{SweepKeys: []string{"k"}}
		xs := []float64{1, 2, 5}
		var first, second []reading
		for _, x := range xs {
			point := randomPoint(rng, "sim", fmt.Sprint(x))
			point.Entries[0].Runs = predicting(metrics.MeanHops, 9-x)
			point.Entries[2].Runs = predicting(metrics.MeanHops, 9-x+gap)
			c.Points = append(c.Points, point)
			first = append(first, reading{x: x, value: 9 - x})
			second = append(second, reading{x: x, value: 9 - x + gap})
		}
		want := tableCurves(c.Points, xs, metrics.MeanHops)
		if gap == 0 {
			want["Che"] = first
		} else {
			want["Che for lce"] = first
			want["Che for lcd"] = second
		}

		sweep := published(t, c)("sweep-1-k")
		sweep.panel("", "mean hops").expectCurves(want)
		sweep.panel("", "hit ratio").expectCurves(tableCurves(c.Points, xs, metrics.HitRatio))
	}
}

func TestEnginesAreDrawnSideBySideAndNeverMixed(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 0))
	c := &publish.Comparison{SweepKeys: []string{"k"}}
	xs, engines := []float64{1, 3}, []string{"sim", "docker"}
	byEngine := map[string][]publish.Point{}
	for _, x := range xs {
		for _, engine := range engines {
			point := randomPoint(rng, engine, fmt.Sprint(x))
			c.Points = append(c.Points, point)
			byEngine[engine] = append(byEngine[engine], point)
		}
	}

	figure := published(t, c)
	for _, m := range shownMetrics[:3] {
		for i := range xs {
			var want []wantedBar
			for scheme, name := range schemeNames {
				for _, engine := range engines {
					e := byEngine[engine][i].Entries[scheme]
					want = append(want, wantedBar{name: name + " · " + engine, reading: cell(e, m.name, 0)})
				}
			}
			panel := figure(fmt.Sprint("engines-", i+1)).panel("", m.label)
			panel.expectBars(want)
			for pair := range slices.Chunk(panel.bars(), 2) {
				if pair[0].Fill != pair[1].Fill || pair[0].Opacity >= pair[1].Opacity {
					t.Errorf("%q is not a paler %q", pair[0].Tooltip, pair[1].Tooltip)
				}
			}
		}
		sweep := figure("sweep-1-k-" + m.name)
		for engine, points := range byEngine {
			sweep.panel("engine "+engine, m.label).expectCurves(tableCurves(points, xs, m.name))
		}
	}
}

func TestAWideIntervalIsCutOffAtTheFrame(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 0))
	c := &publish.Comparison{SweepKeys: []string{"k"}}
	for _, value := range []string{"1", "2"} {
		point := randomPoint(rng, "sim", value)
		point.Entries = point.Entries[:1]
		*point.Entries[0].Means[metrics.MeanHops].Margin = 1000
		c.Points = append(c.Points, point)
	}

	panel := published(t, c)("sweep-1-k").panel("", "mean hops")
	band := only(t, "the band", panel.inArea, func(e element) bool { return e.Opacity > 0 })
	frame := panel.area.Vertices()
	panel.expectPoints("the band", band.points, frame)
	if ticks := panel.y.values(t); slices.Max(ticks) > 10 {
		t.Errorf("the interval flattens the curve: the ticks are %v", ticks)
	}
}
