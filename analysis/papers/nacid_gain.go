package main

import (
	"cmp"
	"fmt"
	"slices"
)

var nacidBaselines = []string{"lce", "lcd", "probcache", "fixed"}

// A nacidMetric is a figure of one scheme's runs, in percent.
type nacidMetric struct {
	name         string
	of           func(runs table) sample
	lessIsBetter bool
}

var (
	nacidPooled     = nacidMetric{name: "pooled", of: nacidPooledHits}
	nacidRouterMean = nacidMetric{name: "routers' mean", of: nacidRouterMeanHits}
	nacidNetwork    = nacidMetric{name: "network", of: func(runs table) sample { return runs.of("hit_ratio").times(100) }}
	nacidGridHops   = nacidHops(nacidGridDiameter)

	nacidBothHits = []nacidMetric{nacidPooled, nacidRouterMean}
	nacidOnlyHops = []nacidMetric{nacidGridHops}
)

// nacidPooledHits is pooled_hit_ratio, but as in ccnSim a router with no cache also counts its misses.
// Without them, a sizing would gain merely by leaving some routers out.
func nacidPooledHits(runs table) sample {
	if nacidCachingShare(runs) == 1 {
		return runs.of("pooled_hit_ratio").times(100)
	}
	// Each link that an Interest crosses ends at a router, except the producer's.
	routersAsked := runs.of("request_hops").minus(runs.of("server_hit_ratio"))
	return runs.of("hit_ratio").over(routersAsked).times(100)
}

// nacidRouterMeanHits is router_hit_ratio, but as in ccnSim a router with no cache counts as 0.
func nacidRouterMeanHits(runs table) sample {
	return runs.of("router_hit_ratio").times(100 * nacidCachingShare(runs))
}

// nacidCachingShare returns the share of the routers that have a cache.
func nacidCachingShare(runs table) float64 {
	if runs.cell("sizing") == "uniform" {
		return 1
	}
	routers := runs.detail("nodes.csv").rows
	caching := 0
	for _, router := range routers {
		if router["cache_size"] != "0" {
			caching++
		}
	}
	return float64(caching) / float64(len(routers))
}

// nacidHops is the share of the diameter that an Interest walks. ccnSim counts the repository's
// link and not the consumer's, where normalised_hops counts neither.
func nacidHops(diameter float64) nacidMetric {
	return nacidMetric{name: "hops", lessIsBetter: true, of: func(runs table) sample {
		walked := runs.of("request_hops")
		for seed := range walked {
			walked[seed]--
		}
		return walked.times(100 / diameter)
	}}
}

// A nacidPair is a metric of two sets of runs, of which the paper says that ours is the better.
type nacidPair struct {
	ours, theirs sample
	lessIsBetter bool
}

func (m nacidMetric) pair(ours, theirs table) nacidPair {
	return nacidPair{m.of(ours), m.of(theirs), m.lessIsBetter}
}

func (p nacidPair) points() sample {
	if p.lessIsBetter {
		return p.theirs.minus(p.ours)
	}
	return p.ours.minus(p.theirs)
}

func (p nacidPair) percent() sample { return p.points().over(p.theirs).times(100) }

func (p nacidPair) factor() sample {
	if p.lessIsBetter {
		return p.theirs.over(p.ours)
	}
	return p.ours.over(p.theirs)
}

func nacidByPoints(a, b nacidPair) int { return cmp.Compare(a.points().mean(), b.points().mean()) }

// A nacidLead pairs NACID with each of nacidBaselines in one set-up.
type nacidLead []nacidPair

func (m nacidMetric) lead(runs table) nacidLead {
	var lead nacidLead
	for _, name := range nacidBaselines {
		lead = append(lead, m.pair(runs.scheme("nacid"), runs.scheme(name)))
	}
	return lead
}

func (m nacidMetric) leads(setUps []table) []nacidLead {
	var all []nacidLead
	for _, runs := range setUps {
		all = append(all, m.lead(runs))
	}
	return all
}

func (l nacidLead) overBest() nacidPair { return slices.MinFunc(l, nacidByPoints) }

func (l nacidLead) overWeakest() nacidPair { return slices.MaxFunc(l, nacidByPoints) }

// nacidPick takes one pair of each lead.
func nacidPick(leads []nacidLead, pick func(nacidLead) nacidPair) []nacidPair {
	var pairs []nacidPair
	for _, lead := range leads {
		pairs = append(pairs, pick(lead))
	}
	return pairs
}

// A nacidUnit is one way to state a gain.
type nacidUnit struct {
	gain   func(nacidPair) sample
	symbol string
	none   float64
}

var (
	nacidPoints = nacidUnit{nacidPair.points, " points", 0}
	nacidFactor = []nacidUnit{{nacidPair.factor, "×", 1}}
	// nacidPercent has both things that the paper's "%" may mean, as its metrics are percentages themselves.
	nacidPercent = []nacidUnit{nacidPoints, {nacidPair.percent, "%", 0}}
)

// gains returns the pairs' gains, the least first.
func (u nacidUnit) gains(pairs []nacidPair) []sample {
	var all []sample
	for _, p := range pairs {
		all = append(all, u.gain(p))
	}
	slices.SortStableFunc(all, func(a, b sample) int { return cmp.Compare(a.mean(), b.mean()) })
	return all
}

// span writes the least and the greatest of sorted gains, with their intervals.
func (u nacidUnit) span(gains []sample) string {
	most := show(gains[len(gains)-1], u.symbol)
	if len(gains) == 1 {
		return most
	}
	return show(gains[0], "") + " to " + most
}

// brief is span without the intervals.
func (u nacidUnit) brief(gains []sample) string {
	most := fmt.Sprintf("%.1f%s", gains[len(gains)-1].mean(), u.symbol)
	if len(gains) == 1 {
		return most
	}
	return fmt.Sprintf("%.1f to %s", gains[0].mean(), most)
}

// A nacidTarget is a gain that the paper claims in every case or, with upTo, in the best one.
type nacidTarget struct {
	low, high float64
	upTo      bool
	units     []nacidUnit
}

func (t nacidTarget) gains(u nacidUnit, pairs []nacidPair) []sample {
	all := u.gains(pairs)
	if t.upTo {
		return all[len(all)-1:]
	}
	return all
}

func (t nacidTarget) judgeIn(u nacidUnit, pairs []nacidPair) finding {
	gains := t.gains(u, pairs)
	f := finding{u.span(gains), reproduced}
	for _, gain := range gains {
		f.verdict = min(f.verdict, effect(gain, u.symbol, u.none, t.low, t.high).verdict)
	}
	return f
}

// bestUnit returns the index of the first unit that agrees most with the paper.
func (t nacidTarget) bestUnit(pairs []nacidPair) int {
	best := 0
	for i, u := range t.units {
		if t.judgeIn(u, pairs).verdict > t.judgeIn(t.units[best], pairs).verdict {
			best = i
		}
	}
	return best
}

// judge takes the unit that agrees most, and shows the other in brackets.
func (t nacidTarget) judge(pairs []nacidPair) finding {
	best := t.bestUnit(pairs)
	f := t.judgeIn(t.units[best], pairs)
	for i, u := range t.units {
		if i != best {
			f = f.and("(%s)", u.brief(t.gains(u, pairs)))
		}
	}
	return f
}

// overBaselines has the readings of a gain "over the other schemes", in each of the metrics.
func (t nacidTarget) overBaselines(scenario string, metrics []nacidMetric, leads func(table, nacidMetric) []nacidLead) []reading {
	var all []reading
	for _, m := range metrics {
		for _, rival := range []struct {
			name string
			pick func(nacidLead) nacidPair
		}{{"over the best baseline", nacidLead.overBest}, {"over the weakest baseline", nacidLead.overWeakest}} {
			name := rival.name
			if len(metrics) > 1 {
				name = m.name + ", " + name
			}
			all = append(all, reading{name, scenario, func(runs table) finding { return t.judge(nacidPick(leads(runs, m), rival.pick)) }})
		}
	}
	return all
}

// nacidSmall judges a claim that every pair differs by at most so many points.
func nacidSmall(pairs []nacidPair, limit float64) finding {
	gains := nacidPoints.gains(pairs)
	f := finding{nacidPoints.span(gains), reproduced}
	for _, gain := range gains {
		f.verdict = min(f.verdict, within(gain, nacidPoints.symbol, limit).verdict)
	}
	return f
}
