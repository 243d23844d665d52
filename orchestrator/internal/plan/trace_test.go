package plan

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/internal/scenario"
)

func planTrace(t *testing.T, text string, sets ...string) (*Experiment, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	var settings []scenario.Setting
	for _, set := range append(sets, "topology=line:4", "schemes=lce", "workload.arrivals=trace", "workload.trace="+path) {
		key, value, _ := strings.Cut(set, "=")
		settings = append(settings, scenario.Setting{Key: key, Value: value})
	}
	s, err := scenario.FromFlags(settings)
	if err != nil {
		t.Fatal(err)
	}
	return New(t.Context(), s)
}

func TestTraceGivesTimesAndClients(t *testing.T) {
	text := "time,client,key\n"
	for i := range 200 { // 2 a second
		text += fmt.Sprintf("%d,c%d,%d\n", 1000+i/2, i%20, i)
	}
	for set, rate := range map[string]float64{"seeds=1": 2, "workload.speed=10": 20, "workload.rate=400": 400} {
		e, err := planTrace(t, text, set)
		if err != nil {
			t.Fatal(err)
		}
		run, err := e.Cases[0].Run()
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(run.Nodes.ConsumerRate-rate/4) > 1e-9 || math.Abs(run.Workload.Duration.Seconds()-200/rate) > 1e-6 {
			t.Errorf("%s: %g requests a second per consumer, for %s", set, run.Nodes.ConsumerRate, run.Workload.Duration)
		}
		homes, used := map[uint32]int{}, map[int]bool{}
		for r := range run.Workload.Requests {
			if home, known := homes[r.Item%20]; known && home != r.Router {
				t.Fatalf("client %d moved", r.Item%20)
			}
			homes[r.Item%20], used[r.Router] = r.Router, true
			if want := time.Duration(float64(r.Item) / rate * 1e9); (r.At - want).Abs() > time.Microsecond {
				t.Fatalf("%s: request %d is at %s, not %s", set, r.Item, r.At, want)
			}
		}
		if len(used) < 3 {
			t.Errorf("20 clients share %d routers", len(used))
		}
	}
}

func TestTraceArrivalsNeedTimesInOrder(t *testing.T) {
	for text, want := range map[string]string{"1 2 3": "needs timestamps", "time,key\n30,a\n20,b\n10,c": "--order"} {
		if _, err := planTrace(t, text, "workload.order=file"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
