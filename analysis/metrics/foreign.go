package metrics

import (
	"slices"
	"time"

	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/timeline"
)

// Untraced reports whether the run had a foreign router, which hides where answers came from.
func (r *Run) Untraced() bool { return r.untraced }

// ForeignVersions returns what the foreign routers say that they are, each version once.
func (r *Run) ForeignVersions() (versions []string) {
	for _, log := range r.logs {
		if f := log.End.Foreign; f != nil && !slices.Contains(versions, f.Version) {
			versions = append(versions, f.Version)
		}
	}
	return versions
}

// ifTraced makes a metric that needs the link headers, or a count from every router.
func ifTraced(metric func(*Run) Value) func(*Run) Value {
	return func(r *Run) Value {
		if r.untraced {
			return Value{}
		}
		return metric(r)
	}
}

// ifOurs makes a metric that a foreign router does not report.
func ifOurs(metric func(Node) Value) func(Node) Value {
	return func(n Node) Value {
		if n.End.Foreign != nil {
			return Value{}
		}
		return metric(n)
	}
}

func creditedHits(n Node) Value {
	if n.Start.Untraced {
		return Value{}
	}
	return count(n.hits)
}

func isForeign(n Node) uint64 {
	if n.End.Foreign == nil {
		return 0
	}
	return 1
}

// notTaken counts the frames that a foreign router's socket dropped.
func notTaken(n Node) uint64 {
	if f := n.End.Foreign; f != nil && f.Given > f.Taken {
		return f.Given - f.Taken
	}
	return 0
}

func tries(n Node) uint64 { return n.consumer().Sent }

func (n Node) answers() nodelog.Untraced {
	if u := n.consumer().Untraced; u != nil {
		return *u
	}
	return nodelog.Untraced{}
}

func (a *audit) foreign(n Node) {
	const cure = "; the host dropped packets between them, so lower workload.rate or raise net.core.rmem_default"
	name, f := n.Start.Node, n.End.Foreign
	if f == nil {
		return
	}
	a.equal(name, "ndnlab passed %d packets to ndnd, which counted %d"+cure, f.Given, f.Taken)
	a.equal(name, "ndnd sent %d packets, and ndnlab got %d"+cure, f.Emitted, f.Returned)
	if f.Stored > n.Start.CacheSize {
		a.fail(name, "ndnd's store held %d packets, but its size is %d", f.Stored, n.Start.CacheSize)
	}
}

func (a *audit) untracedConsumer(n Node) {
	name, c, all := n.Start.Node, n.consumer(), n.answers()
	a.atMost(name, "the consumer had %d measured cache hits, but %d with the warm-up", c.CacheHits, all.FromCache)
	a.atMost(name, "the consumer had %d measured origin hits, but %d with the warm-up", c.OriginHits, all.FromProducer)
	a.atMost(name, "the consumer's answers and failures add up to %d, but it issued %d requests", all.FromCache+all.FromProducer+c.Failed, c.Issued)
}

// marks checks the one thing that tells a hit from a miss in an untraced run: that the
// producers' mark reaches the consumers, and that no store keeps it.
func (a *audit) marks(r *Run) {
	const cause = "; this ndnd may drop or cache the congestion mark that tells them apart, so try another version"
	var stores, producers struct{ served, answers uint64 }
	for _, n := range r.Nodes() {
		stores.served, stores.answers = stores.served+n.End.Router.Served, stores.answers+n.answers().FromCache
		producers.served, producers.answers = producers.served+n.producer().Served, producers.answers+n.answers().FromProducer
	}
	a.atMost("", "the stores and producers served %d Interests, but the consumers sent %d", stores.served+producers.served, r.sum(tries))

	serial, stopped := r.host != nil && r.host.serial, r.hadStop()
	retries, unanswered := float64(r.sum(tries))-float64(r.issued), float64(r.issued)-float64(stores.answers+producers.answers)
	allUsed := retries == 0 && unanswered == 0 && !stopped && r.everyAnswerArrived() && (serial || !r.mayHaveAskedTwice())
	// Only requests that are in flight together can share a Data. A stop may cost counts.
	noneShared := serial && !stopped
	agree := func(served, answers uint64) bool {
		return (served <= answers || !allUsed) && (answers <= served || served > 0 && !noneShared)
	}
	// Where Data goes astray, not all of the producers' can: each takes a loss, or a try of
	// a request that was retried or failed.
	astray := 2*retries + unanswered + float64(r.sumFaces(func(f nodelog.Face) uint64 { return f.Lost + f.Overflowed }))
	noMark := producers.answers == 0 && float64(producers.served) > astray
	if noMark || !agree(stores.served, stores.answers) || !agree(producers.served, producers.answers) {
		a.fail("", "the stores served %d Interests and the producers %d, but consumers count %d and %d answers from them"+cause,
			stores.served, producers.served, stores.answers, producers.answers)
	}
}

func (r *Run) hadStop() bool {
	return slices.ContainsFunc(r.logs, func(log *nodelog.Log) bool {
		return slices.ContainsFunc(log.Events, func(e nodelog.Event) bool { return e.Change != nil && e.Change.Kind == timeline.StopRouter })
	})
}

// mayHaveAskedTwice tells whether an Interest may have been pending for so long that ndnd
// forwarded a second one, whose Data it then drops without counting it. It does so after
// 400 ms. Half of that allows for the warm-up, whose latencies are not kept.
func (r *Run) mayHaveAskedTwice() bool {
	const safe = 200 * time.Millisecond
	longest := r.latency.Quantile(1)
	if h := r.host; h != nil {
		longest = max(longest, h.queueLag.Quantile(1), h.socketWait.Quantile(1))
	}
	return longest > safe
}
