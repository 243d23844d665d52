package main

import "slices"

// An ewmaMetric is a figure of one entry's runs.
type ewmaMetric func(runs table) sample

// An ewmaGain is the percentage by which an entry is better than a baseline.
type ewmaGain func(entry, baseline table) sample

func ewmaAbove(metric ewmaMetric) ewmaGain {
	return func(entry, baseline table) sample { return metric(entry).percentAbove(metric(baseline)) }
}

func ewmaBelow(metric ewmaMetric) ewmaGain {
	return func(entry, baseline table) sample { return metric(entry).percentBelow(metric(baseline)) }
}

func ewmaColumn(name string) ewmaMetric { return func(runs table) sample { return runs.of(name) } }

// ewmaMeanOfAll is the routers' mean hit ratio, in which a router with no cache counts as 0.
// router_hit_ratio would leave it out, and so show a gain of a tenth with no further hit.
func ewmaMeanOfAll(runs table) sample {
	nodes := runs.detail("nodes.csv")
	routers := len(nodes.values("node"))
	nodes.rows = slices.DeleteFunc(nodes.rows, func(r row) bool { return r["lookups"] == "0" })
	return nodes.sum("store_hit_ratio").times(1 / float64(routers))
}

// ewmaProducerHitRatio is that of producers' stores which keep everything. They miss only the
// first request for each file, and those are the requests that pass caches which never fill.
func ewmaProducerHitRatio(runs table) sample {
	arrived := runs.of("origin_hits")
	first := runs.results.runs(ewmaUnlimited).of("origin_hits")
	return arrived.minus(first).over(arrived)
}

// ewmaPendingCounts are what the paper's "pending" or "unsatisfied" Interests may be.
var ewmaPendingCounts = []struct {
	name string
	of   ewmaMetric
}{
	{"PIT entries, averaged over time", ewmaColumn("pending_interests")},
	{"Interests that entered a PIT", ewmaPITInsertions},
	{"Interests that no router satisfied", ewmaColumn("origin_hits")},
}

// ewmaPITInsertions is the number for each request. Every link but the consumer's own leaves
// from a router that made an entry.
func ewmaPITInsertions(runs table) sample {
	hops := runs.of("request_hops")
	return hops.with(hops, func(links, _ float64) float64 { return links - 1 })
}
