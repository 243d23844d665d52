package metrics_test

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"ndnlab/analysis/metrics"
	"ndnlab/router-image/nodelog"
)

// percentileColumn takes a column's name apart into what is measured and the percentile.
var percentileColumn = regexp.MustCompile(`^(.+)_p(\d+)_ms$`)

// timedRun spreads n random durations of each quantity over three routers. It also returns
// them unbinned, by the first part of their columns' names.
func timedRun(rng *rand.Rand, n int) (*metrics.Run, map[string][]time.Duration) {
	var logs []*nodelog.Log
	histograms := map[string][]nodelog.Histogram{}
	for range 3 {
		consumer := &nodelog.Consumer{Latency: nodelog.Histogram{}, SendLag: nodelog.Histogram{}}
		host := &nodelog.Host{
			QueueLag: nodelog.Histogram{}, ControlQueueLag: nodelog.Histogram{},
			SocketWait: nodelog.Histogram{}, ControlSocketWait: nodelog.Histogram{},
		}
		histograms["latency"] = append(histograms["latency"], consumer.Latency)
		histograms["send_lag"] = append(histograms["send_lag"], consumer.SendLag)
		histograms["queue_lag"] = append(histograms["queue_lag"], host.QueueLag, host.ControlQueueLag)
		histograms["socket_wait"] = append(histograms["socket_wait"], host.SocketWait, host.ControlSocketWait)
		logs = append(logs, &nodelog.Log{End: nodelog.End{Consumer: consumer, Host: host}})
	}

	durations := map[string][]time.Duration{}
	for _, quantity := range []string{"latency", "send_lag", "queue_lag", "socket_wait"} {
		for range n {
			// Each histogram has a scale of its own, so that none can stand in for the whole.
			part := rng.IntN(len(histograms[quantity]))
			micros := 1 + rng.ExpFloat64()*float64(5000*(part+1))
			d := time.Duration(micros) * time.Microsecond
			histograms[quantity][part].Add(d)
			durations[quantity] = append(durations[quantity], d)
		}
	}
	return metrics.NewRun(logs), durations
}

// nearestRank returns, in ms, the least duration that the given percentage of all do not exceed.
func nearestRank(durations []time.Duration, percent int) float64 {
	sorted := slices.Sorted(slices.Values(durations))
	rank := (percent*len(sorted) + 99) / 100
	return sorted[rank-1].Seconds() * 1000
}

func TestEveryPercentileColumnIsWhatItsNameSays(t *testing.T) {
	const binning = 0.001 // the relative error that a histogram allows itself
	// With multiples of 100 a percentile falls exactly on a rank, and with the others between two.
	for _, n := range []int{1, 2, 7, 20, 99, 100, 101, 200, 1000, 4321} {
		run, durations := timedRun(rand.New(rand.NewPCG(1, uint64(n))), n)
		checked := 0
		for name, got := range run.Values() {
			parts := percentileColumn.FindStringSubmatch(name)
			if parts == nil {
				continue
			}
			percent, err := strconv.Atoi(parts[2])
			if err != nil || durations[parts[1]] == nil {
				t.Fatalf("%s is not checked: add its durations to timedRun", name)
			}
			want := nearestRank(durations[parts[1]], percent)
			if !got.Exists || math.Abs(got.Number-want) > binning*want {
				t.Errorf("of %d durations, %s = %q, want %g", n, name, got, want)
			}
			checked++
		}
		if checked < 6 {
			t.Fatalf("only %d columns are named as percentiles", checked)
		}
	}
}

func TestRealDelayIsTheMedianOfTheCrossing(t *testing.T) {
	crossing := &nodelog.Crossing{Asked: time.Millisecond, Median: 2500 * time.Microsecond, P95: 9 * time.Millisecond}
	sender := &nodelog.Log{End: nodelog.End{Faces: []nodelog.Face{{Peer: 1, Crossing: crossing}}}}
	link := metrics.NewRun([]*nodelog.Log{sender, {}}).Links()[0]

	at := slices.IndexFunc(metrics.LinkColumns, func(c metrics.Column[metrics.Link]) bool { return c.Name == "real_delay_ms" })
	if got := metrics.LinkColumns[at].Of(link).String(); got != "2.5" {
		t.Errorf("real_delay_ms = %q, want 2.5", got)
	}
}
