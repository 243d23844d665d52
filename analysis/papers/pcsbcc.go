package main

import (
	"fmt"
	"slices"
)

const (
	pcsbccDefault     = "papers/pcsbcc/default"
	pcsbccContents    = "papers/pcsbcc/contents"
	pcsbccPerConsumer = "papers/pcsbcc/per-consumer"
	pcsbccNormalised  = "papers/pcsbcc/normalised"

	pcsbccLabel = "PCSBCC"
)

func pcsbcc() study {
	return study{
		name: "pcsbcc", title: "PCSBCC", headline: "papers/pcsbcc/docker", tables: pcsbccTable,
		claims: slices.Concat(pcsbccDefaultClaims(), pcsbccContentsClaims(), pcsbccTuningClaims(), pcsbccPerConsumerClaims()),
	}
}

func pcsbccHits(runs table, scheme string) sample {
	return runs.scheme(scheme).of("hit_ratio").times(100)
}

func pcsbccHitLevel(text, scenario, scheme string, paper float64, cause string) claim {
	return claim{
		text: text, paper: fmt.Sprintf("%g%%", paper), scenario: scenario, cause: cause,
		measure: func(runs table) finding { return level(pcsbccHits(runs, scheme), "%", paper) },
	}
}

func pcsbccHopLevel(text, scenario string, paper float64, cause string) claim {
	return claim{
		text: text, paper: fmt.Sprint(paper), scenario: scenario, cause: cause,
		measure: func(runs table) finding { return level(runs.scheme(pcsbccLabel).of("mean_hops"), "", paper) },
	}
}

// pcsbccLead claims a hit ratio above another entry's, by so many points or, with 0, by any.
func pcsbccLead(text, scenario, other string, points float64, cause string) claim {
	paper := "higher"
	if points > 0 {
		paper = fmt.Sprintf("%g points", points)
	}
	return claim{
		text: text, paper: paper, scenario: scenario, cause: cause,
		measure: func(runs table) finding {
			lead := pcsbccHits(runs, pcsbccLabel).minus(pcsbccHits(runs, other))
			if points == 0 {
				return positive(lead, " points")
			}
			return effect(lead, " points", 0, points, points)
		},
	}
}

func pcsbccDefaultClaims() []claim {
	return []claim{
		pcsbccHitLevel("Hit ratio with 5,000 contents", pcsbccDefault, pcsbccLabel, 32,
			"Eq. 7 caches with about a content's share of all requests, so most of the cache is still empty after 10,000 requests. Neither other reading of Eq. 4 closes the gap; the paper's runs probably had many more requests (claims 14 and 17)."),
		pcsbccHitLevel("The same at T_d = 10 ms", pcsbccDefault, "period 10ms", 29.1, "As claim 1."),
		pcsbccHopLevel("Hops with 5,000 contents", pcsbccDefault, 4.02,
			"As claim 1. Also, our graph is not the paper's, and we count the consumer's link, which it may not."),
	}
}

func pcsbccContentsClaims() []claim {
	return []claim{
		pcsbccHitLevel("Hit ratio with 10,000 contents", pcsbccContents, pcsbccLabel, 21.6, "As claim 1."),
		pcsbccHitLevel("CATT's there", pcsbccContents, "catt", 19.5,
			"A flood finds a copy at any router, so the baselines use the whole network's cache. A guess: the paper's floods reach less far, or it counts a request as a miss if it also reaches a server."),
		pcsbccHitLevel("Betw's there", pcsbccContents, "betw", 15.7, "As claim 5."),
		pcsbccLead("Lead over CATT there", pcsbccContents, "catt", 2.1,
			"As claims 1 and 5: the baselines fill their caches, and PCSBCC does not."),
		pcsbccLead("Lead over Betw there", pcsbccContents, "betw", 5.9, "As claim 7."),
		pcsbccHopLevel("Hops there", pcsbccContents, 4.57, "As claim 3."),
	}
}

func pcsbccTuningClaims() []claim {
	return []claim{
		pcsbccLead("Hit ratio at θ = 0.02 over that at 0.002", pcsbccDefault, "threshold 0.002", 0,
			"The paper blames too many pushes for evicting useful copies, but Eq. 7 admits so few that the caches never fill. What difference there is, 3 seeds cannot tell from chance."),
		pcsbccLead("Hit ratio at θ = 0.02 over that at 0.2", pcsbccDefault, "threshold 0.2", 0,
			"The drop from a copy to its neighbour is mostly far above either threshold, so θ changes few pushes."),
		pcsbccLead("Hit ratio at T_d = 100 ms over that at 10 ms", pcsbccDefault, "period 10ms", 2.9, "As claim 10."),
		pcsbccLead("Hit ratio at T_d = 100 ms over that at 300 ms", pcsbccDefault, "period 300ms", 0,
			"The difference is too small for 3 seeds to tell from chance."),
	}
}

func pcsbccPerConsumerClaims() []claim {
	return []claim{
		pcsbccHitLevel("Claim 1 with 50 requests/s at each router, on best routes", pcsbccPerConsumer, pcsbccLabel, 32,
			"The caches are still filling, and best routes miss the copies beside the path that a flood would find."),
		pcsbccHopLevel("Hops there", pcsbccPerConsumer, 4.02, "As claims 3 and 14."),
		pcsbccLead("Lead over Betw there", pcsbccPerConsumer, "betw", 0, "As claim 14."),
		pcsbccHitLevel("Claim 14 with the degree normalised", pcsbccNormalised, "normalised degree", 32, "As claim 14."),
	}
}

func pcsbccTable(r *results) string {
	page := "All entries with 5,000 contents:\n\n" + markdownHead("scenario", "entry", "hit ratio", "hops", "cache filled at the end")
	for _, scenario := range []string{pcsbccDefault, pcsbccPerConsumer, pcsbccNormalised} {
		runs := r.runs(scenario)
		for _, scheme := range runs.values("scheme") {
			entry := runs.scheme(scheme)
			nodes := entry.detail("nodes.csv")
			filled := nodes.sum("stored").over(nodes.sum("cache_size")).times(100)
			page += markdownRow("`"+scenario+"`", scheme, show(pcsbccHits(runs, scheme), "%"), show(entry.of("mean_hops"), ""), show(filled, "%"))
		}
	}
	return page
}
