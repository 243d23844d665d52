package workload

import (
	"iter"
	"math"
	"time"

	"ndnlab/router-image/app"
)

// sizeSamples puts the standard error of a download's mean size near 0.3%.
const sizeSamples = 100_000

// Files describes contents of many chunks. With a mean of up to 1, each is one chunk.
type Files struct {
	MeanChunks float64
	// Concurrent is the mean number of downloads under way in the whole network. By
	// Little's law it is the rate times the gap between two chunks of a download.
	Concurrent float64
}

// download is a file's next request.
type download struct {
	Request
	due    float64 // in mean gaps between requests
	chunks uint32
}

// chunkRequests interleaves the downloads. It works in units of 1/Rate, so the rate
// changes only the scale of time.
func (s Spec) chunkRequests(seed uint64) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		nextDownload := s.downloads(seed)
		waiting := nextDownload()
		// All downloads keep one pace, so the one that asked longest ago is due first.
		var underWay []download
		gap := float64(time.Second) / s.Rate
		for i := range s.Warmup + s.Measured {
			var d download
			if len(underWay) > 0 && underWay[0].due <= waiting.due {
				d, underWay = underWay[0], underWay[1:]
			} else {
				d, waiting = waiting, nextDownload()
			}
			d.At = time.Duration(d.due * gap)
			s.mark(&d.Request.Request, i)
			if !yield(d.Request) {
				return
			}
			if d.Chunk++; d.Chunk < d.chunks {
				d.due += s.Files.Concurrent
				underWay = append(underWay, d)
			}
		}
	}
}

// downloads returns a function that gives the downloads in order of their start.
//
// An empty network would take several download times to reach the rate, so the usual
// number of downloads start within the first chunk gap, and arrivals follow that. Sizes
// being geometric, a whole file is as long as the rest of one that is under way.
func (s Spec) downloads(seed uint64) func() download {
	catalog := app.Catalog{MeanChunks: s.Files.MeanChunks, Seed: seed}
	demand, starts := s.newDemand(seed, 0), s.newClock(seed)
	spacing := s.meanDownload(seed, &catalog)
	opening := int(math.Round(s.Files.Concurrent))
	started := 0
	return func() download {
		var d download
		d.Router, d.Producer, d.Item = demand.next()
		d.Download, d.chunks = uint32(started), catalog.Chunks(d.Producer, d.Item)
		if started < opening {
			d.due = s.Files.Concurrent * float64(started) / float64(opening)
		} else {
			d.due = s.Files.Concurrent + starts.next()*spacing
		}
		started++
		return d
	}
}

// meanDownload estimates the mean size of what is asked for. That is not MeanChunks:
// the sizes that the seed gave the few most popular files weigh heavily in it.
func (s Spec) meanDownload(seed uint64, catalog *app.Catalog) float64 {
	demand := s.newDemand(seed, 1)
	var chunks float64
	for range sizeSamples {
		_, producer, item := demand.next()
		chunks += float64(catalog.Chunks(producer, item))
	}
	return chunks / sizeSamples
}
