package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ndnlab/analysis/metrics"
	"ndnlab/router-image/nodelog"
)

// noticeable is the share by which the winner must be worse for the verdict to mention it.
const noticeable = 0.02

// caveats returns what a reader must know before quoting the winner, which is first in ranked.
func (p *Point) caveats(ranked []int) []string {
	entries := p.inOrder(ranked)
	sentences := slices.Concat(p.rule.price(entries), []string{
		outdated(entries[0]), policies(entries), p.rule.stillMoving(entries), sickness(entries),
	})
	return slices.DeleteFunc(sentences, func(sentence string) bool { return sentence == "" })
}

// cost is a figure in which a winner can be worse than its rivals.
type cost struct {
	name   string
	of     measure
	format string  // of the figure times scale
	scale  float64 // negative if more is better
}

func (r rule) costs() []cost {
	hits := metrics.FreshHitRatio
	if !r.updates {
		hits = metrics.HitRatio
	}
	return []cost{
		{"failed requests", failedShare, "%.1f%%", 100},
		{hits, metric(hits), "%.4f", -1},
		{metrics.LatencyMean, metric(metrics.LatencyMean), "%.2f", 1},
		{metrics.LatencyP99, metric(metrics.LatencyP99), "%.2f", 1},
		{metrics.MeanHops, metric(metrics.MeanHops), "%.2f", 1},
		{metrics.RequestHops, metric(metrics.RequestHops), "%.2f", 1},
		{"traffic", traffic, "%.0f bytes a request", 1},
	}
}

// traffic is all bytes between routers, for each request.
func traffic(r Run) metrics.Value {
	v := share(metrics.DataBytes, metrics.Requests)(r)
	v.Number += share(metrics.ControlBytes, metrics.Requests)(r).Number
	return v
}

// excess returns how much worse the winner is than a rival, or 0 unless that is both clear and noticeable.
func (r rule) excess(c cost, winner, rival Entry) float64 {
	d := r.minus(winner, rival, c.of)
	if !d.ExcludesZero() || math.Abs(d.Mean) <= noticeable*rival.average(c.of) {
		return 0
	}
	return max(0, d.Mean*c.scale)
}

func (c cost) compared(winner, rival Entry) string {
	show := func(e Entry) string { return fmt.Sprintf(c.format, e.average(c.of)*math.Abs(c.scale)) }
	own, _, _ := strings.Cut(show(winner), " ") // the unit is said once
	return fmt.Sprintf("%s (%s against %s)", c.name, own, show(rival))
}

// price says where the winner is worse than no cache, and then, for each cost, than the rival that does best in it.
func (r rule) price(ranked []Entry) (sentences []string) {
	winner := ranked[0]
	// A rival that answers next to nothing is cheap in everything.
	rivals := slices.DeleteFunc(slices.Clone(ranked[1:]), func(e Entry) bool { return e.average(failedShare) >= nearlyAll })
	uncached := slices.IndexFunc(rivals, func(e Entry) bool { return !e.caches() })
	worse := make([][]string, len(rivals))
	for _, c := range r.costs() {
		cheapest, most := -1, 0.0
		for i, rival := range rivals {
			excess := r.excess(c, winner, rival)
			if i == uncached && excess > 0 {
				worse[i] = append(worse[i], c.compared(winner, rival))
			} else if excess > most {
				cheapest, most = i, excess
			}
		}
		if cheapest >= 0 {
			worse[cheapest] = append(worse[cheapest], c.compared(winner, rivals[cheapest]))
		}
	}
	var thanNoCache []string
	if uncached >= 0 {
		thanNoCache = worse[uncached]
	} else {
		thanNoCache = r.detours(winner)
	}
	if thanNoCache != nil {
		sentences = append(sentences, fmt.Sprintf("It is worse than no cache in %s.", joined(thanNoCache)))
	}
	for i, rival := range rivals {
		if worse[i] != nil && i != uncached {
			sentences = append(sentences, fmt.Sprintf("It is worse than %s%s in %s.", rival.Name, rival.outdatedAside(), joined(worse[i])))
		}
	}
	return sentences
}

func (e Entry) caches() bool {
	return slices.ContainsFunc(e.runs, func(r Run) bool { return !r.uncached })
}

// detours compares the winner's hops with those of no cache, where no such entry ran. They
// follow from the path stretch, unless something disturbed the routes.
func (r rule) detours(winner Entry) (worse []string) {
	var direct Entry
	for _, run := range winner.runs {
		if !run.undisturbed {
			return nil
		}
		hops := share(metrics.MeanHops, metrics.PathStretch)(run)
		run.Metrics = map[string]metrics.Value{metrics.MeanHops: hops, metrics.RequestHops: hops}
		direct.runs = append(direct.runs, run)
	}
	for _, c := range r.costs() {
		if r.excess(c, winner, direct) > 0 {
			worse = append(worse, c.compared(winner, direct))
		}
	}
	return worse
}

// outdatedShare is the part of the entry's cache hits that had an old version.
func (e Entry) outdatedShare() float64 {
	fresh := e.mean(share(metrics.FreshHitRatio, metrics.HitRatio))
	if fresh == nil {
		return 0
	}
	return 1 - fresh.Mean
}

func (e Entry) outdatedAside() string {
	if e.outdatedShare() <= noticeable {
		return ""
	}
	return fmt.Sprintf(" (whose hits are %.0f%% outdated)", 100*e.outdatedShare())
}

func outdated(winner Entry) string {
	if winner.outdatedShare() <= noticeable {
		return ""
	}
	return fmt.Sprintf("Of its cache hits, %.0f%% are outdated content.", 100*winner.outdatedShare())
}

// policies names the rivals that differ from the winner in two things at once.
func policies(ranked []Entry) string {
	winner := ranked[0].runs[0]
	var names []string
	for _, e := range ranked[1:] {
		rival := e.runs[0]
		samePolicy := rival.Policy == winner.Policy && winner.Policy != nodelog.OwnPolicy
		if !samePolicy && rival.schemeName != winner.schemeName && e.caches() && ranked[0].caches() {
			names = append(names, fmt.Sprintf("%s (%s)", e.Name, rival.Policy))
		}
	}
	if names == nil {
		return ""
	}
	remedy := "Give them one policy to compare the schemes alone."
	if slices.ContainsFunc(ranked, func(e Entry) bool { return e.runs[0].Policy == nodelog.OwnPolicy }) {
		remedy = "To tell, also run the schemes that take a policy with a similar one, such as perfect-lfu."
	}
	return fmt.Sprintf("Its replacement policy (%s) differs from that of %s, so its lead may come from the policy and not the scheme. %s",
		winner.Policy, listed(names), remedy)
}

// stillMoving warns of a rival that may only be slower to warm up than the winner.
func (r rule) stillMoving(ranked []Entry) string {
	const doubt = " A longer warm-up may change the order."
	if sentence := r.closingIn(ranked); sentence != "" {
		return sentence + doubt
	}
	var rising []string
	for _, e := range ranked[1:] {
		if e.Drift != nil && e.Drift.Second > e.Drift.First {
			rising = append(rising, e.Name)
		}
	}
	if rising == nil {
		return ""
	}
	return fmt.Sprintf("The hit ratio of %s was still rising.", listed(rising)) + doubt
}

func sickness(entries []Entry) string {
	var names []string
	for _, e := range entries {
		if slices.ContainsFunc(e.runs, func(r Run) bool { return r.Sick != nil }) {
			names = append(names, e.Name)
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("Runs of %s are sick; read the warning before you trust this.", listed(names))
}
