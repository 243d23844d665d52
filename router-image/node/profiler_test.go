package node

import (
	"math"
	"testing"

	"ndnlab/router-image/nodelog"
)

// Samples of 8, 8 give averages 1, 1.875 and deviations 1.75, 2.84375. Samples of 8, 0
// give 1, 0.875 and 1.75, 1.53125.
func TestEstimates(t *testing.T) {
	const first, steady, fading = 1.175, 2.159375, 1.028125
	for settings, want := range map[Profiling][2]float64{
		{Every: 1}:                       {steady, fading},
		{Every: 1, CumulativeHits: true}: {steady, steady},
		{Every: 1, Mean: true}:           {(first + steady) / 2, (first + fading) / 2},
	} {
		p := newProfiler(settings)
		p.measure(true)
		p.add(nodelog.Sample{Pending: 8, Served: 8})
		p.add(nodelog.Sample{Pending: 8, Served: 8})
		p.measure(false)
		if got := p.estimates(); math.Abs(got.Pending-want[0])+math.Abs(got.Hits-want[1]) > 1e-12 || got.Samples != 2 || p.next != Never {
			t.Errorf("%+v: got %+v, next sample at %v", settings, got, p.next)
		}
	}
	if p := newProfiler(Profiling{}); p.next != Never || p.estimates() != nil {
		t.Error("an ordinary run is profiled")
	}
}
