package main

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

// around has the interval mean ± 2.484 × spread.
func around(mean, spread float64) sample {
	return sample{"1": mean - spread, "2": mean, "3": mean + spread}
}

func TestVerdicts(t *testing.T) {
	for name, c := range map[string]struct{ got, want finding }{
		"near the gain":           {effect(around(25, 1), "%", 0, 30, 30), finding{"25.0 ± 2.5%", reproduced}},
		"a smaller gain":          {effect(around(23, 1), "%", 0, 30, 30), finding{"23.0 ± 2.5%", inDirection}},
		"a larger gain":           {effect(around(37, 1), "%", 0, 30, 30), finding{"37.0 ± 2.5%", inDirection}},
		"a hundredth of the gain": {effect(around(0.3, 0.01), "%", 0, 30, 30), finding{"0.300 ± 0.025%", notReproduced}},
		"too few seeds":           {effect(around(30, 20), "%", 0, 30, 30), finding{"30 ± 50%", inconclusive}},
		"a loss that may be luck": {effect(around(-5, 20), "%", 0, 30, 30), finding{"-5 ± 50%", inconclusive}},
		"a ratio below one":       {effect(around(0.9, 0), "×", 1, 2, 3), finding{"0.9000 ± 0.0000×", notReproduced}},
		"a ratio just above one":  {effect(around(1.05, 0), "×", 1, 2, 3), finding{"1.050 ± 0.000×", notReproduced}},
		"one seed":                {effect(sample{"1": 0}, "%", 0, 30, 30), finding{"0.000%", inconclusive}},
		"no figure":               {effect(around(math.NaN(), 0), "%", 0, 30, 30), finding{"NaN ± NaN%", inconclusive}},
		"ahead":                   {positive(around(3, 1), ""), finding{"3.0 ± 2.5", reproduced}},
		"perhaps ahead":           {positive(around(-1, 1), ""), finding{"-1.0 ± 2.5", inconclusive}},
		"behind":                  {positive(around(-3, 1), ""), finding{"-3.0 ± 2.5", notReproduced}},
		"at the level":            {level(around(3.7, 0.1), "", 4), finding{"3.70 ± 0.25", reproduced}},
		"near the level":          {level(around(3.5, 0.1), "", 4), finding{"3.50 ± 0.25", inconclusive}},
		"at the level by chance":  {level(around(4, 1), "", 4), finding{"4.0 ± 2.5", inconclusive}},
		"off the level":           {level(around(3.5, 0), "", 4), finding{"3.500 ± 0.000", notReproduced}},
		"not small":               {within(around(-3, 0), "", 2), finding{"-3.000 ± 0.000", notReproduced}},
		"cases that differ":       {whichever(finding{"a", reproduced}, finding{"b", notReproduced}), finding{"a; b", inconclusive}},
		"cases that all fail":     {whichever(finding{"a", notReproduced}, finding{"b", notReproduced}), finding{"a; b", notReproduced}},
		"found by its fit":        {level(around(4, 0), "", 4).fitted(), finding{"4.000 ± 0.000", inconclusive}},
		"every case":              {each(finding{"a", reproduced}, finding{"b", inconclusive}), finding{"a; b", inconclusive}},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestATrueClaimIsRarelyCalledNotReproduced(t *testing.T) {
	const trials = 2000
	random := rand.New(rand.NewPCG(1, 2))
	for _, noise := range []float64{1, 10, 30, 300} {
		wrong := 0
		for range trials {
			s := sample{}
			for seed := range 5 {
				s[strconv.Itoa(seed)] = 30 + noise*random.NormFloat64()
			}
			if weakest(effect(s, "", 0, 30, 30), level(s, "", 30), positive(s, "")).verdict == notReproduced {
				wrong++
			}
		}
		if wrong > trials*65/1000 { // 5%, and three standard errors
			t.Errorf("with noise %g, %d of %d true claims were not reproduced", noise, wrong, trials)
		}
	}
}

func TestAClaimGetsItsBestReading(t *testing.T) {
	for _, c := range []struct {
		open     string
		readings []verdict
		want     verdict
	}{
		{"", []verdict{notReproduced, notReproduced}, notReproduced},
		{"", []verdict{notReproduced, inconclusive}, inconclusive},
		{"", []verdict{notReproduced, inDirection, inconclusive}, inDirection},
		{"The map is not given.", []verdict{notReproduced}, inconclusive},
		{"The map is not given.", []verdict{reproduced}, reproduced},
	} {
		j := judged{claim: claim{open: c.open}}
		for _, v := range c.readings {
			j.findings = append(j.findings, finding{verdict: v})
		}
		if got := j.verdict(); got != c.want {
			t.Errorf("%q, %v: got %v, want %v", c.open, c.readings, got, c.want)
		}
	}
}
