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

	CacheHits       = "cache_hits"
	Retransmissions = "retransmissions"
	FreshHitRatio   = "fresh_hit_ratio"
	Stale           = "stale_deliveries"
	RequestHops     = "request_hops"
	PathStretch     = "path_stretch"
	LatencyMean     = "latency_mean_ms"
	LatencyP99      = "latency_p99_ms"
	DataBytes       = "data_bytes"

	ObjectHitRatio = "object_hit_ratio"
	ByteHitRatio   = "byte_hit_ratio"
	DownloadTime   = "download_time_ms"
	RouterHitRatio = "router_hit_ratio"
	PooledHitRatio = "pooled_hit_ratio"
)

// bloomFalsePositives is a counter of schemes that has a column of its own.
const bloomFalsePositives = "bloom_false_positives"

// RunColumns are the metrics of runs.csv, in order. Add new ones at the end.
var RunColumns = []Column[*Run]{
	{Requests, "measured requests", func(r *Run) Value { return count(r.requests) }},
	{CacheHits, "requests whose Data came from a cache", func(r *Run) Value { return count(r.cacheHits) }},
	{"origin_hits", "requests whose Data came from a producer", func(r *Run) Value { return count(r.originHits) }},
	{Failed, "requests that got no Data after all tries", func(r *Run) Value { return count(r.failed) }},
	{"aggregated", "answered requests that joined a pending Interest and got its Data; not those that pushed Data answered", ifTraced(func(r *Run) Value { return count(r.aggregated) })},
	{Retransmissions, "Interests that consumers sent again", func(r *Run) Value { return count(r.retransmissions) }},
	{HitRatio, "cache hits / requests", func(r *Run) Value { return ratio(r.cacheHits, r.requests) }},
	{serverHitRatio, "origin hits / requests", func(r *Run) Value { return ratio(r.originHits, r.requests) }},
	{RouterHitRatio, "mean of store hits / lookups, over routers with lookups", func(r *Run) Value { return meanOf(r.Nodes(), storeHitRatio) }},
	{MeanHops, "links from the serving node to the consumer, access links included", ifTraced(func(r *Run) Value { return ratio(r.hops, r.answered) })},
	{LatencyMean, "mean time from a request's scheduled time to its Data", func(r *Run) Value { return milliseconds(r.latency, r.latency.Mean()) }},
	{LatencyP50, "median of that time", latencyQuantile(0.50)},
	{LatencyP95, "95th percentile of that time", latencyQuantile(0.95)},
	{LatencyP99, "99th percentile of that time", latencyQuantile(0.99)},
	{ControlBytes, "bytes of coordination, summed over the links between routers", func(r *Run) Value { return count(r.sumFaces(controlBytes)) }},
	{DataBytes, "bytes of ordinary Interests and Data, summed over those links", func(r *Run) Value { return count(r.sumFaces(dataBytes)) }},
	{"send_lag_p99_ms", "99th percentile of how late consumers sent their requests", func(r *Run) Value { return milliseconds(r.sendLag, r.sendLag.Quantile(0.99)) }},
	{"normalised_hops", "mean links between routers that an answer crossed / the network's diameter", ifTraced(normalisedHops)},
	{PathStretch, "sum of the answers' hops / sum of the hops of their routes to the producer", ifTraced(func(r *Run) Value { return ratio(r.hops, r.sum(producerHops)) })},
	{"cache_diversity", "different chunks stored at the last request / total size of the stores", ifTraced(cacheDiversity)},
	{"copies_per_chunk", "chunks stored at the last request / different chunks among them", ifTraced(copiesPerChunk)},
	{"replacements", "chunks evicted to make room for another", ifTraced(summed(replacements))},
	{"lookups_skipped", "first tries that the scheme sent past a store, once for each store", summed(skipped)},
	{"skip_errors", "those of them whose Data was in that store", summed(skipErrors)},
	{"skip_error_ratio", "mean of the routers' skip error ratios", func(r *Run) Value { return meanOf(r.Nodes(), skipErrorRatio) }},
	{"skip_error_ratio_max", "the largest of those ratios", func(r *Run) Value { return maxOf(r.Nodes(), skipErrorRatio) }},
	{"pending_interests", "PIT entries of a router, averaged over time and routers", ifTraced(func(r *Run) Value { return meanOf(r.Nodes(), meanPending) })},
	{Stale, "answers with a version that was already outdated when the request was due", summed(stale)},
	{bloomFalsePositives, "the scheme's counter of that name: Interests that a Bloom filter steered to a router without the chunk", summed(falsePositives)},
	{"link_load_max_bps", "bits a second in the busiest direction of a link between routers", func(r *Run) Value { return maxOf(r.Links(), Link.load) }},
	{"link_load_mean_bps", "mean of that load over both directions of all those links", func(r *Run) Value { return meanOf(r.Links(), Link.load) }},
	{"host_delay_ms", "what the host added to the mean latency, as estimated from the lags of all packets but coordination", ofHost(hostDelayMs)},
	{"queue_lag_p99_ms", "99th percentile of how late routers sent packets whose delay had passed", ofHost(queueLagP99)},
	{"socket_wait_p99_ms", "99th percentile of how long packets lay in a socket", ofHost(socketWaitP99)},
	{"host_drops", "packets dropped by sockets and interfaces, which no scenario asks for", ofHost(hostDrops)},
	{"cpu_per_request_us", "the routers' CPU time / requests, warm-up included", ifTraced(ofHost(cpuPerRequest))},
	{"cpu_wait_s", "time that the routers' threads waited for a core, summed", ifTraced(ofHost(cpuWait))},
	{"cpu_pressure", "share of the time in which some task of the host waited for a core", ofHost(cpuPressure)},
	{"cpu_steal", "share of the host's CPU time that a hypervisor withheld", ofHost(cpuSteal)},
	{FreshHitRatio, "cache hits that were not outdated / requests", freshHitRatio},
	{RequestHops, "links that Interests crossed, with detours, retries and access links / requests", ifTraced(requestHops)},
	{ObjectHitRatio, "downloads of which caches served every chunk / downloads", func(r *Run) Value { return objectHitRatio(r.objects) }},
	{ByteHitRatio, "bytes of content that caches served / bytes requested", func(r *Run) Value { return byteHitRatio(r.objects) }},
	{DownloadTime, "mean time from a download's first request to its last Data", func(r *Run) Value { return downloadTime(r.objects) }},
	{PooledHitRatio, "store hits of all routers / lookups of all routers", pooledHitRatio},
}

// NodeColumns are the metrics of nodes.csv, in order. Add new ones at the end.
var NodeColumns = []Column[Node]{
	{"cache_size", "chunks that the store can hold", func(n Node) Value { return count(n.Start.CacheSize) }},
	{"lookups", "first tries that searched the store", func(n Node) Value { return count(n.End.Router.Lookups) }},
	{"hits", "requests whose Data came from this store, aggregated ones included", creditedHits},
	{"store_hits", "lookups that found their Data", func(n Node) Value { return count(n.End.Router.StoreHits) }},
	{"insertions", "chunks put into the store", ifOurs(func(n Node) Value { return count(n.End.Router.Insertions) })},
	{Requests, "requests of this router's consumer", func(n Node) Value { return count(n.consumer().Requests) }},
	{Failed, "those of them that failed", func(n Node) Value { return count(n.consumer().Failed) }},
	{ControlBytes, "bytes of coordination sent to other routers", func(n Node) Value { return count(n.sumFaces(controlBytes)) }},
	{"data_bytes", "bytes of ordinary traffic sent to other routers", func(n Node) Value { return count(n.sumFaces(dataBytes)) }},
	{"store_hit_ratio", "store hits / lookups", storeHitRatio},
	{"stored", "chunks in the store at the last request", ifOurs(counted(stored))},
	{"replacements", "chunks evicted to make room for another", ifOurs(counted(replacements))},
	{"lookups_skipped", "first tries that the scheme sent past the store", counted(skipped)},
	{"skip_errors", "those of them whose Data was there", counted(skipErrors)},
	{"skip_error_ratio", "skip errors / (lookups + lookups skipped)", skipErrorRatio},
	{"pending_interests", "PIT entries, averaged over time", ifOurs(meanPending)},
	{"stale_deliveries", "outdated answers that this router's consumer got", counted(stale)},
	{bloomFalsePositives, "this router's part of the run's figure", counted(falsePositives)},
}

// Values returns every metric of RunColumns by name, and those of each group as OfGroup names them.
func (r *Run) Values() map[string]Value {
	values := make(map[string]Value, len(RunColumns))
	for _, column := range RunColumns {
		values[column.Name] = column.Of(r)
	}
	for _, g := range r.groups {
		for _, column := range GroupColumns {
			values[OfGroup(g.Name, column.Name)] = column.Of(g)
		}
	}
	return values
}

func latencyQuantile(q float64) func(*Run) Value {
	return func(r *Run) Value { return milliseconds(r.latency, r.latency.Quantile(q)) }
}

func controlBytes(f nodelog.Face) uint64 { return f.ControlBytes }
func dataBytes(f nodelog.Face) uint64    { return f.DataBytes }
