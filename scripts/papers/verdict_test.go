package main

import "testing"

func TestVerdicts(t *testing.T) {
	around := func(mean, spread float64) sample { return sample{"1": mean - spread, "2": mean, "3": mean + spread} }
	for i, c := range []struct{ got, want finding }{
		{effect(around(25, 1), "%", 0, 30, 30), finding{"25.0 ± 2.5%", holds}},
		{effect(around(23, 1), "%", 0, 30, 30), finding{"23.0 ± 2.5%", inDirection}},
		{effect(around(37, 1), "%", 0, 30, 30), finding{"37.0 ± 2.5%", inDirection}},
		{effect(around(30, 20), "%", 0, 30, 30), finding{"30 ± 50%", fails}},
		{effect(around(0.9, 0), "×", 1, 2, 3), finding{"0.9000 ± 0.0000×", fails}},
		{positive(around(3, 1), ""), finding{"3.0 ± 2.5", holds}},
		{level(around(3.5, 0), "", 4), finding{"3.500 ± 0.000", fails}},
		{within(around(-3, 0), "", 2), finding{"-3.000 ± 0.000", fails}},
	} {
		if c.got != c.want {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
}
