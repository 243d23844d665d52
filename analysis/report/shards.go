package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"ndnlab/analysis/results"
)

const shardsNamed = 20

// MissingShards names the shards that a merge of sources would lack. It is empty if there
// is none, or if a source is no shard and so may hold any of them.
func MissingShards(sources []*results.Folder) string {
	type split struct {
		engine string
		count  int
	}
	present, whole := map[split]map[int]bool{}, map[string]bool{}
	engines := map[string]bool{}
	for _, source := range sources {
		for _, engine := range source.Manifest.Engines {
			engines[engine] = true
			shard := source.Manifest.Shard
			if shard == nil {
				whole[engine] = true
				continue
			}
			key := split{engine, shard.Count}
			if present[key] == nil {
				present[key] = map[int]bool{}
			}
			present[key][shard.Index] = true
		}
	}
	var missing []string
	for _, key := range slices.SortedFunc(maps.Keys(present), func(a, b split) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) }) {
		var on string
		if len(engines) > 1 {
			on = " on " + key.engine
		}
		for index := 1; index <= key.count && !whole[key.engine] && len(missing) <= shardsNamed; index++ {
			if !present[key][index] {
				missing = append(missing, fmt.Sprintf("%d/%d%s", index, key.count, on))
			}
		}
	}
	if len(missing) > shardsNamed {
		missing[shardsNamed] = "and more"
	}
	return strings.Join(missing, ", ")
}
