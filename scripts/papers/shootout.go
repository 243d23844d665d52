package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

func shootout() study {
	return study{name: "shootout", title: "The shootout", alsoRuns: []string{"shootout", "shootout-faults"}, tables: shootoutTables}
}

func shootoutTables(r *results) string {
	var page strings.Builder
	all := r.runs("shootout")
	workloads := all.values("workload.trace")
	for _, topology := range all.values("topology") {
		runs := all.where("topology", topology)
		head := []string{"scheme"}
		for _, workload := range workloads {
			head = append(head, workload+": hit ratio", "hops", "control")
		}
		fmt.Fprintf(&page, "### %s\n\n%s", topology, markdownHead(head...))
		for _, scheme := range byHitRatio(runs) {
			cells := []string{scheme}
			for _, workload := range workloads {
				run := runs.scheme(scheme).where("workload.trace", workload)
				cells = append(cells, show(run.of("hit_ratio"), ""), fmt.Sprintf("%.2f", run.of("mean_hops").mean()), controlShare(run))
			}
			page.WriteString(markdownRow(cells...))
		}
		page.WriteString("\n")
	}

	faults, intact := r.runs("shootout-faults"), all.where("topology", "abilene").where("workload.trace", "retail")
	page.WriteString("### With loss and a link failure\n\n")
	page.WriteString(markdownHead("scheme", "hit ratio", "change from no faults", "retransmitted", "failed", "mean latency", "control"))
	for _, scheme := range byHitRatio(faults) {
		run := faults.scheme(scheme)
		page.WriteString(markdownRow(scheme, show(run.of("hit_ratio"), ""), show(run.of("hit_ratio").minus(intact.scheme(scheme).of("hit_ratio")), ""),
			fmt.Sprintf("%.1f%%", 100*run.of("retransmissions").over(run.of("requests")).mean()), fmt.Sprintf("%.3g", run.of("failed").mean()),
			fmt.Sprintf("%.0f ms", run.of("latency_mean_ms").mean()), controlShare(run)))
	}
	return page.String()
}

// byHitRatio lists the schemes from the highest mean hit ratio down.
func byHitRatio(runs table) []string {
	schemes := runs.values("scheme")
	slices.SortStableFunc(schemes, func(a, b string) int {
		return cmp.Compare(runs.scheme(b).sum("hit_ratio").mean(), runs.scheme(a).sum("hit_ratio").mean())
	})
	return schemes
}

func controlShare(run table) string {
	if run.of("control_bytes").mean() == 0 {
		return "0"
	}
	return fmt.Sprintf("%.1f%%", 100*run.of("control_bytes").over(run.of("data_bytes")).mean())
}
