package metrics

import (
	"strings"
	"testing"
	"time"

	"ndnlab/router-image/nodelog"
)

// stalled makes the scenario's latencies spread evenly from 0 to 8 ms, and has a share of
// the requests sent 30 ms late. Another share is lost once, and waits for the timeout.
func stalled(lateShare, lostShare float64) func(*nodelog.End) {
	return func(e *nodelog.End) {
		c := e.Consumer
		c.Latency, c.SendLag = nodelog.Histogram{}, nodelog.Histogram{}
		for i := range c.Requests {
			progress := float64(i) / float64(c.Requests)
			own := time.Duration(i%9) * ms
			var lag time.Duration
			if progress < lateShare {
				lag = 30 * ms
			}
			if progress >= 1-lostShare {
				own += e.Host.Timeout
			}
			c.SendLag.Add(lag)
			c.Latency.Add(own + lag)
		}
	}
}

func TestLatencyCaveat(t *testing.T) {
	const idle = 120 * time.Microsecond
	serial := func(e *nodelog.End) { e.Host.Serial = true }
	for name, c := range map[string]struct {
		timed
		want string
	}{
		"idle":                     {timed{1000, 0.3, 4 * ms, idle, 0, nil}, ""},
		"idle, with no delay":      {timed{1000, 0.3, 0, idle, 0, nil}, ""},
		"small beside long links":  {timed{1000, 0.3, 20 * ms, ms, 0, nil}, ""},
		"slow in a short run":      {timed{1000, 0.3, 4 * ms, 1200 * time.Microsecond, 0, nil}, "the host added about 6ms to the median latency of 10ms; lower workload.rate, or stop other work on the host, or use --engine sim"},
		"a few stalled":            {timed{1000, 0.3, 0, 0, 0, stalled(0.1, 0)}, ""},
		"under half stalled":       {timed{1000, 0.2, 0, 0, 0, stalled(0.45, 0)}, "about 3.6ms to the median latency of 8ms"},
		"under half, of all alike": {timed{1000, 0.2, 4 * ms, idle, 90 * ms, nil}, ""},
		"lossy":                    {timed{1000, 5, 0, 0, 0, stalled(0, 0.07)}, ""},
		"lossy and slow": {timed{1000, 5, 4 * ms, 1200 * time.Microsecond, 0, func(e *nodelog.End) {
			e.Consumer.Latency = nodelog.Histogram{10_000: 4650, 1_010_000: 350}
		}}, "about 6ms to the median latency of 10ms"},
		"serial and idle":           {timed{20, 10, 4 * ms, idle, 0, serial}, ""},
		"serial and slow":           {timed{20, 10, 4 * ms, 6 * ms, 0, serial}, "about 30ms to the median latency of 34ms; stop other work"},
		"serial, with a long stall": {timed{20, 10, 4 * ms, idle, time.Second, serial}, "is allowed; stop other work"},
		"virtual time":              {timed{1000, 0.3, 4 * ms, 6 * ms, 0, func(e *nodelog.End) { e.Host = nil }}, ""},
	} {
		run := c.run()
		if problems := run.Audit(0, int(run.requests)); len(problems) > 0 {
			t.Errorf("%s is invalid: %q", name, problems)
		}
		got := run.LatencyCaveat()
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
