package main

import "testing"

func TestCoMonRunBelowTheBoundFails(t *testing.T) {
	// The bound is 0.6636, and four standard errors are 0.0019.
	for _, c := range []struct {
		ratio        string
		short, fails bool
	}{{"0.662", false, false}, {"0.661", false, true}, {"0.661", true, false}} {
		r := &results{short: c.short}
		comonLaws[0].checkBound(table{results: r, rows: []row{
			{"run": "a", "seed": "1", "requests": "1000000", "server_hit_ratio": "0.7"},
			{"run": "b", "seed": "2", "requests": "1000000", "server_hit_ratio": c.ratio},
		}})
		if (r.err != nil) != c.fails {
			t.Errorf("%+v: got %v", c, r.err)
		}
	}
}
