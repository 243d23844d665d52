package metrics

import (
	"math"

	"ndnlab/analysis/bfs"
	"ndnlab/router-image/nodelog"
)

// diameter returns the most links on a shortest path between two routers. Each search
// bounds every router's eccentricity from both sides (Takes and Kosters, 2011), so most
// networks need a few searches rather than one from every router.
func diameter(logs []*nodelog.Log) int {
	low, high := make([]int, len(logs)), make([]int, len(logs))
	for i := range high {
		high[i] = math.MaxInt
	}
	search := bfs.New(peersOf(logs))
	longest := 0
	for outermost := true; ; outermost = !outermost {
		// Outlying routers raise the lower bound, and central ones lower the upper bounds.
		from, open := -1, false
		for i := range logs {
			open = open || high[i] > longest
			if low[i] < high[i] && (from < 0 || outermost && high[i] > high[from] || !outermost && low[i] < low[from]) {
				from = i
			}
		}
		if !open {
			return longest
		}
		distance, reached := search.From(from)
		eccentricity := distance[reached[len(reached)-1]]
		for _, i := range reached {
			low[i] = max(low[i], distance[i], eccentricity-distance[i])
			high[i] = min(high[i], eccentricity+distance[i])
			longest = max(longest, low[i])
		}
	}
}

// peersOf lists each router's neighbours, compactly enough to stay in the CPU's cache.
func peersOf(logs []*nodelog.Log) [][]int {
	peers := make([][]int, len(logs))
	for i, log := range logs {
		for _, face := range log.End.Faces {
			if face.Peer >= 0 && face.Peer < len(logs) { // or else the audit reports it
				peers[i] = append(peers[i], face.Peer)
			}
		}
	}
	return peers
}
