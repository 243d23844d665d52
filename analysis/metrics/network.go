package metrics

import "slices"

// normalisedHops leaves out the access links, which are no part of the diameter: one
// for each answer, and one more for a producer's.
func normalisedHops(r *Run) Value {
	between := float64(r.hops) - float64(r.answered) - float64(r.originHits)
	return ratio(between, r.answered*uint64(diameter(r.logs)))
}

func freshHitRatio(r *Run) Value { return ratio(r.cacheHits-r.sum(staleHits), r.requests) }

// staleHits may be a little too high in older logs, which do not tell a producer's stale answers apart.
func staleHits(n Node) uint64 {
	c := n.consumer()
	return min(c.Stale-c.StaleFromOrigin, c.CacheHits)
}

func requestHops(r *Run) Value {
	hops := r.sum(func(n Node) uint64 { return n.End.Router.InterestHops })
	if hops == 0 { // every request crosses its access link, so the logs lack the count
		return Value{}
	}
	return ratio(hops, r.requests)
}

// distinctStored counts the different chunks that the stores held at the last request.
func (r *Run) distinctStored() uint64 {
	var all []uint64
	for _, log := range r.logs {
		all = append(all, log.End.Router.Stored...)
	}
	slices.Sort(all)
	return uint64(len(slices.Compact(all)))
}

func cacheDiversity(r *Run) Value { return ratio(r.distinctStored(), r.sum(cacheSize)) }
func copiesPerChunk(r *Run) Value { return ratio(r.sum(stored), r.distinctStored()) }

func cacheSize(n Node) uint64      { return uint64(n.Start.CacheSize) }
func stored(n Node) uint64         { return uint64(len(n.End.Router.Stored)) }
func replacements(n Node) uint64   { return n.End.Router.Replacements }
func skipped(n Node) uint64        { return n.End.Router.Skipped }
func skipErrors(n Node) uint64     { return n.End.Router.SkipErrors }
func falsePositives(n Node) uint64 { return n.End.Router.Scheme[bloomFalsePositives] }
func stale(n Node) uint64          { return n.consumer().Stale }
func producerHops(n Node) uint64   { return n.consumer().ProducerHops }

func storeHitRatio(n Node) Value { return ratio(n.End.Router.StoreHits, n.End.Router.Lookups) }

func pooledHitRatio(r *Run) Value {
	hits := r.sum(func(n Node) uint64 { return n.End.Router.StoreHits })
	lookups := r.sum(func(n Node) uint64 { return n.End.Router.Lookups })
	return ratio(hits, lookups)
}

// SearchedStores counts the routers that the routers' and the pooled hit ratio cover.
func (r *Run) SearchedStores() int {
	return int(r.sum(func(n Node) uint64 { return min(n.End.Router.Lookups, 1) }))
}

func skipErrorRatio(n Node) Value { return ratio(skipErrors(n), n.End.Router.Lookups+skipped(n)) }

func meanPending(n Node) Value {
	if n.End.Window <= 0 {
		return Value{}
	}
	return Value{n.End.Router.MeanPending, true}
}

func (r *Run) sum(field func(Node) uint64) (total uint64) {
	for _, node := range r.Nodes() {
		total += field(node)
	}
	return total
}

func counted(field func(Node) uint64) func(Node) Value {
	return func(n Node) Value { return count(field(n)) }
}

func summed(field func(Node) uint64) func(*Run) Value {
	return func(r *Run) Value { return count(r.sum(field)) }
}

// meanOf averages a figure over the parts that have it.
func meanOf[T any](parts []T, figure func(T) Value) Value {
	var sum float64
	var n uint64
	for _, part := range parts {
		if v := figure(part); v.Exists {
			sum += v.Number
			n++
		}
	}
	return ratio(sum, n)
}

func maxOf[T any](parts []T, figure func(T) Value) (largest Value) {
	for _, part := range parts {
		if v := figure(part); v.Exists && v.Number >= largest.Number {
			largest = v
		}
	}
	return largest
}
