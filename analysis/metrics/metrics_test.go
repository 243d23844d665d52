package metrics

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ndnlab/router-image/nodelog"
	"ndnlab/scripts/testenv"
)

const warmup, measured = 2, 10

// line is consumer - a - b - producer, and an idle router c. After two requests of
// warm-up that the producer answers, a serves 4, b serves 2 (and 1 that is aggregated),
// and the producer 3.
func line() []*nodelog.Log {
	return []*nodelog.Log{
		{Start: nodelog.Start{Node: "a", CacheSize: 5}, End: nodelog.End{
			Window: 2 * time.Second,
			Router: nodelog.Router{
				Lookups: 10, StoreHits: 4, Served: 4, MostStored: 5, FromConsumer: 12, ToConsumer: 12,
				Stored: nodelog.Hashes{1, 2, 3}, Insertions: 4, Replacements: 3, MeanPending: 3, Scheme: map[string]uint64{"bloom_false_positives": 1},
			},
			Faces: []nodelog.Face{{Peer: 1, Sent: 7, Received: 7, DataBytes: 100, ControlBytes: 7}},
			Consumer: &nodelog.Consumer{
				Requests: 10, CacheHits: 7, OriginHits: 3, Aggregated: 1, Issued: 12, Sent: 12, Received: 12,
				HitsBy: map[int]uint64{0: 4, 1: 3}, Hops: []uint64{0, 4, 3, 3}, OriginHops: []uint64{0, 0, 0, 3}, ProducerHops: 38, Stale: 2,
				Latency:         nodelog.Histogram{0: 4, 2000: 3, 4000: 3},
				SendLag:         nodelog.Histogram{0: 9, 500: 1},
				DirectFromCache: map[int]uint64{0: 4, 1: 2}, DirectFromProducer: map[int]uint64{1: 5},
			},
		}},
		{Start: nodelog.Start{Node: "b", Index: 1, CacheSize: 5}, End: nodelog.End{
			Window: 2 * time.Second,
			Router: nodelog.Router{
				Lookups: 4, StoreHits: 2, Served: 2, MostStored: 3, ToProducer: 5, FromProducer: 5, Skipped: 4, SkipErrors: 2,
				Stored: nodelog.Hashes{2, 3, 4}, MeanPending: 1, Scheme: map[string]uint64{"bloom_false_positives": 2, "adverts": 7},
			},
			Faces:    []nodelog.Face{{Peer: 0, Sent: 7, Received: 7, DataBytes: 5000, ControlBytes: 2}},
			Producer: &nodelog.Producer{Received: 5, Served: 5},
		}},
		{Start: nodelog.Start{Node: "c", Index: 2}},
	}
}

func TestRunMetrics(t *testing.T) {
	want := map[string]string{
		"requests": "10", "cache_hits": "7", "origin_hits": "3", "failed": "0", "aggregated": "1", "retransmissions": "0",
		"hit_ratio": "0.7", "server_hit_ratio": "0.3", "router_hit_ratio": "0.45", "mean_hops": "1.9",
		"latency_mean_ms": "1.8", "latency_p50_ms": "2", "latency_p95_ms": "4", "latency_p99_ms": "4",
		"control_bytes": "9", "data_bytes": "5100", "send_lag_p99_ms": "0.5",
		"normalised_hops": "0.6", "path_stretch": "0.5", "cache_diversity": "0.4", "copies_per_chunk": "1.5", "replacements": "3",
		"lookups_skipped": "4", "skip_errors": "2", "skip_error_ratio": "0.125", "skip_error_ratio_max": "0.25", "pending_interests": "2",
		"stale_deliveries": "2", "bloom_false_positives": "3", "link_load_max_bps": "20008", "link_load_mean_bps": "10218",
		"fresh_hit_ratio": "0.5", "pooled_hit_ratio": "0.42857142857142855",
	}
	for name, got := range NewRun(line()).Values() {
		if got.String() != want[name] {
			t.Errorf("%s = %q, want %q", name, got, want[name])
		}
	}
}

func TestNodeHitsIncludeAggregatedRequests(t *testing.T) {
	b := NewRun(line()).Nodes()[1]
	var got []string
	for _, column := range NodeColumns[:4] {
		got = append(got, column.Name+"="+column.Of(b).String())
	}
	if want := []string{"cache_size=5", "lookups=4", "hits=3", "store_hits=2"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCountersAreSummedByName(t *testing.T) {
	if got, want := NewRun(line()).Counters(), []Counter{{"adverts", 7}, {"bloom_false_positives", 3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNoAnswerGivesNoValueRatherThanZero(t *testing.T) {
	values := NewRun([]*nodelog.Log{{End: nodelog.End{Consumer: &nodelog.Consumer{Requests: 3, Failed: 3}}}}).Values()
	for name, value := range values {
		absent := strings.HasSuffix(name, "_ms") || strings.HasSuffix(name, "_bps") || strings.HasPrefix(name, "cpu_") || name == "host_drops" || slices.Contains([]string{
			MeanHops, "router_hit_ratio", "normalised_hops", "path_stretch", "cache_diversity", "copies_per_chunk",
			"skip_error_ratio", "skip_error_ratio_max", "pending_interests", RequestHops, ObjectHitRatio, ByteHitRatio, PooledHitRatio,
		}, name)
		if value.Exists == absent {
			t.Errorf("%s = %q", name, value)
		}
	}
}

func TestEachCheckCanFail(t *testing.T) {
	if reasons := NewRun(line()).Audit(warmup, measured); reasons != nil {
		t.Fatalf("a sound run is invalid: %q", reasons)
	}
	for want, spoil := range map[string]func(a, b *nodelog.End){
		"measured 11 requests, but 10":          func(a, _ *nodelog.End) { a.Consumer.Requests++; a.Consumer.Failed++ },
		"issued 13 requests":                    func(a, _ *nodelog.End) { a.Consumer.Issued++ },
		"a: the consumer made 10 requests":      func(a, _ *nodelog.End) { a.Consumer.Failed++ },
		"but credits 8 to routers":              func(a, _ *nodelog.End) { a.Consumer.HitsBy[1]++ },
		"router number 9, which does not":       func(a, _ *nodelog.End) { a.Consumer.HitsBy[1]--; a.Consumer.HitsBy[9]++ },
		"but 11 hop counts":                     func(a, _ *nodelog.End) { a.Consumer.Hops[1]++ },
		"but 11 latencies":                      func(a, _ *nodelog.End) { a.Consumer.Latency[5]++ },
		"but 4 hop counts for them":             func(a, _ *nodelog.End) { a.Consumer.OriginHops[3]++ },
		"11 stale answers":                      func(a, _ *nodelog.End) { a.Consumer.Stale = 11 },
		"but 19 hops in all":                    func(a, _ *nodelog.End) { a.Consumer.ProducerHops = 19 },
		"ended with 3 chunks":                   func(_, b *nodelog.End) { b.Router.MostStored-- },
		"5 hits in 4 lookups":                   func(_, b *nodelog.End) { b.Router.StoreHits = 5 },
		"5 skip errors":                         func(_, b *nodelog.End) { b.Router.SkipErrors = 5 },
		"1 replacements in 0":                   func(_, b *nodelog.End) { b.Router.Replacements++ },
		"wrong content":                         func(a, _ *nodelog.End) { a.Consumer.WrongContent++ },
		"b: 1 frames did not decode":            func(_, b *nodelog.End) { b.Router.Malformed++ },
		"PIT full":                              func(_, b *nodelog.End) { b.Router.PITFull++ },
		"held 6 chunks":                         func(a, _ *nodelog.End) { a.Router.MostStored++ },
		"a: sent 7 packets to b":                func(_, b *nodelog.End) { b.Faces[0].Received-- },
		"b: sent 7 packets to a":                func(_, b *nodelog.End) { b.Faces[0].Lost++ },
		"its queue dropped 1":                   func(_, b *nodelog.End) { b.Faces[0].Overflowed++ },
		"leads to face 3":                       func(a, _ *nodelog.End) { a.Faces[0].PeerFace = 3 },
		"consumer sent 13":                      func(a, _ *nodelog.End) { a.Consumer.Sent++ },
		"consumer received 13":                  func(a, _ *nodelog.End) { a.Consumer.Received++ },
		"producer received 6":                   func(_, b *nodelog.End) { b.Producer.Received++ },
		"producer sent 5":                       func(_, b *nodelog.End) { b.Router.FromProducer++ },
		"b: the store served 3":                 func(_, b *nodelog.End) { b.Router.Served++ },
		"b: the store served 1":                 func(_, b *nodelog.End) { b.Router.Served--; b.Router.Expired++ },
		"producer served 5 Interests, but cons": func(a, _ *nodelog.End) { a.Consumer.DirectFromProducer[1]-- },
		"a: the producer served 0":              func(a, _ *nodelog.End) { a.Consumer.DirectFromProducer[0]++; a.Consumer.Late++ },
	} {
		logs := line()
		spoil(&logs[0].End, &logs[1].End)
		if reasons := NewRun(logs).Audit(warmup, measured); len(reasons) != 1 || !strings.Contains(reasons[0], want) {
			t.Errorf("want one reason with %q, got %q", want, reasons)
		}
	}
}

func TestServedDataMayGoAstrayOnlyWithACause(t *testing.T) {
	for cause, add := range map[string]func(*nodelog.End){
		"lost":        func(e *nodelog.End) { e.Faces[0].Sent++; e.Faces[0].Lost++ },
		"overflowed":  func(e *nodelog.End) { e.Faces[0].Sent++; e.Faces[0].Overflowed++ },
		"unsolicited": func(e *nodelog.End) { e.Router.Unsolicited++ },
		"late":        func(e *nodelog.End) { e.Consumer.Late++ },
		"expired":     func(e *nodelog.End) { e.Router.Expired++ },
		"fetched":     func(e *nodelog.End) { e.Router.Fetches++ },
		"pushed":      func(e *nodelog.End) { e.Router.Pushes++ },
	} {
		logs := line()
		logs[1].End.Router.Served++
		add(&logs[0].End)
		if reasons := NewRun(logs).Audit(warmup, measured); reasons != nil {
			t.Errorf("%s: %q", cause, reasons)
		}
	}
}

func TestDocsDefineEveryColumn(t *testing.T) {
	docs, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "results.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range slices.Concat(docRows(RunColumns), docRows(NodeColumns), docRows(HopColumns), docRows(LinkColumns), docRows(CounterColumns)) {
		if !strings.Contains(string(docs), row) {
			t.Errorf("docs/results.md lacks the row\n%s", row)
		}
	}
}

func docRows[T any](columns []Column[T]) (rows []string) {
	for _, column := range columns {
		rows = append(rows, "| `"+column.Name+"` | "+column.Meaning+" |")
	}
	return rows
}
