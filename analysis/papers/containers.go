package main

import (
	"fmt"
	"math"
)

// dockerGap is how far a headline case's hit ratio on Docker may lie from the simulator's.
const dockerGap = 0.02

// addContainers adds the page that sets each headline case on Docker beside the simulator.
func (p pages) addContainers(studies []study, r *results) {
	rows := markdownHead("scenario", "routers", "run", "clock", "sim", "docker", "difference", "failed")
	for _, s := range studies {
		simulated, emulated := r.runs(s.headline), r.runsOn(s.headline, "docker")
		for _, id := range simulated.values("run") {
			twin, run := simulated.where("run", id), emulated.where("run", id)
			want, got := twin.of("hit_ratio").mean(), run.of("hit_ratio").mean()
			if math.Abs(got-want) > dockerGap {
				r.fail("%s: run %s has a hit ratio of %.4f on Docker and %.4f on sim", s.headline, id, got, want)
			}
			rows += markdownRow("`"+s.headline+"`", fmt.Sprint(len(twin.detail("nodes.csv").rows)), twin.cell("scheme"), run.cell("clock"),
				fmt.Sprintf("%.4f", want), fmt.Sprintf("%.4f", got), fmt.Sprintf("%+.4f", got-want), run.cell("failed"))
		}
	}
	p["papers/containers.md"] = "<!-- Written by `make papers-docker` from analysis/papers. -->\n" + r.text("containers") + "\n" + rows
}
