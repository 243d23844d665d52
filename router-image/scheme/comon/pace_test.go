package comon

import (
	"testing"
	"time"

	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

// At 1,000 requests a second, a millisecond is a request.
func TestPaceFollowsTheCaches(t *testing.T) {
	for _, c := range []struct {
		capacity               int
		params                 map[string]string
		period, window, settle int
	}{
		{10, nil, 1000, 1, 1010},
		{790, nil, 1580, 10, 16_590},
		{1_000_000, nil, 250_000, 80, 21_000_000},
		{790, map[string]string{"period": "100s"}, 100_000, 1, 100_790},
		{790, map[string]string{"window": "3"}, 1580, 3, 5530},
		{790, map[string]string{"scores": "all"}, 5000, 0, 5790},
		{1_000_000, map[string]string{"scores": "all"}, 1_000_000, 0, 2_000_000},
	} {
		net, err := netmap.New(netmap.Spec{Routers: []netmap.Router{{CacheSize: c.capacity, Consumer: true}}})
		if err != nil {
			t.Fatal(err)
		}
		_, params, err := scheme.Registry.Resolve(param.Choice{Name: "comon", Params: c.params})
		if err != nil {
			t.Fatal(err)
		}
		s := scheme.Setting{Net: net, Params: params, ConsumerRate: 1000}
		requests := func(d time.Duration) int { return int(d.Round(time.Millisecond).Milliseconds()) }
		p := newPace(s, c.capacity)
		if requests(p.period) != c.period || p.window != c.window || requests(settle(s)) != c.settle {
			t.Errorf("%+v: the period is %v, the window %d, and it settles in %v", c, p.period, p.window, settle(s))
		}
	}
}
