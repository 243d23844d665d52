package metrics

import (
	"strings"
	"testing"
	"time"

	"ndnlab/router-image/nodelog"
)

const ms = time.Millisecond

// timed is a real-time run whose requests each cross two links both ways. The host makes
// each of those five steps late by lag.
type timed struct {
	rate, seconds float64
	own, lag      time.Duration
	stall         time.Duration // once, of the whole machine
	change        func(*nodelog.End)
}

func (c timed) run() *Run {
	n := uint64(c.rate * c.seconds)
	host := &nodelog.Host{
		Timeout: time.Second, Cores: 2, CPU: time.Duration(n) * 50 * time.Microsecond,
		QueueLag: nodelog.Histogram{uint64(c.lag.Microseconds() / 2): 4 * n}, SocketWait: nodelog.Histogram{uint64(c.lag.Microseconds() / 2): 4 * n},
	}
	consumer := &nodelog.Consumer{Requests: n, Issued: n, CacheHits: n, Hops: []uint64{3: n}, Latency: nodelog.Histogram{}, SendLag: nodelog.Histogram{}}
	for i := range n {
		wait := max(0, c.stall-time.Duration(float64(i)/c.rate*float64(time.Second)))
		consumer.SendLag.Add(c.lag + wait)
		consumer.Latency.Add(c.own + 5*c.lag + wait)
	}
	consumer.HitsBy = map[int]uint64{0: n} // so that the counts pass their audit
	end := nodelog.End{Window: time.Duration(c.seconds * float64(time.Second)), Host: host, Consumer: consumer, Faces: []nodelog.Face{{}}}
	if c.change != nil {
		c.change(&end)
	}
	return NewRun([]*nodelog.Log{{Start: nodelog.Start{Node: "a"}, End: end}})
}

func TestHostProblems(t *testing.T) {
	const idle = 160 * time.Microsecond
	serial := func(e *nodelog.End) { e.Host.Serial = true }
	for name, c := range map[string]struct {
		timed
		want string
	}{
		"idle":                    {timed{2000, 10, 4 * ms, idle, 0, nil}, ""},
		"three times idle's lag":  {timed{6000, 10, 4 * ms, 3 * idle, 0, nil}, ""},
		"a stall":                 {timed{6000, 10, 4 * ms, idle, 80 * ms, nil}, ""},
		"a stall in a short run":  {timed{2000, 0.2, 4 * ms, idle, 80 * ms, nil}, ""},
		"a handful of requests":   {timed{100, 0.05, 4 * ms, idle, 90 * ms, nil}, ""},
		"links with no delay":     {timed{2000, 10, 0, idle, 0, nil}, ""},
		"small beside long links": {timed{500, 10, 200 * ms, 2 * ms, 0, nil}, ""},
		"a busy host on time":     {timed{2000, 1, 4 * ms, idle, 0, func(e *nodelog.End) { e.Host.Pressure = new(float64); *e.Host.Pressure = 1 }}, ""},
		"a loaded host":           {timed{2000, 10, 4 * ms, 6 * ms, 0, nil}, "added 30ms to the mean latency"},
		"loaded, in a short run":  {timed{2000, 0.5, 4 * ms, 6 * ms, 0, nil}, "added 30ms"},
		"loaded, with no delay":   {timed{200, 10, 0, 2 * ms, 0, nil}, "added 10ms"},
		"a long stall":            {timed{2000, 10, 4 * ms, idle, time.Second, nil}, "to the mean latency"},
		"many held up":            {timed{40000, 5, 4 * ms, 3 * idle, 0, nil}, "held up 96 requests"},
		"late requests": {timed{2000, 10, 4 * ms, 0, 0, func(e *nodelog.End) {
			e.Consumer.SendLag = nodelog.Histogram{0: 18000, 15000: 2000}
		}}, "10% of requests were sent more than 10ms late"},
		"late sending": {timed{2000, 10, 4 * ms, 0, 0, func(e *nodelog.End) { e.Host.QueueLag[11000] = 6000 }}, "packets were sent"},
		"late reading": {timed{2000, 10, 4 * ms, 0, 0, func(e *nodelog.End) { e.Host.SocketWait[11000] = 6000 }}, "packets were read"},
		"socket drops": {timed{100, 1, 0, 0, 0, func(e *nodelog.End) { e.Host.SocketDrops = 1 }}, "1 packets at full receive buffers"},
		"interface drops": {timed{100, 1, 0, 0, 0, func(e *nodelog.End) {
			e.Host.InterfaceDrops, e.Faces[0].Sent = 2, 2
		}}, "2 packets at the links' interfaces"},
		"drops of others' packets": {timed{100, 1, 0, 0, 0, func(e *nodelog.End) { e.Host.InterfaceDrops = 2 }}, ""},
		"given up":                 {timed{100, 1, 0, 0, 0, func(e *nodelog.End) { e.Host.GaveUp = true }}, "ended early"},
		"serial and slow":          {timed{20, 10, 4 * ms, 6 * ms, 0, serial}, ""},
		"serial and lossy":         {timed{20, 10, 4 * ms, 6 * ms, 0, func(e *nodelog.End) { serial(e); e.Consumer.Retransmissions = 9 }}, ""},
		"serial and timed out": {timed{20, 10, 4 * ms, idle, 0, func(e *nodelog.End) {
			serial(e)
			e.Consumer.Retransmissions, e.Host.SocketWait[1200000] = 1, 1
		}}, "held a packet for 1.2s"},
		"virtual time": {timed{2000, 1, 4 * ms, 6 * ms, 0, func(e *nodelog.End) { e.Host = nil }}, ""},
	} {
		got := c.run().hostProblems()
		if c.want == "" && got != nil || c.want != "" && (len(got) != 2 || !strings.Contains(got[0], c.want)) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestSuggestedRate(t *testing.T) {
	for want, cpu := range map[float64][]time.Duration{
		10000: {time.Second, 0, 0},                     // one router cannot use both cores
		6600:  {time.Second, time.Second, time.Second}, // 6,666 to two digits
		40000: {ms, ms},                                // batching hides the cost of a step
		0:     {0},
	} {
		var logs []*nodelog.Log
		for _, used := range cpu {
			logs = append(logs, &nodelog.Log{End: nodelog.End{Host: &nodelog.Host{Cores: 2, CPU: used}}})
		}
		logs[0].End.Consumer = &nodelog.Consumer{Issued: 20000}
		if got := NewRun(logs).safeRate(); got != want {
			t.Errorf("CPU times %v: got %v, want %v", cpu, got, want)
		}
	}
}

func TestABurstOfCoordinationIsNotTakenForTheRequestsDelay(t *testing.T) {
	logs := line()
	logs[0].End.Host = &nodelog.Host{QueueLag: nodelog.Histogram{100: 7}}
	quiet := NewRun(logs).hostDelay()
	logs[0].End.Host.ControlQueueLag = nodelog.Histogram{3000: 1000}
	if run := NewRun(logs); run.hostDelay() != quiet || run.Values()["queue_lag_p99_ms"].Number != 3 {
		t.Errorf("the host delay went from %s to %s; metrics %v", quiet, run.hostDelay(), run.Values())
	}
}

func TestHostReachesTheAuditAndTheColumns(t *testing.T) {
	logs, wait, pressure := line(), 1500*ms, 0.25
	logs[0].End.Host = &nodelog.Host{Cores: 2, CPU: 600 * time.Microsecond, CPUWait: &wait, Pressure: &pressure, QueueLag: nodelog.Histogram{100: 7}}
	logs[1].End.Host = &nodelog.Host{Cores: 2, CPU: 600 * time.Microsecond, CPUWait: &wait, SocketDrops: 3, SocketWait: nodelog.Histogram{400: 7}}
	run := NewRun(logs)
	for name, want := range map[string]string{
		"host_delay_ms": "0.65", "queue_lag_p99_ms": "0.1", "socket_wait_p99_ms": "0.4", "host_drops": "3",
		"cpu_per_request_us": "100", "cpu_wait_s": "3", "cpu_pressure": "0.25", "cpu_steal": "",
	} {
		if got := run.Values()[name].String(); got != want {
			t.Errorf("%s = %q, want %q", name, got, want)
		}
	}
	if got := run.Audit(warmup, measured); len(got) != 2 || !strings.Contains(got[1], "workload.rate=8600") {
		t.Errorf("got %q", got)
	}
}
