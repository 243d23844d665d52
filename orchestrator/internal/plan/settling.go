package plan

import (
	"fmt"

	"ndnlab/analysis/metrics"
	"ndnlab/orchestrator/internal/scenario"
)

// settlingNotes warns, once for each entry, of a warm-up that will cost the verdict.
func settlingNotes(points []*point) (notes []string) {
	for entry := range points[0].Schemes {
		var worst *point
		short := 0
		for _, p := range points {
			if !metrics.Unsettled(p.needs[entry], p.longestWarmup(), p.requests.Measured) {
				continue
			}
			short++
			if worst == nil || p.needs[entry] > worst.needs[entry] {
				worst = p
			}
		}
		if worst != nil {
			notes = append(notes, worst.settlingNote(entry, short, len(points)))
		}
	}
	return notes
}

// longestWarmup is what auto chooses if a scheme needs it. Before the pilot runs, a plan has the least.
func (p *point) longestWarmup() int {
	if p.Workload.AutoWarmup {
		return p.mostWarmup
	}
	return p.requests.Warmup
}

func (p *point) settlingNote(entry, short, points int) string {
	where := ""
	if points > 1 {
		where = fmt.Sprintf(" at %d of %d points", short, points)
	}
	return fmt.Sprintf("%s needs %d requests to settle, and the warm-up has %d, so there will be no verdict%s. %s",
		p.Schemes[entry].Label, p.needs[entry], p.longestWarmup(), where, settlingRemedy(p.Workload))
}

func settlingRemedy(w scenario.Workload) string {
	if w.AutoWarmup {
		return "That is more than auto may choose here: give workload.warmup as a number, or shorten the scheme's period."
	}
	return "Set workload.warmup to auto."
}
