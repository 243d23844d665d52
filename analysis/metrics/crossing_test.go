package metrics

import (
	"strings"
	"testing"
	"time"

	"ndnlab/router-image/nodelog"
)

func TestLinksBetweenHosts(t *testing.T) {
	for name, c := range map[string]struct {
		nodelog.Crossing
		startError time.Duration
		want       string
	}{
		"a LAN under a link with no delay": {nodelog.Crossing{Median: ms / 5, P95: ms}, ms, ""},
		"a long link, a little slow":       {nodelog.Crossing{Asked: 50 * ms, Median: 54 * ms, P95: 58 * ms}, 20 * ms, ""},
		"hosts too far apart":              {nodelog.Crossing{Asked: ms, Median: 5 * ms, P95: 5 * ms}, 0, "real delay was 5ms where 1ms was asked for"},
		"a network that became quicker":    {nodelog.Crossing{Asked: 10 * ms, Median: 8 * ms, P95: 8 * ms}, 0, "start the lab again"},
		"a congested network":              {nodelog.Crossing{Asked: ms, Median: ms, P95: 30 * ms}, 0, "30ms or more"},
		"an uncertain start":               {nodelog.Crossing{Asked: ms, Median: ms, P95: ms}, 150 * ms, "started 150ms off"},
	} {
		run := func(serial bool) *Run {
			return timed{100, 1, 4 * ms, 0, 0, func(e *nodelog.End) {
				e.Faces[0].Crossing, e.Host.StartError, e.Host.Serial = &c.Crossing, c.startError, serial
			}}.run()
		}
		if got := strings.Join(run(false).spreadProblems(), "\n"); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		} else if !strings.Contains(strings.Join(run(false).Audit(0, 100), "\n"), got) {
			t.Errorf("%s: the audit leaves it out", name)
		}
		if serial := run(true); serial.spreadProblems() != nil || c.startError == 0 && !strings.Contains(serial.LatencyCaveat(), c.want) {
			t.Errorf("%s, in a serial run: %q and the caveat %q", name, serial.spreadProblems(), serial.LatencyCaveat())
		}
	}
}
