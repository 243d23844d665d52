package plan

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/cespare/xxhash/v2"

	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/topology"
	"ndnlab/orchestrator/internal/workload"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/node"
	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

const maxIDBytes = 100

// Case names one run of an Experiment.
type Case struct {
	// ID is unique in the experiment, the same each time, and safe as a file name.
	ID string
	// Label is the scheme with the parameters that were set.
	Label          string
	Policy, Sizing string
	Seed           uint64
	// Sweep has the swept values, by Experiment.SweepKeys.
	Sweep []string
	// Settling is the warm-up that the scheme says it needs, in requests.
	Settling int

	point  *point
	scheme scenario.Scheme
}

// Requests returns the number of requests, warm-up and measured, with those of any
// profiling run.
func (c Case) Requests() int {
	return c.point.requests.Warmup + c.point.requests.Measured + c.point.profilingRequests(c.scheme)
}

// IsOracle reports whether the case's scheme knows what no router could.
func (c Case) IsOracle() bool {
	definition, _, _ := scheme.Registry.Resolve(c.scheme.Choice) // it has been checked
	return definition.Oracle
}

// Run builds the run. It may be called from several goroutines at once.
func (c Case) Run() (*Run, error) {
	p, err := c.point.place(c.Seed)
	if err != nil {
		return nil, err
	}
	nodes, err := p.nodes(c.scheme, c.Seed)
	if err != nil {
		return nil, err
	}
	w := newWorkload(p.spec, c.Seed)
	w.Requests = c.point.shared.of(c.point, c.Seed, w)
	return &Run{Routers: p.graph.Routers, Network: p.network(), Nodes: nodes, Workload: w}, nil
}

// simulated builds a run that only guides a choice, and so keeps no requests. LCE stands in for
// ndnd, which caches alike.
func (c Case) simulated() (*Run, error) {
	run, err := c.Run()
	if err != nil {
		return nil, err
	}
	run.Nodes.LogRequests = false
	for i, caching := range run.Nodes.Caching {
		if caching.IsForeign() {
			run.Nodes.Caching[i] = node.Caching{Scheme: param.Choice{Name: "lce"}, Policy: caching.Policy}
		}
	}
	return run, nil
}

func newWorkload(spec workload.Spec, seed uint64) Workload {
	return Workload{
		Requests: func(yield func(Request) bool) {
			spec.Requests(seed)(func(r workload.Request) bool { return yield(Request(r)) })
		},
		Warmup:   spec.Warmup,
		Measured: spec.Measured,
		Serial:   spec.Arrivals == workload.Serial,
		Duration: spec.Duration(),

		VariesInTime:   spec.VariesInTime(),
		VariesInPlace:  spec.VariesInPlace(),
		Shifts:         spec.Shifts(),
		WarmupDuration: spec.WarmupDuration(),
	}
}

// listCases finishes each seed before the next, so that an interrupted experiment
// leaves whole comparisons.
func listCases(points []*point, sweepKeys []string) []Case {
	var cases []Case
	for _, group := range groupByNetwork(points) {
		for _, seed := range group[0].Seeds { // neither seeds nor the list of schemes can be swept
			for i := range group[0].Schemes {
				for _, p := range group {
					cases = append(cases, Case{
						Label: p.Schemes[i].Label, Policy: policyOf(p.Schemes[i]), Sizing: p.Schemes[i].Sizing.String(),
						Seed: seed, Sweep: p.Sweep, Settling: p.needs[i], point: p, scheme: p.Schemes[i],
					})
				}
			}
		}
	}
	assignIDs(cases, sweepKeys)
	return cases
}

func policyOf(s scenario.Scheme) string {
	switch {
	case s.OwnPolicy:
		return nodelog.OwnPolicy
	case s.Name == node.Ndnd:
		return ndndPolicy
	}
	return s.Policy.String()
}

func groupByNetwork(points []*point) [][]*point {
	type network struct {
		graph *topology.Graph
		links impair.Profile
	}
	var groups [][]*point
	index := map[network]int{}
	for _, p := range points {
		key := network{p.graph, p.Links}
		if _, ok := index[key]; !ok {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], p)
	}
	return groups
}

var unsafeInID = regexp.MustCompile(`[^A-Za-z0-9.]+`)

// assignIDs gives names such as "lce_size-100_seed1". A hash is added to those that
// would be too long, or the same as another on a file system that ignores case.
func assignIDs(cases []Case, sweepKeys []string) {
	slug := func(text string) string { return strings.Trim(unsafeInID.ReplaceAllString(text, "-"), "-.") }
	uses := map[string]int{}
	for i, c := range cases {
		id := slug(c.Label)
		for k, key := range sweepKeys {
			id += "_" + slug(key[strings.LastIndex(key, ".")+1:]+"-"+c.Sweep[k])
		}
		cases[i].ID = fmt.Sprintf("%s_seed%d", id, c.Seed)
		uses[strings.ToLower(cases[i].ID)]++
	}
	for i, c := range cases {
		if uses[strings.ToLower(c.ID)] > 1 || len(c.ID) > maxIDBytes {
			hash := xxhash.Sum64String(fmt.Sprintf("%q %q %d", c.Label, c.Sweep, c.Seed))
			cases[i].ID = fmt.Sprintf("%.*s_%016x", maxIDBytes-17, c.ID, hash)
		}
	}
}
