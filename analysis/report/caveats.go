package report

import (
	"fmt"
	"slices"

	"ndnlab/analysis/metrics"
	"ndnlab/router-image/nodelog"
)

// noticeable is the share by which the winner must be worse for the verdict to mention it.
const noticeable = 0.02

// caveats returns what a reader must know before quoting the winner, which is first in ranked.
func (p *Point) caveats(ranked []int, s scenario) []string {
	entries := p.inOrder(ranked)
	sentences := slices.Concat(p.rule.price(entries), []string{
		p.rule.failures(entries[0]), outdated(entries[0]), policies(entries), p.rule.stillMoving(entries, s), sickness(entries),
		unevenTuning(entries), hastyTuning(entries), p.rule.tunedOtherwise(entries), p.rule.fewerStores(entries),
	})
	return slices.DeleteFunc(sentences, func(sentence string) bool { return sentence == "" })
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
	const likeOwn = "perfect-lfu"
	winner := ranked[0].runs[0]
	wanted := winner.policies
	if wanted == nodelog.OwnPolicy {
		wanted = likeOwn
	}
	var names []string
	for _, e := range ranked[1:] {
		rival := e.runs[0]
		samePolicy := rival.policies == winner.policies && winner.policies != nodelog.OwnPolicy
		if !samePolicy && !e.triedPolicy(wanted) && rival.schemeName != winner.schemeName && e.caches() && ranked[0].caches() {
			names = append(names, fmt.Sprintf("%s (%s)", e.Name, rival.policies))
		}
	}
	if names == nil {
		return ""
	}
	remedy := "Give them one policy to compare the schemes alone."
	if slices.ContainsFunc(ranked, func(e Entry) bool { return e.runs[0].policies == nodelog.OwnPolicy }) {
		remedy = "To tell, also run the schemes that take a policy with a similar one, such as " + likeOwn + "."
	}
	return fmt.Sprintf("Its replacement policy (%s) differs from that of %s, so its lead may come from the policy and not the scheme. %s",
		winner.policies, listed(names), remedy)
}

// fewerStores warns of a hit ratio that rises merely because it covers fewer routers.
func (r rule) fewerStores(ranked []Entry) string {
	if r.objective.Name != metrics.RouterHitRatio && r.objective.Name != metrics.PooledHitRatio {
		return ""
	}
	own := ranked[0].runs[0].searchedStores
	for _, e := range ranked[1:] {
		if theirs := e.runs[0].searchedStores; own < theirs {
			return fmt.Sprintf("%s counts only the routers that search a cache: %d for %s, and %d for %s. That alone can give a lead, "+
				"so compare hit_ratio too.", r.objective.Name, own, ranked[0].Name, theirs, e.Name)
		}
	}
	return ""
}

// stillMoving warns of a rival that may only be slower to warm up than the winner.
func (r rule) stillMoving(ranked []Entry, s scenario) string {
	const doubt = " A longer warm-up may change the order."
	if s.varies {
		return r.overTime(ranked)
	}
	if sentence := r.closingIn(ranked); sentence != "" {
		return sentence + doubt
	}
	var rising, filling []string
	for _, e := range ranked[1:] {
		if e.Drift != nil && e.Drift.Second > e.Drift.First {
			rising = append(rising, e.Name)
		}
		if e.always(func(r Run) bool { return r.filling.Growing }) {
			filling = append(filling, e.Name)
		}
	}
	switch {
	case rising != nil:
		return fmt.Sprintf("The hit ratio of %s was still rising.", listed(rising)) + doubt
	case filling != nil:
		return fmt.Sprintf("The caches of %s were still filling.", listed(filling)) + doubt
	case s.warmups != nil && s.warmups[0].Unsettled != nil:
		return fmt.Sprintf("The pilot runs did not see %s settle.", listed(s.warmups[0].Unsettled)) + doubt
	}
	return ""
}

func (r rule) failures(winner Entry) string {
	failed := winner.average(r.failedShare())
	if failed <= noticeable {
		return ""
	}
	return fmt.Sprintf("Of its requests, %.0f%% failed.", 100*failed)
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
