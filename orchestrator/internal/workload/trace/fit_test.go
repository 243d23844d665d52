package trace_test

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"ndnlab/orchestrator/internal/workload"
	"ndnlab/orchestrator/internal/workload/trace"
	"ndnlab/router-image/seeded"
)

// generate writes a FIMI file of Zipf requests, 8 to a line on average.
func generate(tb testing.TB, zipf workload.Zipf, requests int) string {
	tb.Helper()
	file, err := os.Create(filepath.Join(tb.TempDir(), "zipf.dat"))
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	random := seeded.Stream(1, "test", 0)
	out, next := bufio.NewWriter(file), zipf.Items(random)
	for range requests {
		_, _ = out.Write(append(strconv.AppendUint(out.AvailableBuffer(), uint64(next()), 10), "\n       "[random.IntN(8)]))
	}
	if err := out.Flush(); err != nil {
		tb.Fatal(err)
	}
	return file.Name()
}

func TestFitFindsTheExponent(t *testing.T) {
	for _, alpha := range []float64{0.5, 0.8, 1, 1.4} {
		loaded, err := trace.Load(t.Context(), generate(t, workload.Zipf{Alpha: alpha, Contents: 1000}, 200_000), trace.Options{}, 0)
		if err != nil {
			t.Fatal(err)
		}
		if fit := loaded.Fit(); math.Abs(fit.Alpha-alpha) > 0.01 || math.Abs(fit.Regression-alpha) > 0.15 {
			t.Errorf("alpha %g: got %+v", alpha, fit)
		}
	}
}

// BenchmarkLoad keeps every request, as a run does, of Kosarak's size and ten times that.
func BenchmarkLoad(b *testing.B) {
	for _, millions := range []int{8, 80} {
		b.Run(fmt.Sprintf("%dM", millions), func(b *testing.B) {
			path := generate(b, workload.Zipf{Alpha: 1, Contents: 41_270}, millions*1_000_000)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := trace.Load(b.Context(), path, trace.Options{}, trace.MaxRequests); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
