package ccndn_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/forwarder"
)

var both = []string{"ccndn", "ccndns"}

func TestSegmentPlacement(t *testing.T) {
	for _, c := range []struct {
		name          string
		routers, s, h int
		chunks        uint32
		want          string
	}{
		{"one segment each at the first S routers", 6, 3, 7, 6, "0 0 1 1 2 2"},
		{"the last segment is the short one", 6, 3, 7, 7, "0 0 0 1 1 1 2"},
		{"rounding up can leave a segment empty", 6, 3, 7, 4, "0 0 1 1"},
		{"H bounds the spread", 6, 6, 4, 6, "0 0 1 1 2 2"},
		{"m is rounded up", 6, 5, 3, 5, "0 0 0 1 1"},
		{"the hop count caps H", 2, 6, 7, 6, "0 0 0 1 1 1"},
		{"a consumer beside the producer", 1, 3, 7, 3, "0 0 0"},
		{"one segment", 6, 1, 7, 3, "0 0 0"},
		{"fewer chunks than segments", 6, 5, 7, 3, "0 1 2"},
		{"one chunk", 6, 3, 7, 1, "0"},
	} {
		for _, scheme := range both {
			t.Run(scheme+"/"+c.name, func(t *testing.T) {
				l := line(c.routers, scheme, fmt.Sprint("segments=", c.s), fmt.Sprint("hops=", c.h))
				f := l.file(c.chunks)
				l.download(0, f)
				l.download(0, f)
				l.expectSources(t, c.want)
				copies := 0
				for _, log := range l.Run(t).Logs {
					copies += log.End.Router.MostStored
				}
				if copies != int(c.chunks) {
					t.Errorf("%d copies of %d chunks", copies, c.chunks)
				}
			})
		}
	}
}

func TestDataFromACacheLeavesNoCopy(t *testing.T) {
	l := line(4, "ccndn")
	f := l.file(3)
	l.download(1, f)
	l.download(0, f)
	l.download(0, f)
	l.expectSearches(t, "01>1 012>2 0123>3 01>1 012>2 0123>3")
}

func TestASegmentAssignedToARouterWithNoStoreIsNotCached(t *testing.T) {
	l := line(4, "ccndn")
	l.CacheSize(0, 1)
	f := l.file(3)
	l.download(0, f)
	l.download(0, f)
	l.expectSources(t, "0 P 2")
}

func TestS1AndS3FromTheProducer(t *testing.T) {
	l := line(4, "ccndns")
	f := l.file(9)
	l.download(0, f)
	l.expectSearches(t, "0123>P 0>P 0>P 0123>P 1>P 1>P 0123>P 2>P 2>P")
	// Skipping saves lookups, not links.
	name := fmt.Sprintf("/p0/%d/seg=4", f.item)
	l.Run(t).Expect(t, 0, time.Hour, name,
		"0>1 interest "+name, "1>2 interest "+name, "2>3 interest "+name,
		"3>2 data "+name, "2>1 data "+name, "1>0 data "+name)
}

func TestS2GoesToTheLastHit(t *testing.T) {
	l := line(4, "ccndns")
	f := l.file(9)
	l.download(0, f)
	l.download(0, f)
	l.expectSearches(t, "0>0 0>0 0>0 01>1 1>1 1>1 012>2 2>2 2>2")
}

func TestS2SearchesOnAfterAMiss(t *testing.T) {
	l := line(4, "ccndns", "segments=1")
	f := l.file(4)
	l.part(1, f, 0, 0)
	l.part(2, f, 1, 1)
	l.download(0, f)
	l.expectSearches(t, "01>1 12>2 23>P 0>P")
}

func TestS4FindsTheNextSegmentAtAnEarlierRouter(t *testing.T) {
	l := line(4, "ccndns")
	f := l.file(6)
	l.part(2, f, 0, 1)
	l.part(0, f, 2, 3)
	l.part(0, f, 0, 3)
	l.expectSearches(t, "012>2 2>2 01>1 1>1")
}

// Client1 is at R1 and Client2 at R2. With the producer at R3, their hop counts give the
// paper's two layouts: two segments a router, and three.
func TestFigure7Segments(t *testing.T) {
	l := line(3, "ccndns", "segments=6")
	f, alone := l.file(12), l.file(12)
	l.download(1, alone)
	l.download(1, alone)
	l.expectSources(t, "1 1 1 1 1 1 2 2 2 2 2 2")
	l.download(0, f)
	l.download(0, f)
	l.expectSources(t, "0 0 0 0 1 1 1 1 2 2 2 2")
	l.download(1, f) // finds seg4 at R2, although its own layout has it at R3
	l.expectSearches(t, "12>P 1>P 12>P 1>P 1>1 1>1 1>1 1>1 12>2 2>2 12>2 2>2")
}

// R3 changes from R4 to R5 in the middle of a segment, which ends up half at R6 and half
// at R7. Router n is Rn here; the producer is at router 0.
func TestFigure7Multipath(t *testing.T) {
	for scheme, want := range map[string]string{
		"ccndn":  "02357>P 02357>P 2357>7 2357>7",
		"ccndns": "02357>P 0>P 0!7>P 0!7>P",
	} {
		l := newLab(simtest.New(8, [][2]int{{3, 5}, {1, 2}, {2, 3}, {3, 4}, {4, 6}, {5, 7}, {6, 0}, {7, 0}}...), scheme, "segments=5")
		l.Config.Forwarding = forwarder.Fastest
		l.Network.Links[0].AB.Delay *= 3
		f := l.file(20)
		l.Drop = func(p simtest.Packet) bool { return p.From == 3 && p.To == 4 && p.At >= 18*l.gap }
		l.download(1, f)
		l.part(2, f, 16, 19)
		l.expectSearches(t, want)
		l.part(6, f, 16, 17)
		l.expectSources(t, "6 6")
	}
}

func TestASkipErrorDoesNotRenewTheChunk(t *testing.T) {
	for _, c := range []struct{ scheme, search, survivor string }{
		{"ccndn", "01>1", "1 P"}, // the hit saves the older chunk
		{"ccndns", "0!1>P", "P 1"},
	} {
		l := line(3, c.scheme, "segments=1")
		l.CacheSize(2, 1)
		older, newer := l.file(2), l.file(1)
		l.part(1, older, 1, 1)
		l.download(1, newer)
		l.download(0, older)
		l.expectSearches(t, c.search)
		l.download(1, l.file(1))
		l.gap = time.Microsecond // both lookups come before any Data
		l.part(1, older, 1, 1)
		l.download(1, newer)
		l.expectSources(t, c.survivor)
	}
}

// The round trip is 6 ms, so an answer arrives after the next Interest has left.
func TestInterestsAheadOfTheirHint(t *testing.T) {
	l := line(4, "ccndns", "segments=2")
	l.gap = 4 * time.Millisecond
	l.download(0, l.file(8))
	l.expectSearches(t, "0123>P 0123>P 0>P 0>P 0123>P 0123>P 1>P 1>P")
}

func TestARetrySearchesEveryStore(t *testing.T) {
	l := line(3, "ccndns", "segments=1")
	f := l.file(2)
	l.part(1, f, 1, 1)
	l.download(0, f)
	l.expectSources(t, "P P")
	lostAt := l.now - l.gap
	l.Drop = func(p simtest.Packet) bool { return p.At == lostAt }
	l.expectSources(t, "P 1")
}

// Two branches, 0-1 and 4-5-6, meet at router 2, and the producer is at 3. The second
// consumer's first Interest joins that of the first, whose hop count decides the place.
func TestAggregatedInterests(t *testing.T) {
	for _, c := range []struct {
		name          string
		first, joiner int
		next, holders string
	}{
		{"the joiner is further away", 0, 4, "5>P", "0 5"},
		{"the joiner is nearer than the copy", 4, 0, "0123>P", "4 P"},
	} {
		t.Run(c.name, func(t *testing.T) {
			network := simtest.New(7, [][2]int{{0, 1}, {1, 2}, {2, 3}, {4, 5}, {5, 6}, {6, 2}}...)
			l := newLab(network.Producers(3), "ccndns", "segments=1")
			f := l.file(2)
			l.part(c.first, f, 0, 0)
			l.now = 0
			if c.joiner == 0 {
				l.now = 2 * time.Millisecond
			}
			l.now += time.Microsecond
			l.download(c.joiner, f)
			if !l.Run(t).Requests()[1].Aggregated {
				t.Fatal("the Interests were not aggregated")
			}
			l.expectSearches(t, c.next)
			l.part(c.first, f, 0, 0)
			l.part(c.joiner, f, 0, 0)
			l.expectSources(t, c.holders)
		})
	}
}

// randomDownloads turns each request of a random lab into the download of a file.
func randomDownloads(seed uint64, scheme string) *simtest.Lab {
	l := simtest.Random(seed, 100).Scheme(scheme, fmt.Sprint("segments=", 1+seed%4), fmt.Sprint("hops=", 2+seed%5))
	l.Policy([]string{"lru", "probation-lru"}[seed%2])
	l.Config.Forwarding = forwarder.Strategies()[seed%3]
	l.Config.Catalog.MeanChunks = 8
	for _, r := range slices.Clone(l.Requests) {
		for r.Chunk++; r.Chunk < l.Config.Catalog.Chunks(r.Producer, r.Item); r.Chunk++ {
			r.At += 10 * time.Millisecond
			l.Requests = append(l.Requests, r)
		}
	}
	for i := range l.Requests {
		l.Requests[i].Measured = true
	}
	return l
}

func TestRandomLabs(t *testing.T) {
	for _, scheme := range both {
		var skipped, hits, retries uint64
		for seed := range uint64(24) {
			l := randomDownloads(seed, scheme)
			if seed >= 12 {
				for i := range l.Network.Links {
					l.Network.Links[i].AB.Loss, l.Network.Links[i].BA.Loss = 0.02, 0.02
				}
			}
			result := l.Run(t)
			l.Encode = true
			if !reflect.DeepEqual(result.Logs, l.Run(t).Logs) {
				t.Errorf("%s, seed %d: encoding changes the logs", scheme, seed)
			}
			if failed := result.Metric("failed"); failed > 0 {
				t.Errorf("%s, seed %d: %v requests failed", scheme, seed, failed)
			}
			for _, log := range result.Logs {
				skipped += log.End.Router.Skipped
				hits += log.End.Consumer.CacheHits
				retries += log.End.Consumer.Retransmissions
			}
		}
		if hits == 0 || retries == 0 || (skipped > 0) != (scheme == "ccndns") {
			t.Errorf("%s: %d hits, %d retries, %d skipped lookups", scheme, hits, retries, skipped)
		}
	}
}
