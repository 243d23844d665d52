package main

import "ndnlab/analysis/model"

func ccndnsModelClaims() []claim {
	const open = "The text gives no S, and no measure of the fit."
	const cause = "It fits the largest caches. In smaller ones it is too high. " +
		"A guess: each seed draws the popular files' sizes anew, while the model takes the mean size. " +
		"The paper may have used files of equal size here, which we have not run."
	return []claim{
		{
			text: "Eq. 6 fits the hit probability at R2 and R5 (its error; within 10%)", paper: "excellent fit (Fig. 14)",
			readings: ccndnsFits(func(runs table, size float64) finding {
				// C_r is 166K at R2 and 83K at R5.
				return weakest(ccndnsRouterFit(runs, ccndnsSunnyvale, size, 166_000), ccndnsRouterFit(runs, ccndnsHouston, size, 83_000))
			}),
			open: open, cause: cause,
		},
		{
			text: "Eq. 8 fits the hit ratio (within 10%)", paper: "fits (Fig. 15)", readings: ccndnsRouteFits("hit_ratio"),
			open: open, cause: "The error follows that of Eq. 6.",
		},
		{
			text: "Eq. 9 fits the hops (within 10%)", paper: "good fit (Fig. 16)", readings: ccndnsRouteFits("mean_hops"),
			open: open,
		},
	}
}

// ccndnsFits has a reading for each S that gives the C_r of Fig. 14.
func ccndnsFits(fit func(runs table, size float64) finding) []reading {
	var readings []reading
	for _, segments := range []string{"3", "6"} {
		readings = append(readings, ccndnsModel.reading("S = "+segments, func(runs table, size float64) finding {
			return fit(runs.scheme("ccndns-s"+segments), size)
		}))
	}
	return readings
}

// ccndnsRouteFits gives S = 3 no verdict in the paper's favour, as there our sum is not the printed one.
func ccndnsRouteFits(metric string) []reading {
	readings := ccndnsFits(ccndnsRouteFit(metric))
	altered := readings[0].measure
	readings[0].name += ", with our change to the sum, so at best inconclusive"
	readings[0].measure = func(runs table) finding { return altered(runs).fitted() }
	return readings
}

// ccndnsRouterFit applies Eq. 6 to the paper's own numbers, as models.csv has no single routers.
func ccndnsRouterFit(runs table, router string, size, eligible float64) finding {
	const files = 500
	measured, predicted := ccndnsStoreHitRatio(runs, router), sample{}
	for seed := range measured {
		predicted[seed] = model.CCndnSRouter(model.Zipf(files, 1, 0), size, eligible/files)
	}
	return ccndnsFit(predicted, measured)
}

func ccndnsRouteFit(metric string) func(table, float64) finding {
	return func(runs table, _ float64) finding {
		rows := runs.detail("models.csv").where("model", "CCndnS model").where("metric", metric)
		return ccndnsFit(rows.of("predicted"), rows.of("measured"))
	}
}

// ccndnsFit compares with the mean over the seeds, as the paper's plots do. A mean of
// ratios would be pulled up by the seeds whose popular files are large.
func ccndnsFit(predicted, measured sample) finding {
	return within(predicted.minus(measured).times(100/measured.mean()), "%", 10)
}
