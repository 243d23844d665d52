package main

func pcsbccLevelClaims() []claim {
	return []claim{
		{
			text: "Hit ratio with 5,000 contents", paper: "32% (5.1.2)",
			readings: pcsbccReadings(pcsbccHitLevel(32), pcsbccDefaults()...),
			open:     "The paper's graph and consumers are unknown.",
		},
		{
			text: "Hops with 5,000 contents", paper: "4.02 (5.2.1)",
			readings: pcsbccReadings(pcsbccHopLevel(4.02), pcsbccDefaults()...),
			open:     "Hops depend on the graph, which is unknown.",
		},
		{
			text: "Hit ratio with 10,000 contents", paper: "21.6% (5.2.2)",
			readings: pcsbccReadings(pcsbccHitLevel(21.6), pcsbccLargeCatalogue()...),
			open:     "The paper's graph and consumers are unknown.",
		},
		{
			text: "Hops with 10,000 contents", paper: "4.57 (5.2.2)",
			readings: pcsbccReadings(pcsbccHopLevel(4.57), pcsbccLargeCatalogue()...),
			open:     "Hops depend on the graph, which is unknown.",
		},
		{
			text: "Betw's hit ratio with 10,000 contents", paper: "15.7% (5.2.2)",
			readings: pcsbccReadings(pcsbccHitLevel(15.7), pcsbccAlone("betw")...),
			open:     "Betw's choice of cache depends on the graph, which is unknown.",
		},
		{
			text: "CATT's hit ratio with 10,000 contents", paper: "19.5% (5.2.2)",
			readings: pcsbccReadings(pcsbccHitLevel(19.5), pcsbccAlone("catt")...),
			open:     "The paper says little about its CATT, so ours may differ. CATT with flooding takes too long to simulate at the high rate.",
		},
	}
}

func pcsbccLeadClaims() []claim {
	moreSeeds := pcsbccRivals("betw", "5000")
	moreSeeds[0].name += "; 10 seeds, as 5 did not decide"
	moreSeeds[0].more, moreSeeds[0].rival.more = pcsbccMoreSeeds, pcsbccMoreSeeds
	return []claim{
		{
			text: "Hit ratio above Betw's with 10,000 contents, in percentage points", paper: "5.9 (5.2.2)",
			readings: pcsbccReadings(pcsbccHitGain(5.9), pcsbccRivals("betw", "10000")...),
			open:     "As claim 5.",
		},
		{
			text: "Hit ratio above CATT's with 10,000 contents, in percentage points", paper: "2.1 (5.2.2)",
			readings: pcsbccReadings(pcsbccHitGain(2.1), pcsbccRivals("catt", "10000")...),
			open:     "As claim 6.",
			cause:    "Our CATT has far more hits than the paper's. The gap narrows as the run goes on.",
		},
		{
			text: "Fewer hops than Betw with 10,000 contents", paper: "10.9% (5.2.2)",
			readings: pcsbccReadings(pcsbccHopGain(10.9), pcsbccRivals("betw", "10000")...),
			open:     "As claim 5. More seeds might show a small gain at all routers, far below the paper's.",
		},
		{
			text: "Fewer hops than CATT with 10,000 contents", paper: "5% (5.2.2)",
			readings: pcsbccReadings(pcsbccHopGain(5), pcsbccRivals("catt", "10000")...),
			open:     "As claim 6.",
		},
		{
			text: "Fewer hops than Betw with 5,000 contents", paper: "4.7% (5.2.1)",
			readings: pcsbccReadings(pcsbccHopGain(4.7), moreSeeds...),
			open:     "As claim 5.",
		},
		{
			text: "Fewer hops than CATT with 5,000 contents", paper: "11.6% (5.2.1)",
			readings: pcsbccReadings(pcsbccHopGain(11.6), pcsbccRivals("catt", "5000")...),
			open:     "As claim 6.",
			cause:    "We guess that the text swaps the figures of claims 11 and 12, as claims 9 and 10 have the opposite order.",
		},
	}
}

func pcsbccTuningClaims() []claim {
	setUps := []pcsbccSetUp{
		{name: "all routers, raw degree", scenario: pcsbccRawDegree, more: pcsbccSweep, label: pcsbccRaw},
		{name: "edge routers", scenario: pcsbccEdge, label: pcsbccNormalised},
		{name: "low rate, raw degree", scenario: pcsbccLowRate, label: pcsbccRaw},
	}
	return []claim{
		{
			text: "θ = 0.02 is best: points of hit ratio above θ = 0.002, and above 0.2", paper: "both above 0 (5.1.1)",
			readings: pcsbccReadings(pcsbccBestThreshold, setUps...),
			open:     "The two other values are our choice, and we did not try them at all routers with the normalised degree.",
			cause:    "θ changes the number of pushes greatly, but Eq. 7 caches so few of them that the hit ratio hardly moves.",
		},
		{
			text: "T_d = 100 ms is best: points of hit ratio above 10 ms, and above 300 ms", paper: "2.9; above 0 (5.1.2)",
			readings: pcsbccReadings(pcsbccBestPeriod, setUps...),
			open:     "The paper's graph is unknown, and that reading is missing here too.",
			cause:    "A short period adds evictions, as the paper says, but we see no clear loss of hits. We judge only hits here, and not hops.",
		},
	}
}
