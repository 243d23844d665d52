package nodelog

import (
	"encoding/json"
	"strings"
)

// Foreign is the account of a router that is other software than ours. Of Router, such a
// log has only Lookups, StoreHits, Served, Malformed, WhileStopped and the four counts of
// the consumer's and producer's packets.
type Foreign struct {
	Version string `json:"version"` // as it reports it
	Stored  int    `json:"stored"`  // packets in its store at the end

	// Frames of all traffic, as ndnlab counted them, and the Interests and Data that the
	// router counted on the same faces. A gap is a packet that the host dropped.
	Given    uint64 `json:"given"`
	Taken    uint64 `json:"taken"`
	Emitted  uint64 `json:"emitted"`
	Returned uint64 `json:"returned"`
}

// Untraced counts a consumer's answers, warm-up included, in a run with a foreign router.
// There the producers set a congestion mark on their Data, which routers pass on and no
// store keeps, so an answer tells whether a cache served it but not which.
type Untraced struct {
	FromCache    uint64 `json:"from_cache"`
	FromProducer uint64 `json:"from_producer"`
}

// Unknown is the Source and the Hops of every Request in a log with Start.Untraced.
const Unknown = -1

// unknown lists the keys that a log leaves out since their zeros would be
// taken for measurements. A dot leads into an object.
func (l *Log) unknown() (keys []string) {
	if l.Start.Untraced {
		keys = append(keys, "request.source", "request.hops", "request.aggregated")
		for key := range strings.FieldsSeq("aggregated hits_by hops origin_hops producer_hops direct_from_cache direct_from_producer") {
			keys = append(keys, "end.consumer."+key)
		}
	}
	if l.End.Foreign != nil {
		keys = append(keys, "sample.served", "sample.stored", "sample.pending")
		for key := range strings.FieldsSeq("insertions replacements mean_pending stored unsolicited expired duplicates no_route over_hop_limit pit_full pending_at_end most_stored") {
			keys = append(keys, "end.router."+key)
		}
	}
	return keys
}

// without returns a JSON object less the keys, as unknown lists them.
func without(object json.RawMessage, keys []string) (json.RawMessage, error) {
	var fields map[string]json.RawMessage
	err := json.Unmarshal(object, &fields)
	inner := map[string][]string{}
	for _, key := range keys {
		if outer, rest, nested := strings.Cut(key, "."); !nested {
			delete(fields, key)
		} else if fields[outer] != nil {
			inner[outer] = append(inner[outer], rest)
		}
	}
	for outer, keys := range inner {
		if err == nil {
			fields[outer], err = without(fields[outer], keys)
		}
	}
	if err != nil {
		return nil, err
	}
	return json.Marshal(fields)
}
