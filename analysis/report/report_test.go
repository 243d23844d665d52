package report

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
)

var byHitRatio = scenario{rule: rule{objective: metrics.Objectives[0]}}

// runsOf makes a run for each hit ratio, with seeds from 1. A negative one is invalid.
func runsOf(scheme string, hitRatios ...float64) (runs []Run) {
	for i, ratio := range hitRatios {
		runs = append(runs, Run{
			Identity: results.Identity{ID: fmt.Sprint(scheme, i+1), Scheme: scheme, Seed: uint64(i + 1)},
			Valid:    ratio >= 0,
			Metrics:  map[string]metrics.Value{metrics.HitRatio: {Number: ratio, Exists: true}},
		})
	}
	return runs
}

func TestVerdicts(t *testing.T) {
	for name, c := range map[string]struct {
		a, b, c       []float64
		best, verdict string
	}{
		"pairing shows a lead that seeds' spread hides": {a: []float64{.1, .5, .8}, b: []float64{.12, .521, .819}, best: "b", verdict: "0.0200 ± 0.0025"},
		"noise":                      {a: []float64{.3, .5, .4}, b: []float64{.5, .4, .45}, verdict: "No clear difference"},
		"a tie":                      {a: []float64{.3, .5}, b: []float64{.3, .5}, verdict: "No clear difference"},
		"one seed":                   {a: []float64{.1}, b: []float64{.9}, verdict: "one seed"},
		"one scheme":                 {a: []float64{.1, .2}, verdict: "One scheme"},
		"clear of the second only":   {a: []float64{.5, .5, .5}, b: []float64{.49, .49, .49}, c: []float64{.2, .7, .3}, verdict: "between a and c"},
		"pairs skip an invalid seed": {a: []float64{-1, .5, .8}, b: []float64{.6, .6, .9}, best: "b", verdict: "0.1000 ± 0.0000, 2 seeds"},
		"no valid run":               {a: []float64{-1, -1}, b: []float64{.1, .1}, verdict: "a has no valid run"},
		"no common seed":             {a: []float64{-1, .2}, b: []float64{.1, -1}, verdict: "no valid seed in common"},
	} {
		point := compare(slices.Concat(runsOf("a", c.a...), runsOf("b", c.b...), runsOf("c", c.c...)), byHitRatio)[0]
		if point.Best != c.best || !strings.Contains(point.Verdict, c.verdict) {
			t.Errorf("%s: best %q: %s", name, point.Best, point.Verdict)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	runs := runsOf("=cmd|<b>_x_\n[a](b)\x1b", .5)
	runs[0].Sweep = []string{" @SUM(1)", "-1.5", "-1+1"}
	r := &Report{SweepKeys: []string{"a_b", "+b", "c"}, Runs: runs, Points: compare(runs, byHitRatio)}

	var table, markdown, text strings.Builder
	if r.writeRunTable(&table) != nil || r.writeMarkdown(&markdown) != nil || r.WriteText(&text) != nil {
		t.Fatal("cannot write")
	}
	rows, err := csv.NewReader(strings.NewReader(table.String())).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	got := []string{rows[0][7], rows[1][1][:2], rows[1][6], rows[1][7], rows[1][8], rows[1][10]}
	if want := []string{"'+b", "'=", "' @SUM(1)", "-1.5", "'-1+1", ""}; !slices.Equal(got, want) {
		t.Errorf("cells are %q, want %q", got, want)
	}
	for _, want := range []string{`| =cmd\|\<b\>\_x\_ \[a\](b)  |`, "## a_b ="} {
		if !strings.Contains(markdown.String(), want) {
			t.Errorf("no %s in\n%s", want, &markdown)
		}
	}
	if strings.Contains(text.String(), "\x1b") {
		t.Error("an escape character reaches the terminal")
	}
}

func TestLatencyCaveatIsShown(t *testing.T) {
	runs := runsOf("a", .5, .5)
	runs[1].LatencyCaveat = "the host added 80ms"
	var text strings.Builder
	if err := (&Report{Runs: runs, Points: compare(runs, byHitRatio)}).WriteText(&text); err != nil {
		t.Fatal(err)
	}
	if got := text.String(); !strings.Contains(got, "a: 1 of 2 runs; in a2, the host added 80ms") {
		t.Error(got)
	}
}
