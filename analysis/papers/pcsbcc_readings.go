package main

import "slices"

const (
	pcsbccAllRouters     = "papers/pcsbcc/normalised"
	pcsbccRawDegree      = "papers/pcsbcc/per-consumer"
	pcsbccRawDegreeLarge = pcsbccRawDegree + " --set workload.zipf.contents=10000"
	pcsbccSweep          = "papers/pcsbcc/sweep"
	pcsbccNoForgetting   = "papers/pcsbcc/no-forgetting"
	pcsbccMoreSeeds      = pcsbccAllRouters + " --set sweep.workload.zipf.contents=5000 --set seeds=6,7,8,9,10"
	pcsbccEdge           = "papers/pcsbcc/edge"
	pcsbccLowRate        = "papers/pcsbcc/default"
	pcsbccLowRateLarge   = "papers/pcsbcc/contents"

	pcsbccContentsKey = "workload.zipf.contents"

	// The labels of PCSBCC with the paper's θ and T_d, by the degree in Eq. 4.
	pcsbccRaw        = "PCSBCC"
	pcsbccNormalised = "normalised degree"
)

// A pcsbccSetUp names the runs of a reading: an entry at one point of a scenario, and any rival.
type pcsbccSetUp struct {
	name, scenario string
	contents       string // if the scenario sweeps them
	label          string
	more           string // a scenario with further entries or seeds, if there is one
	// rival may lie in another scenario. A seed gives both the same requests, so they are still pairs.
	rival *pcsbccSetUp
}

// point keeps the set-up's point, and adds the runs of other scenarios that belong to it.
func (s pcsbccSetUp) point(runs table) table {
	if s.more != "" {
		runs = runs.join(runs.results.runs(s.more))
	}
	if s.contents == "" {
		return runs
	}
	return runs.where(pcsbccContentsKey, s.contents)
}

// runs returns those of the set-up's entry.
func (s pcsbccSetUp) runs(r *results) table { return s.point(r.runs(s.scenario)).scheme(s.label) }

// A pcsbccJudge is given a set-up and the runs of all entries at its point.
type pcsbccJudge func(s pcsbccSetUp, runs table) finding

func pcsbccReadings(judge pcsbccJudge, setUps ...pcsbccSetUp) []reading {
	var readings []reading
	for _, s := range setUps {
		measure := func(runs table) finding { return judge(s, s.point(runs)) }
		readings = append(readings, reading{name: s.name, scenario: s.scenario, measure: measure})
	}
	return readings
}

func pcsbccDefaults() []pcsbccSetUp {
	return []pcsbccSetUp{
		{name: "all routers", scenario: pcsbccAllRouters, contents: "5000", label: pcsbccNormalised},
		{name: "all routers, raw degree", scenario: pcsbccRawDegree, label: pcsbccRaw},
		{name: "all routers, no forgetting", scenario: pcsbccNoForgetting, contents: "5000", label: pcsbccNormalised},
		{name: "edge routers", scenario: pcsbccEdge, label: pcsbccNormalised},
		{name: "low rate", scenario: pcsbccLowRate, label: pcsbccNormalised},
	}
}

func pcsbccLargeCatalogue() []pcsbccSetUp {
	return []pcsbccSetUp{
		{name: "all routers", scenario: pcsbccAllRouters, contents: "10000", label: pcsbccNormalised},
		{name: "all routers, raw degree", scenario: pcsbccRawDegreeLarge, label: pcsbccRaw},
		{name: "all routers, no forgetting", scenario: pcsbccNoForgetting, contents: "10000", label: pcsbccNormalised},
		{name: "low rate", scenario: pcsbccLowRateLarge, label: pcsbccNormalised},
	}
}

// pcsbccRivals sets PCSBCC against "betw" or "catt", with 5,000 or 10,000 contents.
func pcsbccRivals(rival, contents string) []pcsbccSetUp {
	setUps := pcsbccLargeCatalogue()
	if contents == "5000" {
		setUps = slices.DeleteFunc(pcsbccDefaults(), func(s pcsbccSetUp) bool { return s.scenario == pcsbccEdge })
	}
	for i, s := range setUps {
		other := pcsbccSetUp{scenario: pcsbccAllRouters, contents: contents, label: rival}
		switch {
		case s.scenario == pcsbccLowRate || s.scenario == pcsbccLowRateLarge:
			other.scenario, other.contents = s.scenario, ""
		case rival == "catt":
			other.label = "routed catt"
			setUps[i].name += "; CATT routed"
		}
		setUps[i].rival = &other
	}
	return setUps
}

// pcsbccAlone gives the set-ups of a rival by itself, for which PCSBCC's parameters make no difference.
func pcsbccAlone(rival string) (setUps []pcsbccSetUp) {
	for _, s := range pcsbccRivals(rival, "10000") {
		if s.label == pcsbccNormalised && s.scenario != pcsbccNoForgetting {
			s.rival.name = s.name
			setUps = append(setUps, *s.rival)
		}
	}
	return setUps
}

func pcsbccHits(runs table) sample { return runs.of("hit_ratio").times(100) }

func pcsbccHops(runs table) sample { return runs.of("mean_hops") }

// pcsbccLead is by how many points one entry's hit ratio exceeds another's.
func pcsbccLead(runs table, label, other string) sample {
	return pcsbccHits(runs.scheme(label)).minus(pcsbccHits(runs.scheme(other)))
}

func pcsbccHitLevel(paper float64) pcsbccJudge {
	return func(s pcsbccSetUp, runs table) finding { return level(pcsbccHits(runs.scheme(s.label)), "%", paper) }
}

func pcsbccHopLevel(paper float64) pcsbccJudge {
	return func(s pcsbccSetUp, runs table) finding { return level(pcsbccHops(runs.scheme(s.label)), "", paper) }
}

func pcsbccHitGain(points float64) pcsbccJudge {
	return func(s pcsbccSetUp, runs table) finding {
		lead := pcsbccHits(runs.scheme(s.label)).minus(pcsbccHits(s.rival.runs(runs.results)))
		return effect(lead, "", 0, points, points)
	}
}

func pcsbccHopGain(percent float64) pcsbccJudge {
	return func(s pcsbccSetUp, runs table) finding {
		saved := pcsbccHops(runs.scheme(s.label)).percentBelow(pcsbccHops(s.rival.runs(runs.results)))
		return effect(saved, "%", 0, percent, percent)
	}
}

func pcsbccBestThreshold(s pcsbccSetUp, runs table) finding {
	overLower := positive(pcsbccLead(runs, s.label, "threshold 0.002"), "")
	overHigher := positive(pcsbccLead(runs, s.label, "threshold 0.2"), "")
	return each(overLower, overHigher)
}

func pcsbccBestPeriod(s pcsbccSetUp, runs table) finding {
	const points = 32 - 29.1
	overShorter := effect(pcsbccLead(runs, s.label, "period 10ms"), "", 0, points, points)
	overLonger := positive(pcsbccLead(runs, s.label, "period 300ms"), "")
	return each(overShorter, overLonger)
}
