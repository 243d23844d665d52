package sim_test

import (
	"testing"

	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/scenario"
)

// BenchmarkGrid is the event loop alone, for profiling. `make bench` times whole commands.
func BenchmarkGrid(b *testing.B) {
	for _, name := range []string{"lce", "nacid", "ccndns", "comon"} {
		b.Run(name, func(b *testing.B) {
			s, err := scenario.FromFlags([]scenario.Setting{
				{Key: "topology", Value: "grid:10x10"}, {Key: "schemes", Value: name}, {Key: "workload.requests", Value: "400000"},
			})
			if err != nil {
				b.Fatal(err)
			}
			experiment, err := plan.New(b.Context(), s)
			if err != nil {
				b.Fatal(err)
			}
			run, err := experiment.Cases[0].Run()
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				if _, err := (sim.Engine{}).Run(b.Context(), run, nil); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.N*run.Workload.Measured)/b.Elapsed().Seconds(), "requests/s")
		})
	}
}
