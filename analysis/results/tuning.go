package results

import (
	"slices"

	"ndnlab/analysis/stats"
)

// Tuning says how the settings of one entry were chosen at one point of a sweep.
type Tuning struct {
	Sweep     []string `json:"sweep,omitempty"`
	Scheme    string   `json:"scheme"` // the entry's label
	Objective string   `json:"objective"`
	// Chosen is the Settings of the best candidate.
	Chosen     string      `json:"chosen"`
	Candidates []Candidate `json:"candidates"`

	// Seeds, Warmup and Measured are those of the trial runs.
	Seeds    []uint64 `json:"seeds"`
	Warmup   int      `json:"warmup"`
	Measured int      `json:"measured"`
	// OnWarmup says that they had the part of a trace that is the comparison's warm-up.
	OnWarmup bool `json:"on_warmup,omitempty"`
}

// Candidate is one way to set an entry, and how it did in the trial runs.
type Candidate struct {
	Settings string `json:"settings"`
	Scheme   string `json:"scheme"` // with its parameters
	Policy   string `json:"policy"`
	// Score is of the objective. It is nil if Problem says why there is none.
	Score   *stats.Estimate `json:"score,omitempty"`
	Problem string          `json:"problem,omitempty"`
	// Unsettled says that its caches were still filling in a trial run, or that its scheme needs a longer warm-up.
	Unsettled bool `json:"unsettled,omitempty"`
}

// Winner returns the chosen candidate, which is empty in a damaged manifest.
func (t *Tuning) Winner() Candidate {
	for _, c := range t.Candidates {
		if c.Settings == t.Chosen {
			return c
		}
	}
	return Candidate{}
}

// SameTunings tells whether tune made the same choices, for the same objective, in two experiments.
func (m *Manifest) SameTunings(other *Manifest) bool {
	return slices.EqualFunc(m.Tunings, other.Tunings, func(a, b Tuning) bool { return a.Chosen == b.Chosen && a.Objective == b.Objective })
}
