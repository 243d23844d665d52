package comontest

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"ndnlab/analysis/metrics"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/app"
	"ndnlab/router-image/seeded"
)

var full = flag.Bool("full", false, "run the paper's workload in full, with all four popularity laws")

// cumulative returns the chance of each rank or a lower one.
func cumulative(contents int, alpha, q float64) []float64 {
	cdf, sum := make([]float64, contents), 0.0
	for i := range cdf {
		sum += math.Pow(float64(i+1)+q, -alpha)
		cdf[i] = sum
	}
	for i := range cdf {
		cdf[i] /= sum
	}
	return cdf
}

// replay runs 1,000 requests a second without keeping the packets, and returns the
// server hit ratio.
func replay(t testing.TB, l *simtest.Lab, ingress []int, cdf []float64, warmup, measured int) float64 {
	t.Helper()
	for i := range l.Config.Network.Routers {
		l.Config.Network.Routers[i].Consumer = slices.Contains(ingress, i)
	}
	l.Config.ConsumerRate, l.Config.LogRequests = 1000/float64(len(ingress)), false
	requests := func(yield func(plan.Request) bool) {
		random := seeded.Stream(1, "requests", 0)
		var at time.Duration
		for i := range warmup + measured {
			at += time.Duration(random.ExpFloat64() * float64(time.Millisecond))
			rank, _ := slices.BinarySearch(cdf, random.Float64())
			if !yield(plan.Request{Router: ingress[random.IntN(len(ingress))], Request: app.Request{
				At: at, Item: uint32(rank + 1), Download: uint32(i), Measured: i >= warmup,
				Producer: uint16(rank % len(l.Config.Network.Producers)),
			}}) {
				return
			}
		}
	}
	workload := plan.Workload{Requests: requests, Warmup: warmup, Measured: measured}
	logs, err := sim.Engine{}.Run(context.Background(), &plan.Run{Network: l.Network, Nodes: l.Config, Workload: workload}, nil)
	if err != nil {
		t.Fatal(err)
	}
	run := metrics.NewRun(logs)
	if reasons := run.Audit(warmup, measured); len(reasons) > 0 {
		t.Fatal(reasons)
	}
	return run.Values()["server_hit_ratio"].Number
}

func TestServerHitRatioNearsTheBound(t *testing.T) {
	laws, warmup, measured := [][2]float64{{0.8, 0}}, 100_000, 40_000
	if *full {
		laws, warmup, measured = [][2]float64{{0.8, 0}, {1.2, 0}, {1.5, 0}, {0.8, 5}}, 500_000, 500_000
	}
	random := seeded.Stream(1, "topology", 0)
	var links [][2]int
	for b := 1; b < 79; b++ {
		links = append(links, [2]int{random.IntN(b), b})
	}
	for len(links) < 147 {
		if link := [2]int{random.IntN(79), random.IntN(79)}; link[0] < link[1] && !slices.Contains(links, link) {
			links = append(links, link)
		}
	}
	roles := random.Perm(79)
	for _, law := range laws {
		cdf := cumulative(79_000, law[0], law[1])
		bound := 1 - cdf[789]
		l := simtest.New(79, links...).Scheme("comon", "threshold=0").Producers(roles[56:59]...)
		got := replay(t, l, roles[:56], cdf, warmup, measured)
		t.Logf("alpha %g, q %g: %.4f, bound %.4f", law[0], law[1], got, bound)
		if noise := 3 * math.Sqrt(bound*(1-bound)/float64(measured)); got < bound-noise || got > bound+0.03 {
			t.Errorf("the server hit ratio is %.4f, want %.4f to %.4f", got, bound-noise, bound+0.03)
		}
	}
}

func grid(side int) *simtest.Lab {
	var links [][2]int
	for i := range side * side {
		if i%side > 0 {
			links = append(links, [2]int{i - 1, i})
		}
		if i >= side {
			links = append(links, [2]int{i - side, i})
		}
	}
	return simtest.New(side*side, links...)
}

func BenchmarkGrid(b *testing.B) {
	ingress := seeded.Stream(1, "ingress", 0).Perm(100)
	for _, contents := range []int{5000, 100_000} {
		cdf := cumulative(contents, 0.8, 0)
		for _, name := range []string{"lce", "comon"} {
			b.Run(fmt.Sprint(name, "/", contents), func(b *testing.B) {
				for range b.N {
					b.ReportMetric(replay(b, grid(10).Scheme(name).CacheSize(100), ingress, cdf, 50_000, 50_000), "server_hit_ratio")
				}
			})
		}
	}
}

func BenchmarkThousandRouters(b *testing.B) {
	for range b.N {
		grid(32).Scheme("comon").Ask(0, 1, 1).Run(b)
	}
}
