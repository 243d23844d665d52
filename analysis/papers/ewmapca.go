package main

func ewmaPCA() study {
	const scenario = "papers/ewma-pca/abilene"
	hitsAbove := func(text, scenario, entry, baseline, paper string, percent float64, cause string) claim {
		return claim{
			text: text, paper: paper + " (Fig. 6)", scenario: scenario, cause: cause,
			measure: func(runs table) finding {
				gain := runs.scheme(entry).of("router_hit_ratio").percentAbove(runs.scheme(baseline).of("router_hit_ratio"))
				return effect(gain, "%", 0, percent, percent)
			},
		}
	}
	below := func(text, entry, column, paper string, percent float64, cause string) claim {
		return claim{
			text: text, paper: paper, scenario: scenario, cause: cause,
			measure: func(runs table) finding {
				return effect(runs.scheme(entry).of(column).percentBelow(runs.scheme("uniform").of(column)), "%", 0, percent, percent)
			},
		}
	}
	const (
		withMean       = "The same, with `estimate: mean`"
		withCumulative = "The same, with `hits: cumulative`"
		asFirst        = "As for claim 1."
	)
	return study{name: "ewma-pca", title: "EWMA-PCA sizing", headline: "papers/ewma-pca/docker", claims: []claim{
		hitsAbove("The routers' mean hit ratio is above uniform sizing's", scenario, "ewma-pca", "uniform", "17.7%", 17.7,
			"A store's hit ratio grows ever more slowly with its size, so the routers that shrink lose about what the others gain. "+
				"A guess: the paper's gain depends on where its consumers and producers are, which we do not know."),
		hitsAbove(withMean, scenario, "ewma-pca-mean", "uniform", "17.7%", 17.7, asFirst),
		hitsAbove(withCumulative, scenario, "ewma-pca-cumulative", "uniform", "17.7%", 17.7, asFirst),
		hitsAbove("The same, with a catalogue for each producer", "papers/ewma-pca/applications", "ewma-pca", "uniform", "17.7%", 17.7, asFirst),
		hitsAbove("The routers' mean hit ratio is above degree sizing's", scenario, "ewma-pca", "degree", "20.7%", 20.7,
			"As for claim 1. Abilene's routers have two or three links, so degree sizing is nearly uniform."),
		below("Routers have fewer pending Interests than with uniform sizing", "ewma-pca", "pending_interests", "37% (Fig. 9)", 37,
			"By Little's law, the mean number of pending Interests is their rate times their wait. Both barely change when few requests "+
				"hit a cache, as the paper's own round trip shows. A guess: its figure compares snapshots and not means over time."),
		below(withMean, "ewma-pca-mean", "pending_interests", "37% (Fig. 9)", 37, "As for claim 6."),
		below(withCumulative, "ewma-pca-cumulative", "pending_interests", "37% (Fig. 9)", 37, "As for claim 6."),
		below("The round trip is shorter than with uniform sizing", "ewma-pca", "latency_mean_ms", "0.15% (Fig. 8)", 0.15,
			"The estimates' last values reflect the last few samples alone, so sizes scatter between seeds and hide so small a gain."),
		below(withMean, "ewma-pca-mean", "latency_mean_ms", "0.15% (Fig. 8)", 0.15, ""),
		below(withCumulative, "ewma-pca-cumulative", "latency_mean_ms", "0.15% (Fig. 8)", 0.15,
			"The estimate of pending Interests is still a last value, as in claim 9."),
	}}
}
