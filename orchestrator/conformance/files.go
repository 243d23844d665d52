package conformance

import (
	"time"

	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/simtest"
)

// withFilesAndUpdates turns every fifth request into the download of a file whose content
// changes now and then, and drops the others.
func withFilesAndUpdates(lab *simtest.Lab) {
	const chunkGap = 7 * time.Millisecond // less than some round trips and more than others
	catalog := &lab.Config.Catalog
	catalog.MeanChunks, catalog.UpdateEvery, catalog.Seed = 5, 2*time.Second, lab.Config.Seed
	var chunks []plan.Request
	for i := 0; i < len(lab.Requests); i += 5 {
		r := lab.Requests[i]
		r.Measured = true
		for r.Chunk = 0; r.Chunk < catalog.Chunks(r.Producer, r.Item); r.Chunk++ {
			chunks = append(chunks, r)
			r.At += chunkGap
		}
	}
	lab.Requests = chunks
}
