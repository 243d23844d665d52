package metrics

import (
	"fmt"
	"time"

	"ndnlab/router-image/nodelog"
)

// A link between hosts may be off its delay by the larger of delayPerStep and this share.
const crossingShare = 0.1

// wrongDelays names the links between hosts whose real delay was not the one asked for,
// each once.
func (r *Run) wrongDelays() (reasons []string) {
	named := map[[2]string]bool{}
	for _, l := range r.Links() {
		if reason := wrongDelay(l.face.Crossing); reason != "" && !named[[2]string{l.To, l.From}] {
			named[[2]string{l.From, l.To}] = true
			reasons = append(reasons, fmt.Sprintf("link %s-%s crosses hosts, and %s", l.From, l.To, reason))
		}
	}
	return reasons
}

func wrongDelay(c *nodelog.Crossing) string {
	if c == nil {
		return ""
	}
	const cure = "ask for a longer delay, or use hosts that are closer together"
	switch allowed := max(delayPerStep, time.Duration(crossingShare*float64(c.Asked))); {
	case c.Median > c.Asked+allowed:
		return fmt.Sprintf("its real delay was %s where %s was asked for; %s", rounded(c.Median), c.Asked, cure)
	case c.Median < c.Asked-allowed:
		return fmt.Sprintf("its real delay was %s where %s was asked for, as the hosts' network has become quicker; start the lab again", rounded(c.Median), c.Asked)
	case c.P95 > c.Asked+max(allowed, lateFloor):
		return fmt.Sprintf("for 5%% of the time its real delay was %s or more where %s was asked for; use a quieter network", rounded(c.P95), c.Asked)
	}
	return ""
}

// spreadProblems says how the distance between hosts shaped the run. It cannot change the
// counts of a serial one.
func (r *Run) spreadProblems() []string {
	if r.host == nil || r.host.serial {
		return nil
	}
	reasons := r.wrongDelays()
	for _, log := range r.logs {
		if h := log.End.Host; h != nil && h.StartError > excusedStall {
			return append(reasons, fmt.Sprintf("%s may have started %s off the others, as its host is slow to answer; %s is allowed", log.Start.Node, rounded(h.StartError), excusedStall))
		}
	}
	return reasons
}

func (l Link) realDelay() Value {
	if l.face.Crossing == nil {
		return Value{}
	}
	return Value{float64(l.face.Crossing.Median) / float64(time.Millisecond), true}
}
