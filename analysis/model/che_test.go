package model

import (
	"math"
	"testing"
)

func TestChe(t *testing.T) {
	zipf, uniform := Zipf(1000, 0.8, 0), Zipf(200, 0, 0)
	for _, c := range []struct {
		name       string
		popularity Popularity
		size       int
		occupancy  Occupancy
		want       float64
	}{
		{"LRU", zipf, 50, LRU, 0.2616},
		{"FIFO", zipf, 50, FIFO, 0.2267},
		{"admission at 0.1", zipf, 50, AdmittingLRU(0.1), 0.3324},
		{"admission of all", zipf, 50, AdmittingLRU(1), 0.2616},
		{"admission of none", zipf, 50, AdmittingLRU(0), 0},
		{"uniform", uniform, 50, LRU, 0.25},
		{"no cache", zipf, 0, LRU, 0},
		{"everything fits", zipf, 1000, FIFO, 1},
	} {
		if got, _ := Che(c.popularity, c.size, c.occupancy); !(math.Abs(got-c.want) < 5e-5) {
			t.Errorf("%s: hit ratio %v, want %v", c.name, got, c.want)
		}
	}
	if _, time := Che(zipf, 50, LRU); !(math.Abs(time-59.689) < 5e-4) {
		t.Errorf("characteristic time %v, want 59.689", time)
	}
}
