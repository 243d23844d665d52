package workload

import (
	"math"
	"math/bits"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"ndnlab/router-image/seeded"
)

// fits fails if a chi-square test rejects the weights at the 0.01% level.
func fits(t *testing.T, name any, counts, weights []float64) {
	t.Helper()
	var draws, total float64
	for i := range counts {
		draws, total = draws+counts[i], total+weights[i]
	}
	expected := make([]float64, len(weights))
	for i, w := range weights {
		expected[i] = w / total * draws
	}
	chi := stat.ChiSquare(counts, expected)
	if p := (distuv.ChiSquared{K: float64(len(counts) - 1)}).Survival(chi); !(p > 1e-4) {
		t.Errorf("%+v: chi-square %.1f over %d classes, p = %g", name, chi, len(counts), p)
	}
}

func TestZipfFitsItsClosedForm(t *testing.T) {
	for _, z := range []Zipf{
		{0, 0, 50}, {0.8, 0, 1000}, {1, 0, 200}, {1 + 1e-12, 0, 200}, {1.5, 0, 100}, {4, 0, 8},
		{0.8, 5, 500}, {2.5, 50, 300}, {6, 2, 8}, {1, 1e9, 20}, {0.5, 0, 2},
	} {
		counts, weights := make([]float64, z.Contents), make([]float64, z.Contents)
		for i := range weights {
			weights[i] = math.Pow(float64(i+1)+z.Q, -z.Alpha)
		}
		next := z.Items(seeded.Stream(1, "test", 0))
		for range 400_000 {
			counts[next()-1]++
		}
		fits(t, z, counts, weights)
	}
}

func TestZipfOverAHugeCatalogue(t *testing.T) {
	z := Zipf{Alpha: 0.8, Q: 3, Contents: 10_000_000}
	counts, weights := make([]float64, 24), make([]float64, 24) // by power of two
	for k := uint32(1); k <= z.Contents; k++ {
		weights[bits.Len32(k)-1] += math.Exp(-z.Alpha * math.Log(float64(k)+z.Q))
	}
	next := z.Items(seeded.Stream(1, "test", 0))
	for range 400_000 {
		counts[bits.Len32(next())-1]++
	}
	fits(t, z, counts, weights)
}

func TestZipfStaysInRangeAtExtremes(t *testing.T) {
	for _, z := range []Zipf{{0, 0, 1}, {3, 0, 1}, {1e300, 0, 9}, {60, 0, math.MaxUint32}, {0, 1e9, math.MaxUint32}, {1e9, 1e9, 99}} {
		next := z.Items(seeded.Stream(1, "test", 0))
		for range 10_000 {
			if k := next(); k < 1 || k > z.Contents {
				t.Fatalf("%+v gave rank %d", z, k)
			}
		}
	}
}

func sample() Spec {
	return Spec{Source: Zipf{0.8, 0, 5000}, Warmup: 1000, Measured: 49_000, Rate: 500, Arrivals: Poisson,
		Groups: []Group{{Routers: []int{0, 1, 2, 3}, Weights: []float64{1, 1, 1, 1}, Share: 1, Targets: []int{0, 1, 2}}}, Producers: []float64{1, 1, 1}}
}

func TestRateAndArrivalsChangeOnlyTheTimes(t *testing.T) {
	other := sample()
	other.Rate, other.Arrivals = 2000, Serial
	poisson, serial := slices.Collect(sample().Requests(7)), slices.Collect(other.Requests(7))
	for i, r := range poisson {
		if r.At = time.Duration(i) * 500 * time.Microsecond; r != serial[i] || r.Measured != (i >= 1000) {
			t.Fatalf("request %d is %+v, want %+v", i, serial[i], r)
		}
	}
	if slices.Equal(poisson, slices.Collect(sample().Requests(8))) {
		t.Error("two seeds gave the same requests")
	}
}

func TestTimesConsumersAndProducersAreEven(t *testing.T) {
	gaps, consumers, producers := make([]float64, 10), make([]float64, 4), make([]float64, 3)
	owner := map[uint32]uint16{}
	var last time.Duration
	for r := range sample().Requests(1) {
		gaps[int(-10*math.Expm1(-500*(r.At-last).Seconds()))]++ // deciles of the exponential
		last = r.At
		consumers[r.Router]++
		if p, seen := owner[r.Item]; !seen {
			owner[r.Item] = r.Producer
			producers[r.Producer]++
		} else if p != r.Producer {
			t.Fatalf("content %d has producers %d and %d", r.Item, p, r.Producer)
		}
	}
	for name, counts := range map[string][]float64{"gaps": gaps, "consumers": consumers, "producers": producers} {
		fits(t, name, counts, slices.Repeat([]float64{1}, len(counts)))
	}
}

func BenchmarkRequests(b *testing.B) {
	s := sample()
	s.Source, s.Measured = Zipf{0.8, 0, 10_000_000}, b.N
	for r := range s.Requests(1) {
		_ = r
	}
}
