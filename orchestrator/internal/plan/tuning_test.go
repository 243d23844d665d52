package plan_test

import (
	"slices"
	"testing"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/plan"
)

func trialsOf(t *testing.T, text string) (*plan.Experiment, plan.Trials) {
	t.Helper()
	e, err := load(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return e, e.Trials()[0]
}

func TestTrialsTakeNoSeedOfTheComparison(t *testing.T) {
	const tuned = "topology: line:2\nschemes: [{lce: {tune: {policy: [lru, lfu]}}}]\n"
	_, usual := trialsOf(t, tuned+"seeds: 10000\ntuning: {seeds: 2}")
	if len(usual.Seeds) != 2 || slices.Min(usual.Seeds) <= 10000 {
		t.Fatalf("the trials have the seeds %v", usual.Seeds)
	}
	e, other := trialsOf(t, tuned+"seeds: [1099511627777]")
	if taken := e.Cases[0].Seed; taken != usual.Seeds[0] || len(other.Seeds) != 3 || slices.Contains(other.Seeds, taken) {
		t.Errorf("the comparison has seed %d, and the trials %v", taken, other.Seeds)
	}
}

func TestEveryCandidateGetsAPilot(t *testing.T) {
	e, _ := trialsOf(t, "topology: line:2\nworkload: {warmup: auto}\nschemes: [lce, {comon: {tune: {period: [1s, 100s]}}}]")
	pilots := e.Pilots()[0].Entries
	if len(pilots) != 3 || pilots[2].Needs <= pilots[1].Needs {
		t.Errorf("the pilots are %+v", pilots)
	}
}

func TestEachPointAndEntryGetsItsOwnChoice(t *testing.T) {
	e, _ := trialsOf(t, `
topology: line:2
schemes: [{lce: {tune: {policy: [lru, lfu]}}}, none, {lcd: {tune: {policy: [fifo, arc]}}}]
sweep: {cache.size: [1, 2]}`)
	var tunings []results.Tuning
	for i, trials := range e.Trials() {
		k := []int{0, 1, 1, 0}[i]
		if run, err := trials.Runs[k][0].Run(); err != nil || run.Nodes.Caching[0].Policy.Name != trials.Candidates[k].Policy {
			t.Fatalf("the trial of %s does not run %s: %v", trials.Scheme, trials.Candidates[k].Settings, err)
		}
		trials.Chosen = trials.Candidates[k].Settings
		tunings = append(tunings, trials.Tuning)
	}
	tuned, err := e.WithTunings(t.Context(), tunings)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, c := range tuned.Cases {
		got = append(got, c.Policy)
	}
	if want := []string{"lru", "lfu", "lru", "lru", "arc", "fifo"}; !slices.Equal(got, want) || tuned.Trials() != nil {
		t.Errorf("got %v, want %v", got, want)
	}
}
