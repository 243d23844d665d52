package main

import (
	"embed"
	"strings"
)

//go:embed text/*.md
var prose embed.FS

const generated = "<!-- Written by `make papers` from analysis/papers. -->\n"

func (r *results) text(name string) string {
	body, err := prose.ReadFile("text/" + name + ".md")
	if err != nil {
		r.fail("%w", err)
	}
	return string(body)
}

func markdownRow(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func markdownHead(cells ...string) string {
	return markdownRow(cells...) + strings.Repeat("| --- ", len(cells)) + "|\n"
}

// command writes a scenario's command so that a shell takes it as it stands.
func command(scenario string) string {
	words := strings.Fields(scenario)
	for i, word := range words {
		if strings.ContainsAny(word, "{}[]()*") {
			words[i] = "'" + word + "'"
		}
	}
	return "ndnlab run " + strings.Join(words, " ")
}
