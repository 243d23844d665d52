package plan_test

import (
	"strings"
	"testing"
)

func TestOneSweepHoldsZipfAndATrace(t *testing.T) {
	e, _ := runs(t, `
topology: line:2
schemes: [lce]
workload: {zipf: {contents: 70}, requests: 5}
sweep: {workload.trace: [zipf, "a & é.dat"]}
`)
	_, all := runs(t, string(e.Resolved))
	if len(all) != 2 || all[0].Nodes.Zipf.Contents != 70 || all[1].Nodes.Zipf != nil {
		t.Errorf("%s gives %+v", e.Resolved, all)
	}
}

func TestTimersAreWarnedOfWhenSerialRequestsFallBehindTheRate(t *testing.T) {
	const serial = "topology: abilene\nschemes: [lce, nacid, catt, {lcd: {policy: sma}}]\nworkload: {arrivals: serial, warmup: 3000, requests: 10, rate: "
	if e, _ := runs(t, serial+"1000}"); len(e.Notes) != 3 || !strings.Contains(e.Notes[0], "timers of nacid") {
		t.Errorf("notes %q", e.Notes)
	}
	if e, _ := runs(t, serial+"50}"); len(e.Notes) != 0 {
		t.Errorf("notes %q", e.Notes)
	}
}

func TestASweepsNotesAreGathered(t *testing.T) {
	e, _ := runs(t, `
topology: line:2
schemes: [lce, comon]
workload: {zipf: {contents: 10}, requests: 10}
events: [{at: 5s, router: r1, state: restart}, {at: 6s, router: r1, state: restart}]
sweep: {cache.size: [10, 20, 30], workload.warmup: [0, 1]}
`)
	wanted := []string{"holds all 10 contents", "event at 5s", "event at 6s", "comon needs 2060 requests to settle"}
	if len(e.Notes) != len(wanted) {
		t.Fatalf("notes %q", e.Notes)
	}
	for i, want := range wanted {
		if !strings.Contains(e.Notes[i], want) {
			t.Errorf("no %q in %q", want, e.Notes[i])
		}
	}
}
