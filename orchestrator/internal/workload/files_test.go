package workload

import (
	"math"
	"slices"
	"testing"
	"time"

	"ndnlab/router-image/app"
)

func withFiles(alpha float64, contents uint32) Spec {
	s := sample()
	s.Source, s.Measured, s.Files = Zipf{alpha, 0, contents}, 299_000, Files{MeanChunks: 10, Concurrent: 50}
	return s
}

func TestDownloadsAskInOrderAtOnePaceForGeometricFiles(t *testing.T) {
	s, catalog := withFiles(0, math.MaxUint32), app.Catalog{MeanChunks: 10, Seed: 3}
	open := map[uint32]Request{}
	sizes, weights := make([]float64, 30), make([]float64, 30)
	var requests, underWay int
	var now time.Duration
	for r := range s.Requests(3) {
		want, seen := open[r.Download]
		want.Chunk++
		if late := r.At - want.At - 100*time.Millisecond; r.At < now || !seen && r.Chunk != 0 || seen && late.Abs() > time.Microsecond {
			t.Fatalf("%+v at %s, expected %+v", r, now, want)
		}
		want.FirstHalf = requests >= s.Warmup && requests < s.Warmup+s.Measured/2
		if want.At, want.Measured = r.At, requests >= s.Warmup; seen && r != want {
			t.Fatalf("got %+v, want %+v", r, want)
		}
		if now, open[r.Download] = r.At, r; r.Chunk+1 == catalog.Chunks(r.Producer, r.Item) {
			delete(open, r.Download)
			sizes[min(r.Chunk, 29)]++
		}
		requests, underWay = requests+1, underWay+len(open)
	}
	for k := range weights {
		weights[k] = 0.1 * math.Pow(0.9, float64(k))
	}
	weights[29] *= 10 // the tail
	fits(t, "sizes", sizes, weights)
	// A download is open for one gap fewer than it has chunks.
	if mean := float64(underWay) / float64(requests); requests != 300_000 || math.Abs(mean-45) > 2 {
		t.Errorf("%d requests, %.1f downloads under way", requests, mean)
	}
}

func TestRateHoldsWhateverThePopularFilesWeigh(t *testing.T) {
	s := withFiles(2.5, 500)
	for seed := range uint64(5) {
		var end time.Duration
		for r := range s.Requests(seed) {
			end = r.At
		}
		if ratio := end.Seconds() / s.Duration().Seconds(); math.Abs(ratio-1) > 0.04 {
			t.Errorf("seed %d took %.3f of the planned time", seed, ratio)
		}
	}
}

func TestLoadIsThereFromTheStart(t *testing.T) {
	s := withFiles(0, 1e6)
	s.Files, s.Measured = Files{MeanChunks: 100, Concurrent: 2000}, 9000 // a twentieth of one download's time
	if end := slices.Collect(s.Requests(1))[9999].At; math.Abs(end.Seconds()-20) > 0.5 {
		t.Errorf("10,000 requests at 500 a second took %s", end)
	}
}

func TestRateOnlyScalesTheTimeOfDownloads(t *testing.T) {
	s := withFiles(1, 500)
	s.Measured = 5000
	slow := slices.Collect(s.Requests(1))
	s.Rate *= 2
	for i, r := range slices.Collect(s.Requests(1)) {
		want := slow[i]
		if want.At /= 2; r != want {
			t.Fatalf("request %d is %+v, want %+v", i, r, want)
		}
	}
}

func TestGroupsKeepTheirSharesWeightsAndTargets(t *testing.T) {
	s := sample()
	s.OwnCatalogues, s.Producers = true, []float64{1, 3, 5}
	s.Groups = []Group{
		{Routers: []int{0, 1}, Weights: []float64{2, 1}, Share: 3, Targets: []int{0, 1}},
		{Routers: []int{1}, Weights: []float64{1}, Share: 1, Targets: []int{2}},
	}
	counts, plain := make([]float64, 6), slices.Collect(sample().Requests(1))
	for i, r := range slices.Collect(s.Requests(1)) {
		if counts[3*r.Router+int(r.Producer)]++; r.Item != plain[i].Item || r.At != plain[i].At {
			t.Fatalf("groups changed request %d from %+v to %+v", i, plain[i], r)
		}
	}
	want := []float64{2, 6, 0, 1, 3, 4} // sixteenths, by router and producer
	for i, w := range want {
		if got := s.RatesTo(i%3, 2)[i/3]; math.Abs(got-s.Rate*w/16) > 1e-9 || w == 0 && counts[i] > 0 {
			t.Errorf("router %d to producer %d: rate %g, %g requests", i/3, i%3, got, counts[i])
		}
	}
	fits(t, "groups", slices.Delete(counts, 2, 3), slices.Delete(want, 2, 3))
}

func TestProducersOwnTheirShareOfOneCatalogue(t *testing.T) {
	s := sample()
	s.Source, s.Producers = Zipf{0, 0, math.MaxUint32}, []float64{1, 3, 6}
	counts := make([]float64, 3)
	for r := range s.Requests(1) {
		counts[r.Producer]++
	}
	fits(t, "owners", counts, s.Producers)
}
