package plan

import (
	"context"
	"encoding/json"
	"slices"
	"strconv"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/workload/trace"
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
	// AutoSeeds is set if a point's later seeds are run only when they are needed.
	AutoSeeds *scenario.AutoSeeds
	// Warmups has what pilot runs chose, once WithWarmups was given it.
	Warmups []results.Warmup
	// Tunings has what trial runs chose, once WithTunings was given it.
	Tunings []results.Tuning

	scenario *scenario.Scenario
	sources  *sources
	points   []*point
}

// Scenario returns what was planned.
func (e *Experiment) Scenario() *scenario.Scenario { return e.scenario }

// Input identifies a file that the results depend on.
type Input struct {
	Role   string `json:"role"` // "scenario", "topology", "trace" or "ndnd"
	Name   string `json:"name"`
	SHA256 string `json:"sha256"` // of the uncompressed bytes; empty for an image
	Credit string `json:"credit,omitempty"`
	// RequestsSHA256 is of what a trace asks for, however it is written.
	RequestsSHA256 string `json:"requests_sha256,omitempty"`
}

// New reads and checks all that a scenario needs, at every point of its sweep. A point with
// warmup: auto has the least warm-up, until WithWarmups.
func New(ctx context.Context, s *scenario.Scenario) (*Experiment, error) {
	return build(ctx, s, newSources(s.Points), nil, nil)
}

func build(ctx context.Context, s *scenario.Scenario, from *sources, warmups []results.Warmup, tunings []results.Tuning) (*Experiment, error) {
	e := &Experiment{SweepKeys: s.SweepKeys, AutoSeeds: s.Points[0].AutoSeeds, Warmups: warmups, Tunings: tunings, scenario: s, sources: from}
	if s.Name != "" {
		e.Inputs = append(e.Inputs, Input{Role: "scenario", Name: s.Name, SHA256: s.SHA256})
	}
	ndnd, err := neededNdnd(s)
	if err != nil {
		return nil, err
	}
	for _, settings := range s.Points {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if settings.Workload.AutoWarmup && len(warmups) > 0 {
			settings.Workload.Warmup, warmups = warmups[0].Requests, warmups[1:]
		}
		if tunings, err = takeTunings(&settings, tunings); err != nil {
			return nil, err
		}
		asGiven := settings // newPoint fills in what it works out
		p, err := newPoint(ctx, &settings, ndnd, from)
		if err != nil {
			return nil, err
		}
		if p.trial, err = p.trialPoint(ctx, asGiven, from); err != nil {
			return nil, err
		}
		e.points = append(e.points, p)
	}
	e.Notes = slices.Concat(gatherNotes(e.points), settlingNotes(e.points), e.untunedNotes())
	e.Inputs = append(e.Inputs, from.inputs...)
	if ndnd != (Program{}) {
		e.Inputs = append(e.Inputs, ndnd.input())
	}
	e.Cases = listCases(e.points, s.SweepKeys)
	e.Resolved = s.Resolved(settled(e.points))
	return e, nil
}

// settled returns the worked-out defaults that are the same at every point.
func settled(points []*point) map[string]string {
	var common map[string]string
	for _, p := range points {
		values := map[string]string{}
		if w := p.Workload; !w.AutoWarmup || w.Requests > 0 { // the rest of a trace depends on the warm-up
			values["workload.requests"] = strconv.Itoa(p.requests.Measured)
		}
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
	settleRoles(points, common)
	if slices.ContainsFunc(points, (*point).isReordered) { // so that it does not merge with runs in the file's order
		common["workload.order"] = trace.TimeOrder
	}
	return common
}
