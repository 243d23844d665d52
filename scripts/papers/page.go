package main

import (
	"embed"
	"fmt"
	"math"
	"os"
	"strings"
)

//go:embed text/*.md
var prose embed.FS

// dockerGap is how far a headline case's hit ratio on Docker may lie from the simulator's.
const dockerGap = 0.02

func render(studies []study, r *results) string {
	var page strings.Builder
	text := func(name string) {
		body, err := prose.ReadFile("text/" + name + ".md")
		if err != nil {
			r.fail("%w", err)
		}
		page.Write(body)
	}
	page.WriteString("<!-- Written by `make papers` from scripts/papers. -->\n")
	text("intro")
	for _, s := range studies {
		fmt.Fprintf(&page, "\n## %s\n\n", s.title)
		text(s.name)
		page.WriteString(claimTable(s, r))
		if s.tables != nil {
			page.WriteString("\n" + s.tables(r))
		}
	}
	page.WriteString("\n## On Docker\n\n")
	text("docker")
	page.WriteString(dockerTable(studies, r))
	return page.String()
}

func markdownRow(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func markdownHead(cells ...string) string {
	return markdownRow(cells...) + strings.Repeat("| --- ", len(cells)) + "|\n"
}

func command(scenario string) string { return "`ndnlab run " + scenario + "`" }

func claimTable(s study, r *results) string {
	if len(s.claims) == 0 {
		return ""
	}
	rows, causes := "\n"+markdownHead("", "claim", "paper", "ours", "verdict", "command"), ""
	for i, c := range s.claims {
		f := c.measure(r.runs(c.scenario))
		rows += markdownRow(fmt.Sprint(i+1), c.text, c.paper, f.ours, "**"+string(f.verdict)+"**", command(c.scenario))
		if f.verdict != holds && c.cause != "" {
			causes += fmt.Sprintf("- Claim %d: %s\n", i+1, c.cause)
		}
	}
	if causes != "" {
		rows += "\nLikely causes:\n\n" + causes
	}
	return rows
}

func dockerTable(studies []study, r *results) string {
	rows := "\n" + markdownHead("scenario", "routers", "run", "sim", "docker", "difference", "failed")
	for _, s := range studies {
		if s.headline == "" {
			continue
		}
		simulated := r.runs(s.headline)
		if _, err := os.Stat(folderOf(r.root, s.headline, "docker")); err != nil {
			rows += markdownRow("`"+s.headline+"`", "", "", "", "not run", "", "")
			continue
		}
		emulated := r.runsOn(s.headline, "docker")
		for _, id := range simulated.values("run") {
			twin, run := simulated.where("run", id), emulated.where("run", id)
			want, got := twin.of("hit_ratio").mean(), run.of("hit_ratio").mean()
			if math.Abs(got-want) > dockerGap {
				r.fail("%s: run %s has a hit ratio of %.4f on Docker and %.4f on sim", s.headline, id, got, want)
			}
			rows += markdownRow("`"+s.headline+"`", fmt.Sprint(len(twin.detail("nodes.csv").rows)), id,
				fmt.Sprintf("%.4f", want), fmt.Sprintf("%.4f", got), fmt.Sprintf("%+.4f", got-want), fmt.Sprint(run.of("failed").mean()))
		}
	}
	return rows
}
