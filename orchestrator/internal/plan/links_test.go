package plan

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/router-image/impair"
)

func planOnTopology(t *testing.T, text string) (*Experiment, error) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "net.yaml")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := scenario.FromFlags([]scenario.Setting{{Key: "topology", Value: file}, {Key: "schemes", Value: "lce"}, {Key: "links.delay", Value: "7ms"}})
	if err != nil {
		t.Fatal(err)
	}
	return New(t.Context(), s)
}

func TestTheTopologysPropertiesComeFirst(t *testing.T) {
	e, err := planOnTopology(t, "links: [{a: a, b: b, delay: 0s, ab: {rate: 1Mbit, weight: 3}, ba: {queue: 10 packets, loss: 1%}}, [b, c]]")
	if err != nil {
		t.Fatal(err)
	}
	run, err := e.Cases[0].Run()
	if err != nil {
		t.Fatal(err)
	}
	plain := impair.Profile{Delay: 7 * time.Millisecond, Rate: 1e9}
	for i, want := range []Link{{0, 1, impair.Profile{Rate: 1e6}, impair.Profile{Rate: 1e9, Loss: 0.01, Queue: 12800}}, {1, 2, plain, plain}} {
		if got := run.Network.Links[i]; got != want {
			t.Errorf("link %d is %+v, want %+v", i, got, want)
		}
	}
	if l := run.Nodes.Network.Links[0]; l.WeightAB != 3 || l.WeightBA != 1 {
		t.Errorf("weights are %+v", l)
	}
	if !strings.Contains(strings.Join(e.Notes, " "), "links.delay does not apply to the 1 of 2") {
		t.Errorf("notes are %q", e.Notes)
	}
}

func TestTheSlowestRatesAreRaisedWithANote(t *testing.T) {
	e, err := planOnTopology(t, "links: [{a: a, b: b, rate: 600bit}]")
	if err != nil {
		t.Fatal(err)
	}
	if rate := e.Cases[0].point.network().Links[0].BA.Rate; rate != 1000 || !strings.Contains(strings.Join(e.Notes, " "), "raised to 1kbit") {
		t.Errorf("rate %d, notes %q", rate, e.Notes)
	}
}

func TestLinksThatCannotCarryAChunkAreRefused(t *testing.T) {
	for _, property := range []string{"loss: 100%", "queue: 100B", "delay: 11s"} {
		if _, err := planOnTopology(t, "links: [{a: a, b: b, ba: {"+property+"}}]"); err == nil || !strings.Contains(err.Error(), "between a and b") {
			t.Errorf("%s: got %v", property, err)
		}
	}
}
