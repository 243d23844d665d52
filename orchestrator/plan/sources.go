package plan

import (
	"context"

	"ndnlab/orchestrator/scenario"
	"ndnlab/orchestrator/topology"
	"ndnlab/orchestrator/workload"
)

// sources reads each topology and trace once, however many points use it.
type sources struct {
	graphs map[string]*topology.Graph
	traces map[string]*workload.Trace
	needed map[string]int // the most requests that any point takes from each trace
	inputs []Input

	indexes map[string]map[string]int // by topology, then by router
	checked map[uint64]bool           // see checkSchemes
}

func newSources(points []scenario.Point) *sources {
	s := &sources{graphs: map[string]*topology.Graph{}, traces: map[string]*workload.Trace{}, needed: map[string]int{}}
	s.indexes, s.checked = map[string]map[string]int{}, map[uint64]bool{}
	for _, p := range points {
		w := p.Workload
		needed := w.Warmup + w.Requests
		if w.Requests == 0 {
			needed = workload.MaxRequests
		}
		s.needed[w.Trace] = max(s.needed[w.Trace], needed)
	}
	return s
}

func (s *sources) graph(name string) (*topology.Graph, error) {
	if s.graphs[name] == nil {
		g, err := topology.Load(name)
		if err != nil {
			return nil, err
		}
		s.graphs[name], s.indexes[name] = g, g.Index()
	}
	return s.graphs[name], nil
}

func (s *sources) trace(ctx context.Context, name string) (*workload.Trace, error) {
	if s.traces[name] == nil {
		t, err := workload.LoadTrace(ctx, name, s.needed[name])
		if err != nil {
			return nil, err
		}
		entry, _ := workload.FindEntry(name)
		s.traces[name] = t
		s.inputs = append(s.inputs, Input{Role: "trace", Name: name, SHA256: t.SHA256, Credit: entry.Credit})
	}
	return s.traces[name], nil
}
