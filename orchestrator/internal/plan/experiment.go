package plan

import (
	"context"
	"encoding/json"
	"slices"
	"strconv"

	"ndnlab/orchestrator/internal/scenario"
)

// Experiment is all the runs of a scenario.
type Experiment struct {
	// Cases with equal networks are adjacent, in order of seed, then of scheme, then of
	// sweep point.
	Cases     []Case
	SweepKeys []string
	Inputs    []Input
	// Resolved is the scenario with all its defaults, itself a valid scenario file.
	Resolved json.RawMessage
	// Notes are warnings for the user.
	Notes []string
}

// Input identifies a file that the results depend on.
type Input struct {
	Role   string `json:"role"` // "scenario", "topology", "trace" or "ndnd"
	Name   string `json:"name"`
	SHA256 string `json:"sha256"` // of the uncompressed bytes; empty for an image
	Credit string `json:"credit,omitempty"`
}

// New reads and checks all that a scenario needs, at every point of its sweep.
func New(ctx context.Context, s *scenario.Scenario) (*Experiment, error) {
	e := &Experiment{SweepKeys: s.SweepKeys}
	if s.Name != "" {
		e.Inputs = append(e.Inputs, Input{Role: "scenario", Name: s.Name, SHA256: s.SHA256})
	}
	ndnd, err := neededNdnd(s)
	if err != nil {
		return nil, err
	}
	from := newSources(s.Points)
	points := make([]*point, len(s.Points))
	for i := range s.Points {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p, err := newPoint(ctx, &s.Points[i], ndnd, from)
		if err != nil {
			return nil, err
		}
		points[i] = p
		for _, note := range p.notes {
			if !slices.Contains(e.Notes, note) {
				e.Notes = append(e.Notes, note)
			}
		}
	}
	e.Inputs = append(e.Inputs, from.inputs...)
	if ndnd != (Program{}) {
		e.Inputs = append(e.Inputs, ndnd.input())
	}
	e.Cases = listCases(points, s.SweepKeys)
	e.Resolved = s.Resolved(settled(points))
	return e, nil
}

// settled returns the worked-out defaults that are the same at every point.
func settled(points []*point) map[string]string {
	var common map[string]string
	for _, p := range points {
		values := map[string]string{"workload.requests": strconv.Itoa(p.requests.Measured)}
		if p.timeout > 0 {
			values["workload.timeout"] = p.timeout.String()
		}
		if p.Producers.Rule == scenario.FirstRouter {
			values["producers"] = p.graph.Routers[0].Name
		}
		if common == nil {
			common = values
		}
		for key, value := range common {
			if values[key] != value {
				delete(common, key)
			}
		}
	}
	return common
}
