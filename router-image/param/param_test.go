package param

import (
	"testing"
	"time"
)

var specs = []Spec{
	Int("n", 3, 1, 10, ""), Float("p", 0.5, 0, 1, ""), Bool("on", true, ""),
	Duration("every", 0, time.Millisecond, time.Hour, "").OrAuto(),
}

func TestValuesAndDefaults(t *testing.T) {
	v, err := Check(specs, Choice{"x", map[string]string{"n": "10", "on": "false"}})
	if err != nil || v.Int("n") != 10 || v.Float("p") != 0.5 || v.Bool("on") || !v.IsAuto("every") {
		t.Errorf("got %+v, %v", v, err)
	}
}

func TestBadValuesNameWhatIsAllowed(t *testing.T) {
	for _, c := range [][3]string{
		{"n", "11", `x: n is "11" but must be a whole number from 1 to 10`},
		{"n", "1.5", `x: n is "1.5" but must be a whole number from 1 to 10`},
		{"p", "NaN", `x: p is "NaN" but must be a number from 0 to 1`},
		{"p", "auto", `x: p is "auto" but must be a number from 0 to 1`},
		{"on", "1", `x: on is "1" but must be one of true, false`},
		{"every", "5", `x: every is "5" but must be a duration from 1ms to 1h0m0s, or auto`},
		{"m", "1", `x has no parameter "m"; it takes n, p, on, every`},
	} {
		if _, err := Check(specs, Choice{"x", map[string]string{c[0]: c[1]}}); err == nil || err.Error() != c[2] {
			t.Errorf("%s=%s: got %v, want %s", c[0], c[1], err, c[2])
		}
	}
}
