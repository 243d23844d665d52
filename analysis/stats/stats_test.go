package stats

import (
	"math"
	"testing"
)

func TestMarginsMatchTablesOfT(t *testing.T) {
	for _, c := range []struct {
		values       []float64
		mean, margin float64
	}{
		{[]float64{1, 3}, 2, 12.7062},
		{[]float64{1, 2, 3}, 2, 4.30265 / math.Sqrt(3)},
		{[]float64{2, 4, 4, 4, 5, 5, 7, 9}, 5, 2.36462 * math.Sqrt(32.0/7/8)},
		{[]float64{5, 5, 5}, 5, 0},
	} {
		e := Mean(c.values)
		if e.Mean != c.mean || !(math.Abs(*e.Margin-c.margin) < 1e-4) {
			t.Errorf("%v: got %v ± %v, want %v ± %v", c.values, e.Mean, *e.Margin, c.mean, c.margin)
		}
	}
}

func TestTooFewValuesGiveNoEvidence(t *testing.T) {
	if e := Mean(nil); e != nil || e.ExcludesZero() {
		t.Errorf("no values gave %+v", e)
	}
	if e := Mean([]float64{7}); e.Mean != 7 || e.Margin != nil || e.ExcludesZero() {
		t.Errorf("one value gave %+v", e)
	}
}
