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
	below := func(text, column, paper string, percent float64, cause string) claim {
		return claim{
			text: text, paper: paper, scenario: scenario, cause: cause,
			measure: func(runs table) finding {
				cut := func(entry string) sample {
					return runs.scheme(entry).of(column).percentBelow(runs.scheme("uniform").of(column))
				}
				return effect(cut("ewma-pca"), "%", 0, percent, percent).and("(`mean`: %s; `cumulative`: %s)",
					show(cut("ewma-pca-mean"), "%"), show(cut("ewma-pca-cumulative"), "%"))
			},
		}
	}
	return study{name: "ewma-pca", title: "EWMA-PCA sizing", headline: "papers/ewma-pca/docker", claims: []claim{
		hitsAbove("The routers' mean hit ratio is above uniform sizing's", scenario, "ewma-pca", "uniform", "17.7%", 17.7, ""),
		hitsAbove("The same, with `estimate: mean`", scenario, "ewma-pca-mean", "uniform", "17.7%", 17.7, ""),
		hitsAbove("The same, with `hits: cumulative`", scenario, "ewma-pca-cumulative", "uniform", "17.7%", 17.7, ""),
		hitsAbove("The same, with a catalogue for each producer", "papers/ewma-pca/applications", "ewma-pca", "uniform", "17.7%", 17.7, ""),
		hitsAbove("The routers' mean hit ratio is above degree sizing's", scenario, "ewma-pca", "degree", "20.7%", 20.7, ""),
		below("Routers have fewer pending Interests than with uniform sizing", "pending_interests", "37% (Fig. 9)", 37, ""),
		below("The round trip is shorter than with uniform sizing", "latency_mean_ms", "0.15% (Fig. 8)", 0.15, ""),
	}}
}
