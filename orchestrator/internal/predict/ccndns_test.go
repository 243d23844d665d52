package predict

import (
	"math"
	"testing"

	"ndnlab/analysis/results"
)

// The ends of a line of six ask for each other's files, so three routers cache for each direction.
// Every store has room for a tenth of its 1,000 chunks, and Eq. 7 gives 1/3 + 3/300.
func TestCCndnSSumsTheRoutersThatCacheForARoute(t *testing.T) {
	const perRouter = 0.1 * (1.0/3 + 0.01)
	for entry, routers := range map[string]float64{
		"ccndns":                     3,
		"{ccndns: {model_sum: all}}": 6,
	} {
		c := cases(t, "topology=line:6", "producers=[r1, r6]",
			"consumers=[{routers: [r1], producers: [r6]}, {routers: [r6], producers: [r1]}]",
			"workload.catalogue=per-producer", "workload.zipf.alpha=0", "workload.zipf.contents=10", "workload.files.mean_chunks=300",
			"cache.size=100", "schemes=["+entry+"]")[0]
		got := forecast(t, c).Models[0]
		if want := routers * perRouter; got.Model != results.CCndnSModel || math.Abs(got.Value-want) > 1e-6 {
			t.Errorf("%s: got %+v, want a hit ratio of %.4f", entry, got, want)
		}
	}
}
