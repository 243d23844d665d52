package sizing

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"ndnlab/analysis/results"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
)

func TestApportionKeepsTheBudgetAndEachQuota(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weight := rapid.OneOf(rapid.Just(0.0), rapid.Float64Range(0, 1e300), rapid.Float64Range(0, 3))
		weights := rapid.SliceOfN(weight, 1, 30).Draw(t, "weights")
		budget := rapid.IntRange(0, 1e12).Draw(t, "budget")
		sizes, total, sum := Apportion(budget, weights), floats.Sum(weights), 0
		for i, size := range sizes {
			share := weights[i] / total
			if total == 0 {
				share = 1 / float64(len(weights))
			}
			if sum += size; math.Abs(float64(size)-share*float64(budget)) > 1.01 || share == 0 && size != 0 {
				t.Fatalf("part %d of %v is off its quota", i, sizes)
			}
		}
		if sum != budget {
			t.Fatalf("%v sums to %d", sizes, sum)
		}
	})
}

func TestClosedForms(t *testing.T) {
	line := [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 4}}
	star := [][2]int{{0, 1}, {0, 2}, {0, 3}, {0, 4}}
	grid := [][2]int{{0, 1}, {1, 2}, {3, 4}, {4, 5}, {6, 7}, {7, 8}, {0, 3}, {3, 6}, {1, 4}, {4, 7}, {2, 5}, {5, 8}}
	type example struct {
		method, routers string
		links           [][2]int
		producers, want []int
	}
	examples := []example{
		{"uniform", "", line, []int{0}, []int{3, 3, 2, 2, 2}},
		{"degree", "", line, []int{0}, []int{1, 2, 2, 2, 1}},
		{"degree", "", grid, []int{0}, []int{2, 3, 2, 3, 4, 3, 2, 3, 2}},
		{"closeness", "", line, []int{0}, []int{21, 30, 35, 30, 21}},                 // sums 10, 7, 6
		{"closeness", "", star, []int{0}, []int{7, 4, 4, 4, 4}},                      // sums 4, 7
		{"closeness", "", grid, []int{0}, []int{10, 12, 10, 12, 15, 12, 10, 12, 10}}, // sums 18, 15, 12
		{"betweenness", "", line, []int{0}, []int{0, 30, 40, 30, 0}},                 // i(n-1-i)
		{"betweenness", "", star, []int{0}, []int{50, 0, 0, 0, 0}},
		{"betweenness", "", grid, []int{0}, []int{4, 15, 4, 15, 32, 15, 4, 15, 4}},
		{"betweenness", "", line[:1], []int{0}, []int{3, 2}}, // all weights are 0
		{"repo-closeness", "", line, []int{0}, []int{60, 30, 20, 15, 12}},
		{"repo-closeness", "", line, []int{0, 4}, []int{6, 3, 2, 3, 6}},
		{"repo-closeness", "", line[:1], []int{0}, []int{2, 1, 0}}, // the third is cut off
		{"black-white", "", line, []int{4}, []int{0, 0, 4, 3, 3}},
		{"black-white", "2", line, []int{0, 4}, []int{5, 0, 0, 0, 5}},
		{"black-white", "9", star, []int{1}, []int{2, 2, 2, 2, 2}},
	}
	for _, name := range Registry.Names() {
		examples = append(examples, example{name, "", nil, []int{0}, []int{7}})
	}
	for _, e := range examples {
		spec, budget := netmap.Spec{Routers: make([]netmap.Router, len(e.want)), Producers: e.producers}, 0
		for _, l := range e.links {
			spec.Links = append(spec.Links, netmap.Link{A: l[0], B: l[1], WeightAB: 1, WeightBA: 1})
		}
		for _, size := range e.want {
			budget += size
		}
		m, err := netmap.New(spec)
		if err != nil {
			t.Fatal(err)
		}
		choice := param.Choice{Name: e.method}
		if e.routers != "" {
			choice.Params = map[string]string{"routers": e.routers}
		}
		method, params, err := Registry.Resolve(choice)
		if err != nil {
			t.Fatal(err)
		}
		if got := method.Sizes(m, budget, params); !slices.Equal(got, e.want) {
			t.Errorf("%+v: got %v", e, got)
		}
	}
}

// The features are Table 2 of Mehran and Movahhedinia. The expected values are NumPy's.
func TestTable2(t *testing.T) {
	fit, err := fuse([]results.Features{
		{0.62963791, 0.57540494, 0.56401801}, {0.24072418, 0.06403307, 0.33221026}, {1, 0.61991863, 0.96397991},
		{0.06481895, 0, 0.96397991}, {0.31481895, 0.51107432, 0.58686915}, {0.83331471, 0.00547495, 0},
		{0.87963791, 0.81142273, 0.68312906}, {0, 0.17876889, 0.59078904}, {0.25, 0.28850586, 0},
		{0.78704738, 0.81981368, 0}, {0.75, 0.99840404, 0.35154242},
	}, 143_000)
	if err != nil {
		t.Fatal(err)
	}
	if !floats.EqualApprox(fit.Loadings[:], []float64{0.5361, 0.5301, -0.0661}, 5e-5) {
		t.Errorf("loadings %v", fit.Loadings)
	}
	// The table's columns peak at 1, 0.998 and 0.964, and NumPy took them as they are.
	var asPrinted, rescaled []float64
	for _, r := range fit.Routers {
		asPrinted, rescaled = append(asPrinted, floats.Dot(r.Features[:], fit.Loadings[:])), append(rescaled, r.Score)
	}
	floats.Scale(1/floats.Sum(asPrinted), asPrinted)
	floats.Scale(1/floats.Sum(rescaled), rescaled)
	want := []float64{0.1135, 0.0264, 0.1502, -0.0054, 0.0752, 0.0843, 0.1606, 0.0104, 0.0538, 0.1606, 0.1703}
	if !floats.EqualApprox(asPrinted, want, 5e-5) || !floats.EqualApprox(rescaled, want, 1e-3) {
		t.Errorf("shares %.4f as printed, %.4f rescaled", asPrinted, rescaled)
	}
	t.Logf("largest effect of rescaling: %.5f", floats.Distance(asPrinted, rescaled, math.Inf(1)))
	// The scenarios in scenarios/papers/ewma-pca have these sizes written out.
	sizes := []int{16137, 3745, 21337, 0, 10676, 12006, 22843, 1452, 7669, 22889, 24246}
	if !slices.EqualFunc(fit.Routers, sizes, func(r results.RouterFit, size int) bool { return r.Size == size }) {
		t.Errorf("got %+v, want the sizes %v", fit.Routers, sizes)
	}
	if r := fit.Routers[3]; r.Weight != 0 || r.Size != 0 {
		t.Errorf("the router with a negative score got %+v", r)
	}
}

func TestDegenerateFeatures(t *testing.T) {
	for name, e := range map[string]struct {
		features []results.Features
		loadings results.Features
		sizes    []int
	}{
		"one router":   {[]results.Features{{0, 1, 2}}, results.Features{}, []int{12}},
		"all constant": {[]results.Features{{1, 0, 2}, {1, 0, 2}}, results.Features{}, []int{6, 6}},
		"one varies":   {[]results.Features{{1, 0, 2}, {1, 1, 2}, {1, 2, 2}}, results.Features{0, 1, 0}, []int{0, 4, 8}},
		"opposed":      {[]results.Features{{0, 1, 0}, {1, 0, 0}}, results.Features{0.5, -0.5, 0}, []int{0, 12}},
		"uncorrelated": {[]results.Features{{0, 0, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}}, results.Features{0.5, 0.5, 0}, []int{0, 3, 3, 6}},
	} {
		fit, err := fuse(e.features, 12)
		sized := slices.EqualFunc(fit.Routers, e.sizes, func(r results.RouterFit, size int) bool { return r.Size == size })
		if err != nil || !sized || !floats.EqualApprox(fit.Loadings[:], e.loadings[:], 1e-9) {
			t.Errorf("%s: got %+v, %v", name, fit, err)
		}
	}
}

func TestAnyFeaturesGiveWeightsThatSumToOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.OneOf(rapid.SampledFrom([]float64{0, 1, 5e-324}), rapid.Float64Range(0, 1e9))
		features := make([]results.Features, rapid.IntRange(1, 8).Draw(t, "routers"))
		for i := range features {
			features[i] = results.Features(rapid.SliceOfN(value, 3, 3).Draw(t, "features"))
		}
		fit, err := fuse(features, 1001)
		weights, sizes := 0.0, 0
		for _, r := range fit.Routers {
			weights, sizes = weights+r.Weight, sizes+r.Size
		}
		if err != nil || sizes != 1001 || math.Abs(weights-1) > 1e-9 || floats.HasNaN(fit.Loadings[:]) {
			t.Fatalf("got %+v, %v", fit, err)
		}
	})
}

func TestTheIntervalScalesWithTheRate(t *testing.T) {
	method, params, _ := Registry.Resolve(param.Choice{Name: "ewma-pca"})
	for rate, want := range map[float64]time.Duration{20: 10 * time.Millisecond, 1: 200 * time.Millisecond, 1e5: time.Millisecond} {
		if got := method.Profile(params, rate).Sampling.Every; got != want {
			t.Errorf("%v at %g requests a second", got, rate)
		}
	}
}
