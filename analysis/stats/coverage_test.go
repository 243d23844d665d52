package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func sample(random *rand.Rand, n int) *Estimate {
	values := make([]float64, n)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	return Mean(values)
}

func TestIntervalsCoverTheTrueMean(t *testing.T) {
	const trials = 4000
	random := rand.New(rand.NewPCG(1, 1))
	for _, seeds := range []int{2, 3, 10, 30} {
		covered := 0.0
		for range trials {
			if e := sample(random, seeds); math.Abs(e.Mean) <= *e.Margin {
				covered++
			}
		}
		t.Logf("%d seeds: %.4f", seeds, covered/trials)
		if math.Abs(covered/trials-0.95) > 0.011 { // three standard errors
			t.Errorf("%d seeds: coverage %.4f", seeds, covered/trials)
		}
	}
}

func TestManyEqualSchemesRarelyDiffer(t *testing.T) {
	const trials = 1000
	random := rand.New(rand.NewPCG(2, 2))
	claims := 0.0
	for range trials {
		var family []*Estimate
		for range 11 {
			family = append(family, sample(random, 5))
		}
		if slices.Contains(Clear(family), true) {
			claims++
		}
	}
	if rate := claims / trials; rate < 0.03 || rate > 0.07 { // unadjusted, it is 0.43
		t.Errorf("false claims in %.3f of the families", rate)
	}
}

func TestHolmStepsDown(t *testing.T) {
	// With 9 degrees of freedom, t = 2.262, 2.398, 2.821 and 3.250 give p = .05, .04, .02 and .01.
	at := func(t float64) *Estimate { return &Estimate{N: 10, Mean: t, Margin: new(2.262)} }
	if got := Clear([]*Estimate{at(2.398), at(-3.250), at(2.821)}); slices.Contains(got, false) {
		t.Error(got)
	}
	if got := Clear([]*Estimate{at(2.398), at(-3.250), nil}); !slices.Equal(got, []bool{false, true, false}) {
		t.Error(got)
	}
}

func TestDrift(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for name, c := range map[string]struct {
		ratio       func(step int) float64
		least, most int // alarms in 200
	}{
		"steady":     {func(int) float64 { return 0.3 }, 0, 1},
		"bursty":     {func(int) float64 { return 0.3 + 0.1*random.NormFloat64() }, 0, 4},
		"cold start": {func(step int) float64 { return 0.3 * min(1, float64(step)/30) }, 198, 200},
		"falling":    {func(step int) float64 { return 0.4 - 0.0015*float64(step) }, 198, 200},
	} {
		alarms := 0
		for range 200 {
			totals := []Tally{{}}
			for step := range 100 {
				total, p := totals[step], c.ratio(step)
				for range 100 {
					if total.Trials++; random.Float64() < p {
						total.Successes++
					}
				}
				totals = append(totals, total)
			}
			if NewDrift(totals).Matters() {
				alarms++
			}
		}
		if alarms < c.least || alarms > c.most {
			t.Errorf("%s: %d alarms", name, alarms)
		}
	}
	if NewDrift(nil) != nil || NewDrift(make([]Tally, 50)) != nil || NewDrift([]Tally{{}, {100, 0}, {200, 100}}) != nil {
		t.Error("too few samples gave a drift")
	}
}
