package main

import (
	"math"
	"os"
	"path/filepath"
	"testing"
)

// Two routers get 100 requests each. The outer one has no cache, and the inner one answers half of all 200.
func TestNACIDCountsMissesAtRoutersWithNoCache(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "nodes.csv"), []byte("run,cache_size\na,10\na,0\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	runs := table{results: &results{}, folder: folder, rows: []row{{
		"run": "a", "seed": "1", "sizing": "betweenness", "request_hops": "2",
		"hit_ratio": "0.5", "server_hit_ratio": "0.5", "pooled_hit_ratio": "0.5", "router_hit_ratio": "0.5",
	}}}
	for _, c := range []struct {
		metric nacidMetric
		want   float64
	}{{nacidPooled, 100.0 / 3}, {nacidRouterMean, 25}, {nacidHops(4), 25}} {
		if got := c.metric.of(runs).mean(); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s is %v, want %v", c.metric.name, got, c.want)
		}
	}
	if err := runs.results.err; err != nil {
		t.Error(err)
	}
}

func TestNACIDTakesTheUnitThatAgreesMost(t *testing.T) {
	pair := func(ours, theirs float64) nacidPair {
		return nacidPair{ours: sample{"1": ours, "2": ours}, theirs: sample{"1": theirs, "2": theirs}}
	}
	target := nacidTarget{low: 8, high: 15, units: nacidPercent}
	for _, c := range []struct {
		ours, theirs float64
		want         finding
	}{
		{30, 20, finding{"10.00 ± 0.00 points (50.0%)", reproduced}},
		{22, 20, finding{"10.00 ± 0.00% (2.0 points)", reproduced}},
		{60, 20, finding{"40.00 ± 0.00 points (200.0%)", inDirection}},
	} {
		if got := target.judge([]nacidPair{pair(c.ours, c.theirs)}); got != c.want {
			t.Errorf("%v against %v: got %v, want %v", c.ours, c.theirs, got, c.want)
		}
	}
}
