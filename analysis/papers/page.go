package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// pages holds the files to write, by their paths under the docs.
type pages map[string]string

// addStudy adds a paper's page and figure, and returns its row of the summary.
func (p pages) addStudy(s study, r *results) string {
	claims := s.judge(r)
	var page strings.Builder
	fmt.Fprintf(&page, "%s# %s\n\n%s\n\n%s [The summary](../papers.md) has the rules for the verdicts.\n\n", generated, s.title, s.paper, s.summary)
	p["papers/"+s.name+".svg"] = string(s.figure(r).SVG())
	fmt.Fprintf(&page, "![%s](%s.svg)\n\n%s\n\n", s.title, s.name, s.caption)
	page.WriteString("## Claims\n\n" + claimTable(claims) + remarks(claims))
	page.WriteString("\n## Set-up\n\n" + r.text(s.name))
	if s.tables != nil {
		page.WriteString("\n" + s.tables(r))
	}
	page.WriteString("\n## Commands\n\nAdd `--engine sim` to each.\n\n" + commandTable(s, claims, r))
	p["papers/"+s.name+".md"] = page.String()
	return summaryRow(s, claims)
}

func claimTable(claims []judged) string {
	rows := markdownHead("", "claim, and its readings", "paper", "ours", "verdict")
	for i, c := range claims {
		number, verdict := strconv.Itoa(i+1), "**"+c.verdict().String()+"**"
		if c.agreeing() == 0 {
			verdict += " (it fails in our set-ups)"
		}
		if len(c.readings) == 1 {
			rows += markdownRow(number, c.text, c.paper, c.findings[0].ours, verdict)
			continue
		}
		if c.verdict() > inconclusive && c.agreeing() < len(c.readings) {
			verdict += fmt.Sprintf(" (%d of %d readings)", c.agreeing(), len(c.readings))
		}
		rows += markdownRow(number, c.text, c.paper, "", verdict)
		for n, f := range c.findings {
			rows += markdownRow("", "↳ "+c.readings[n].name, "", f.ours, f.verdict.String())
		}
	}
	return rows
}

func remarks(claims []judged) string {
	list := ""
	for i, c := range claims {
		remark := strings.TrimSpace(c.open + " " + c.cause)
		if c.verdict() != reproduced && remark != "" {
			list += fmt.Sprintf("- Claim %d: %s\n", i+1, remark)
		}
	}
	if list == "" {
		return ""
	}
	return "\n" + list
}

// commandTable gives the seeds too, since `auto` hides them.
func commandTable(s study, claims []judged, r *results) string {
	rows := markdownHead("command", "claims", "seeds")
	for _, scenario := range s.scenarios() {
		var numbers []string
		for i, c := range claims {
			if slices.Contains(c.scenarios, scenario) {
				numbers = append(numbers, strconv.Itoa(i+1))
			}
		}
		seeds := len(r.runs(scenario).values("seed"))
		rows += markdownRow("`"+command(scenario)+"`", strings.Join(numbers, ", "), strconv.Itoa(seeds))
	}
	return rows
}

var bestFirst = []verdict{reproduced, inDirection, inconclusive, notReproduced}

func summaryRow(s study, claims []judged) string {
	counts := map[verdict]int{}
	for _, c := range claims {
		counts[c.verdict()]++
	}
	cells := []string{fmt.Sprintf("[%s](papers/%s.md)", s.title, s.name)}
	for _, v := range bestFirst {
		cells = append(cells, strconv.Itoa(counts[v]))
	}
	return markdownRow(append(cells, s.summary)...)
}

func (p pages) addSummary(rows []string, r *results) {
	head := markdownHead("paper", "reproduced", "in direction", "inconclusive", "not reproduced", "in short")
	p["papers.md"] = generated + r.text("intro") + "\n" + head + strings.Join(rows, "") + "\n" + r.text("rules")
}
