package stats

import (
	"math"
	"math/rand/v2"
	"testing"
)

// drawn makes running totals of 256,000 trials, whose chance depends on the share of the series that has passed.
func drawn(random *rand.Rand, chance func(share float64) float64) (totals []Tally) {
	const steps, each = 100, 2560
	var total Tally
	for step := range steps {
		p := chance((float64(step) + 0.5) / steps)
		total.Trials += each
		total.Successes += each*p + math.Sqrt(each*p*(1-p))*random.NormFloat64()
		totals = append(totals, total)
	}
	return totals
}

func TestSettling(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	stepAt := func(at float64) func(float64) float64 {
		return func(share float64) float64 { return 0.3 * min(1, math.Floor(share/at)) }
	}
	for name, c := range map[string]struct {
		chance  func(float64) float64
		share   float64
		settled bool
	}{
		"level from the start": {func(float64) float64 { return 0.3 }, 1.0 / 64, true},
		"begins at 5%":         {stepAt(0.05), 1.0 / 16, true},
		"begins at 20%":        {stepAt(0.2), 1.0 / 4, true},
		"begins at 40%":        {stepAt(0.4), 0.5, false},
		"falls at first":       {func(share float64) float64 { return 0.6 - stepAt(0.1)(share) }, 1.0 / 8, true},
		"creeps up":            {func(share float64) float64 { return 0.3 + 0.02*math.Log(share) }, 0.5, false},
		"low and rising":       {func(share float64) float64 { return 0.004 * share }, 0.5, false},
		"too noisy to tell":    {func(float64) float64 { return 0.3 + 0.3*(random.Float64()-0.5) }, 0.5, false},
	} {
		right := 0
		for range 100 {
			if share, settled := Settling(drawn(random, c.chance)); share == c.share && settled == c.settled {
				right++
			}
		}
		if right < 88 {
			t.Errorf("%s: right in %d of 100", name, right)
		}
	}
}

func TestIntervalsHoldWhateverTheRuleForStopping(t *testing.T) {
	const trials = 4000
	random := rand.New(rand.NewPCG(6, 6))
	looks := []int{5, 10, 20, 30}
	misled := map[int]int{} // by the looks allowed for
	for range trials {
		values := make([]float64, 30)
		for i := range values {
			values[i] = random.NormFloat64()
		}
		for _, allowed := range []int{1, len(looks)} {
			for _, n := range looks { // the worst rule: stop as soon as it looks like a difference
				e := MeanAfter(allowed, values[:n])
				if e.ExcludesZero() != Clear([]*Estimate{e})[0] {
					t.Fatalf("the interval and the test disagree on %+v", e)
				}
				if e.ExcludesZero() {
					misled[allowed]++
					break
				}
			}
		}
	}
	if misled[len(looks)] > trials/20 || misled[1] < trials/10 {
		t.Errorf("misled in %d of %d trials, and in %d without the allowance", misled[len(looks)], trials, misled[1])
	}
}
