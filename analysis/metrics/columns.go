package metrics

import "ndnlab/router-image/nodelog"

// Column is a metric of a run or of a node.
type Column[T any] struct {
	Name    string
	Meaning string
	Of      func(T) Value
}

// The names of the metrics that other packages pick out.
const (
	Requests     = "requests"
	Failed       = "failed"
	HitRatio     = "hit_ratio"
	MeanHops     = "mean_hops"
	LatencyP50   = "latency_p50_ms"
	LatencyP95   = "latency_p95_ms"
	ControlBytes = "control_bytes"
	SendLagP99   = "send_lag_p99_ms"
)

// RunColumns are the metrics of runs.csv, in order. Add new ones at the end.
var RunColumns = []Column[*Run]{
	{Requests, "measured requests", func(r *Run) Value { return count(r.requests) }},
	{"cache_hits", "requests whose Data came from a cache", func(r *Run) Value { return count(r.cacheHits) }},
	{"origin_hits", "requests whose Data came from a producer", func(r *Run) Value { return count(r.originHits) }},
	{Failed, "requests that got no Data after all tries", func(r *Run) Value { return count(r.failed) }},
	{"aggregated", "answered requests that joined a pending Interest", func(r *Run) Value { return count(r.aggregated) }},
	{"retransmissions", "Interests that consumers sent again", func(r *Run) Value { return count(r.retransmissions) }},
	{HitRatio, "cache hits / requests", func(r *Run) Value { return ratio(r.cacheHits, r.requests) }},
	{"server_hit_ratio", "origin hits / requests", func(r *Run) Value { return ratio(r.originHits, r.requests) }},
	{"router_hit_ratio", "mean of store hits / lookups, over routers with lookups", routerHitRatio},
	{MeanHops, "links from the serving node to the consumer, access links included", func(r *Run) Value { return ratio(r.hops, r.answered) }},
	{"latency_mean_ms", "mean time from a request's scheduled time to its Data", func(r *Run) Value { return milliseconds(r.latency, r.latency.Mean()) }},
	{LatencyP50, "median of that time", latencyQuantile(0.50)},
	{LatencyP95, "95th percentile of that time", latencyQuantile(0.95)},
	{"latency_p99_ms", "99th percentile of that time", latencyQuantile(0.99)},
	{ControlBytes, "bytes of coordination, summed over the links between routers", func(r *Run) Value { return count(r.sumFaces(controlBytes)) }},
	{"data_bytes", "bytes of ordinary Interests and Data, summed over those links", func(r *Run) Value { return count(r.sumFaces(dataBytes)) }},
	{SendLagP99, "99th percentile of how late consumers sent their requests", func(r *Run) Value { return milliseconds(r.sendLag, r.sendLag.Quantile(0.99)) }},
}

// NodeColumns are the metrics of nodes.csv, in order. Add new ones at the end.
var NodeColumns = []Column[Node]{
	{"cache_size", "chunks that the store can hold", func(n Node) Value { return count(n.Start.CacheSize) }},
	{"lookups", "first tries that searched the store", func(n Node) Value { return count(n.End.Router.Lookups) }},
	{"hits", "requests whose Data came from this store, aggregated ones included", func(n Node) Value { return count(n.hits) }},
	{"store_hits", "lookups that found their Data", func(n Node) Value { return count(n.End.Router.StoreHits) }},
	{"insertions", "chunks put into the store", func(n Node) Value { return count(n.End.Router.Insertions) }},
	{Requests, "requests of this router's consumer", func(n Node) Value { return count(n.consumer().Requests) }},
	{Failed, "those of them that failed", func(n Node) Value { return count(n.consumer().Failed) }},
	{ControlBytes, "bytes of coordination sent to other routers", func(n Node) Value { return count(n.sumFaces(controlBytes)) }},
	{"data_bytes", "bytes of ordinary traffic sent to other routers", func(n Node) Value { return count(n.sumFaces(dataBytes)) }},
}

// Values returns every metric of RunColumns by name.
func (r *Run) Values() map[string]Value {
	values := make(map[string]Value, len(RunColumns))
	for _, column := range RunColumns {
		values[column.Name] = column.Of(r)
	}
	return values
}

func routerHitRatio(r *Run) Value {
	var sum float64
	var routers uint64
	for _, log := range r.logs {
		if v := ratio(log.End.Router.StoreHits, log.End.Router.Lookups); v.Exists {
			sum += v.Number
			routers++
		}
	}
	return ratio(sum, routers)
}

func latencyQuantile(q float64) func(*Run) Value {
	return func(r *Run) Value { return milliseconds(r.latency, r.latency.Quantile(q)) }
}

func controlBytes(f nodelog.Face) uint64 { return f.ControlBytes }
func dataBytes(f nodelog.Face) uint64    { return f.DataBytes }
