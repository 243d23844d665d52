package publish_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/report/internal/publish"
	"ndnlab/analysis/results"
	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/timeline"
)

const seeds = 3

// overSeeds returns the mean of a value for each seed, and its 95% interval.
func overSeeds(x float64, values [seeds]float64) reading {
	const studentT = 4.3027 // from the tables, for two degrees of freedom
	mean := (values[0] + values[1] + values[2]) / seeds
	var squares float64
	for _, v := range values {
		squares += (v - mean) * (v - mean)
	}
	return reading{x: x, value: mean, margin: studentT * math.Sqrt(squares/(seeds-1)/seeds)}
}

// A logMaker returns the logs of a scheme's runs, by seed, and what a figure must show of them.
// Its level, between 0.2 and 0.8, differs for each scheme at each point.
type logMaker func(level float64) (logs [seeds][]*nodelog.Log, want []reading)

// publishedLogs returns a figure of a sweep of two points, and its readings by title and scheme.
func publishedLogs(t *testing.T, figure string, makeLogs logMaker) (*svgFigure, map[string]map[string][]reading) {
	t.Helper()
	rng := rand.New(rand.NewPCG(7, 0))
	c := &publish.Comparison{SweepKeys: []string{"k"}}
	want := map[string]map[string][]reading{}
	for i, levels := range [][]float64{{0.3, 0.2, 0.4}, {0.7, 0.8, 0.5}} {
		point := randomPoint(rng, "sim", fmt.Sprint(i))
		point.Where = fmt.Sprint("k = ", i)
		want[point.Where] = map[string][]reading{}
		for scheme, level := range levels {
			logs, readings := makeLogs(level)
			e := &point.Entries[scheme]
			e.Runs = nil
			for _, ofSeed := range logs {
				record := results.Run{Warmup: 1, Routers: []string{"r0", "r1"}}
				e.Runs = append(e.Runs, publish.Gather(record, metrics.NewRun(ofSeed), false))
			}
			want[point.Where][e.Name] = readings
		}
		c.Points = append(c.Points, point)
	}
	return published(t, c)(figure), want
}

const (
	samplePeriod = 500 * time.Millisecond
	warmupEnd    = 1500 * time.Millisecond
	routerStop   = 2750 * time.Millisecond
)

// sampledRouter returns a log in which the traffic and the hit ratio vary from sample to sample.
func sampledRouter(samples int, answers, hitRatio float64) *nodelog.Log {
	stop := &timeline.Event{At: routerStop, Kind: timeline.StopRouter, Router: 1}
	log := &nodelog.Log{Events: []nodelog.Event{
		{At: warmupEnd, What: nodelog.MeasuringBegan},
		{At: routerStop, What: string(stop.Kind), Change: stop},
		{At: 2 * routerStop, What: nodelog.MeasuringEnded},
	}}
	var sample nodelog.Sample
	for i := range samples {
		answered := answers * (1 + 0.5*float64(i%2))
		sample.At += samplePeriod
		sample.Answered += uint64(answered)
		sample.CacheHits += uint64(math.Round(answered * hitRatio * (0.8 + 0.2*math.Sin(float64(i)))))
		log.Samples = append(log.Samples, sample)
	}
	return log
}

// hitRatioBetween takes the answers between two samples to be evenly spread.
func hitRatioBetween(logs []*nodelog.Log, from, to float64) float64 {
	var hits, answered float64
	for _, log := range logs {
		var last nodelog.Sample
		for _, s := range log.Samples {
			overlap := max(0, min(to, s.At.Seconds())-max(from, last.At.Seconds()))
			hits += overlap * float64(s.CacheHits-last.CacheHits)
			answered += overlap * float64(s.Answered-last.Answered)
			last = s
		}
	}
	return hits / answered
}

func TestTimeDrawsTheSamples(t *testing.T) {
	for title, c := range map[string]struct {
		samples, intervals int
		answers            float64
	}{
		"an interval for each sample": {samples: 8, intervals: 8, answers: 1000},
		"few answers":                 {samples: 13, intervals: 10, answers: 50},
		"many samples":                {samples: 75, intervals: 50, answers: 1000},
	} {
		t.Run(title, func(t *testing.T) {
			figure, want := publishedLogs(t, "time", func(level float64) (logs [seeds][]*nodelog.Log, want []reading) {
				for seed, factor := range [seeds]float64{0.98, 0.99, 1.03} {
					// The later seeds last longer, and are drawn only as far as the first.
					logs[seed] = []*nodelog.Log{
						sampledRouter(c.samples+seed, c.answers, level*factor),
						sampledRouter(c.samples+seed, 2*c.answers, 0.8*level*factor),
					}
				}
				width := float64(c.samples) * samplePeriod.Seconds() / float64(c.intervals)
				for i := range c.intervals {
					from := float64(i) * width
					var ratios [seeds]float64
					for seed := range ratios {
						ratios[seed] = hitRatioBetween(logs[seed], from, from+width)
					}
					want = append(want, overSeeds(from+width/2, ratios))
				}
				return logs, want
			})
			figure.expectOneScale(yAxis)
			for where, curves := range want {
				panel := figure.panel(where, "time (s)")
				panel.expectCurves(curves)
				panel.expectWarmupAndStop()
			}
		})
	}
}

func (p svgPanel) expectWarmupAndStop() {
	p.t.Helper()
	x := p.x.scale(p.t)
	shade := only(p.t, "the warm-up", p.inArea, func(e element) bool { return e.Fill == "#f0f1f3" })
	left, right := shade.span()
	if math.Abs(left-x(0)) > slack || math.Abs(right-x(warmupEnd.Seconds())) > slack {
		p.t.Errorf("the shade spans %.1f to %.1f, but the warm-up ends at %.1f", left, right, x(warmupEnd.Seconds()))
	}
	rule := only(p.t, "the event", p.inArea, func(e element) bool { return e.Tooltip == "r1 stops" })
	if at := x(routerStop.Seconds()); math.Abs(rule.X1-at) > slack || rule.X1 != rule.X2 {
		p.t.Errorf("the event is marked at %.1f, want %.1f", rule.points, at)
	}
}

// answerParts splits a seed's answers into four classes, in parts of 200, which is the
// resolution of the latency figure. The means over the seeds are whole parts too.
func answerParts(level float64, seed int) [4]uint64 {
	first := 30 + uint64(math.Round(50*level))
	shift := [seeds]uint64{0, 0, 3}[seed]
	return [4]uint64{first + shift, 100 - first, 70 - shift, 30}
}

// answeredLogs deals each class of answers out to two consumers. Each seed has another number
// of answers, which must not give it more weight, and has failed requests, which are not drawn.
func answeredLogs(level float64, hops [4]int, micros [4]uint64) (logs [seeds][]*nodelog.Log) {
	for seed, perPart := range [seeds]uint64{10, 20, 500} {
		for router := range 2 {
			c := &nodelog.Consumer{Hops: make([]uint64, hops[3]+1), Latency: nodelog.Histogram{}, Requests: 900, Failed: 900}
			for class, parts := range answerParts(level, seed) {
				answers := parts * perPart / 10 * [2]uint64{1, 9}[(class+router)%2]
				c.Requests += answers
				c.Hops[hops[class]] = answers
				c.Latency[micros[class]] = answers
			}
			logs[seed] = append(logs[seed], &nodelog.Log{End: nodelog.End{Consumer: c}})
		}
	}
	return logs
}

// shareOfClasses returns each seed's share of the answers in the classes that count.
func shareOfClasses(level float64, counts func(class int) bool) (shares [seeds]float64) {
	for seed := range shares {
		for class, parts := range answerParts(level, seed) {
			if counts(class) {
				shares[seed] += float64(parts) / 200
			}
		}
	}
	return shares
}

func TestHopsDrawTheirShares(t *testing.T) {
	for label, c := range map[string]struct {
		hops [4]int
		bin  int
	}{
		"share of answers":            {hops: [4]int{1, 2, 4, 5}, bin: 1},
		"share of answers per 2 hops": {hops: [4]int{1, 2, 40, 99}, bin: 2},
	} {
		t.Run(label, func(t *testing.T) {
			figure, want := publishedLogs(t, "hops", func(level float64) ([seeds][]*nodelog.Log, []reading) {
				var want []reading
				for first := 1; first <= c.hops[3]; first += c.bin {
					last := first + c.bin - 1
					shares := shareOfClasses(level, func(class int) bool { return c.hops[class] >= first && c.hops[class] <= last })
					want = append(want, overSeeds(float64(first+last)/2, shares))
				}
				return answeredLogs(level, c.hops, [4]uint64{1, 2, 3, 4}), want
			})
			figure.expectOneScale(yAxis)
			for where, curves := range want {
				figure.panel(where, label).expectCurves(curves)
			}
		})
	}
}

func TestLatencyDrawsItsCumulativeShares(t *testing.T) {
	for label, micros := range map[string][4]uint64{
		"latency (ms)":                          {2500, 4000, 11000, 17000},
		"latency (ms); 0 lies at the left edge": {0, 800, 3000, 400000},
	} {
		t.Run(label, func(t *testing.T) {
			figure, want := publishedLogs(t, "latency", func(level float64) ([seeds][]*nodelog.Log, []reading) {
				var want []reading
				var below float64
				for step, latency := range micros {
					ms := float64(latency) / 1000
					within := overSeeds(ms, shareOfClasses(level, func(class int) bool { return class <= step })).value
					want = append(want, reading{x: ms, value: below}, reading{x: ms, value: within})
					below = within
				}
				return answeredLogs(level, [4]int{1, 2, 3, 4}, micros), want
			})
			for where, curves := range want {
				panel := figure.panel(where, label)
				panel.expectCurves(curves)
				if longTailed := micros[0] == 0; panel.x.isLog(t) != longTailed {
					t.Errorf("the ticks are %q", panel.x.texts)
				}
			}
		})
	}
}

func TestOverheadDrawsTheShareOfControlBytes(t *testing.T) {
	const silent = 0.2 // the level of a scheme that sends none
	figure, want := publishedLogs(t, "overhead", func(level float64) (logs [seeds][]*nodelog.Log, want []reading) {
		var percentages [seeds]float64
		for seed, data := range [seeds]uint64{9000, 9300, 10500} {
			control := uint64(math.Round(1000 * (level - silent)))
			logs[seed] = []*nodelog.Log{
				{End: nodelog.End{Faces: []nodelog.Face{{ControlBytes: control, DataBytes: data}, {ControlBytes: 2 * control}}}},
				{End: nodelog.End{Faces: []nodelog.Face{{ControlBytes: 4 * control, DataBytes: 500}}}},
			}
			percentages[seed] = 100 * float64(7*control) / float64(7*control+data+500)
		}
		return logs, []reading{overSeeds(0, percentages)}
	})
	figure.expectOneScale(xAxis)
	for where, byScheme := range want {
		var bars []wantedBar
		for _, name := range schemeNames {
			if r := byScheme[name][0]; r.value > 0 {
				bars = append(bars, wantedBar{name: name, reading: r})
			}
		}
		figure.panel(where, "control bytes (% of all bytes)").expectBars(bars)
	}
}
