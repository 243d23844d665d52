package report

import (
	"fmt"
	"slices"
	"strings"

	"ndnlab/analysis/check"
)

const lostToNdnd = "hop counts, hits by router, aggregation, the stores' contents, pending Interests and CPU time"

// ndndNote says what the rows with ndnd lack, as a sentence to append, or is empty.
func (r *Report) ndndNote() string {
	var versions []string
	for _, run := range r.Runs {
		versions = append(versions, run.Ndnd...)
	}
	if len(versions) == 0 {
		return ""
	}
	slices.Sort(versions)
	return fmt.Sprintf(" Rows with ndnd (version %s) lack %s. Their latency includes a relay through ndnlab at each ndnd router.",
		strings.Join(slices.Compact(versions), ", "), lostToNdnd)
}

// explained adds why a check had no data, if that is because of ndnd.
func (p Point) explained(result check.Result) check.Result {
	if result.Lacks == nil {
		return result
	}
	if e := p.entry(result.Lacks.Scheme); e != nil && e.Means[result.Lacks.Metric] == nil && len(e.runs) > 0 && e.runs[0].Ndnd != nil {
		result.Detail += "; runs with ndnd lack " + lostToNdnd
	}
	return result
}
