package ccndn_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/app"
	"ndnlab/router-image/nodelog"
)

// lab is a network whose files have many chunks and whose caches hold them all.
type lab struct {
	*simtest.Lab
	now       time.Duration
	gap       time.Duration // between requests; at first long enough for a retry
	downloads uint32
	lastItem  uint32
}

type file struct{ item, chunks uint32 }

func newLab(l *simtest.Lab, scheme string, params ...string) *lab {
	l.Config.Catalog.MeanChunks = 10
	return &lab{Lab: l.Scheme(scheme, params...).CacheSize(100), gap: 2 * time.Second}
}

// line has its producer at the far end, so that router 0 is the paper's R1.
func line(routers int, scheme string, params ...string) *lab {
	return newLab(simtest.Line(routers).Producers(routers-1), scheme, params...)
}

// file finds a new file of a given size.
func (l *lab) file(chunks uint32) file {
	for l.lastItem++; l.Config.Catalog.Chunks(0, l.lastItem) != chunks; {
		l.lastItem++
	}
	return file{l.lastItem, chunks}
}

func (l *lab) download(router int, f file) { l.part(router, f, 0, f.chunks-1) }

func (l *lab) part(router int, f file, first, last uint32) {
	l.downloads++
	for chunk := first; chunk <= last; chunk++ {
		l.Requests = append(l.Requests, simtest.Request{Router: router, Request: app.Request{
			At: l.now, Item: f.item, Chunk: chunk, Download: l.downloads, Measured: true,
		}})
		l.now += l.gap
	}
}

func source(r nodelog.Request) string {
	switch r.Outcome {
	case nodelog.FromCache:
		return fmt.Sprint(r.Source)
	case nodelog.FromOrigin:
		return "P"
	default:
		return "failed"
	}
}

// expectSources checks who served the latest requests: a router, or P for the producer.
func (l *lab) expectSources(t *testing.T, want string) {
	t.Helper()
	var got []string
	for _, r := range l.Run(t).Requests()[len(l.Requests)-len(strings.Fields(want)):] {
		got = append(got, source(r))
	}
	if got := strings.Join(got, " "); got != want {
		t.Errorf("served by %s, want %s", got, want)
	}
}

// expectSearches checks the latest requests. "02!3>P" searched the stores of routers 0
// and 2, skipped that of 3 although it held the chunk, and was served by the producer.
func (l *lab) expectSearches(t *testing.T, want string) {
	t.Helper()
	var got []string
	for n := len(l.Requests) - len(strings.Fields(want)); n < len(l.Requests); n++ {
		upTo := *l.Lab // measures request n alone
		upTo.Requests = slices.Clone(l.Requests[:n+1])
		for i := range n {
			upTo.Requests[i].Measured = false
		}
		result := upTo.Run(t)
		var text strings.Builder
		for router, log := range result.Logs {
			text.WriteString(strings.Repeat(fmt.Sprint(router), int(log.End.Router.Lookups)))
			text.WriteString(strings.Repeat(fmt.Sprint("!", router), int(log.End.Router.SkipErrors)))
		}
		got = append(got, text.String()+">"+source(result.Requests()[n]))
	}
	if got := strings.Join(got, " "); got != want {
		t.Errorf("the searches were\n\t%s\nwant\n\t%s", got, want)
	}
}
