package report

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ndnlab/analysis/check"
	"ndnlab/analysis/metrics"
)

func TestDifferences(t *testing.T) {
	runs := slices.Concat(runsOf("a", .1, .5, .8), runsOf("b(x=1)", .12, .521, .819), runsOf("c", .2, .4, .8))
	for against, want := range map[string][]string{
		"":       {"", "higher", "no clear difference"},
		"b":      {"lower", "", "no clear difference"},
		"absent": {"", "", ""},
	} {
		var got []string
		s := byHitRatio
		s.against = against
		point := compare(runs, s)[0]
		for _, e := range point.Entries {
			got = append(got, point.finding(e))
		}
		if !slices.Equal(got, want) {
			t.Errorf("against %q: %q", against, got)
		}
	}
}

func TestEnginesAreNeverAveraged(t *testing.T) {
	runs := runsOf("a", .2, .4)
	runs[0].Engine, runs[1].Engine = "sim", "docker"
	points := compare(runs, byHitRatio)
	if len(points) != 2 || points[0].Engine != "docker" || points[0].Entries[0].Means[metrics.HitRatio].Mean != .4 {
		t.Fatalf("%+v", points)
	}
	if row := engineRows(points)[1]; !slices.Equal(row[:3], []string{"a", "0.4000", "0.2000"}) {
		t.Error(row)
	}
}

func TestJUnitKeepsTextAsText(t *testing.T) {
	const name = `"</testcase>]]>&".hit_ratio < 1`
	r := &Report{Runs: runsOf("a", .5, -1), Checks: []check.Result{{Kind: check.Expect, Name: name, Status: check.Failed, Detail: "\x1b" + name}}}
	var text strings.Builder
	if err := r.writeJUnit(&text); err != nil {
		t.Fatal(err)
	}
	var read struct {
		Suite junitSuite `xml:"testsuite"`
	}
	if err := xml.Unmarshal([]byte(text.String()), &read); err != nil {
		t.Fatal(err)
	}
	if s := read.Suite; s.Tests != 3 || s.Failures != 2 || s.Cases[0].Name != name || s.Cases[1].Failure != nil {
		t.Error(text.String())
	}
}

func TestStepSummaryStaysUnderItsLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "summary")
	earlier := strings.Repeat("x", maxStepSummary-2000)
	if err := os.WriteFile(path, []byte(earlier), 0o600); err != nil {
		t.Fatal(err)
	}
	r := &Report{Notes: slices.Repeat([]string{"± ±"}, 1000), Checks: []check.Result{{Name: "kept", Status: check.Failed}}}
	if err := r.AppendSummary(path); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(path)
	added, appended := strings.CutPrefix(string(text), earlier)
	if !appended || len(text) > maxStepSummary || !strings.Contains(added, "kept") || !strings.Contains(added, "left out") {
		t.Errorf("%d bytes, ending in %s", len(text), text[len(text)-200:])
	}
	if r.AppendSummary(path) == nil {
		t.Error("a full summary took more")
	}
}
