package report

import (
	"fmt"
	"io"
	"regexp"
	"strings"
)

func (r *Report) writeMarkdown(w io.Writer) error {
	var p markdownPage
	p.WriteString("# Comparison of caching schemes\n")
	r.layOutChecks(&p) // first, so that a summary that is cut short has them
	r.layOut(&p)
	for _, note := range r.Notes {
		p.paragraph("Note: " + note)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

type markdownPage struct{ strings.Builder }

func (p *markdownPage) heading(text string)   { fmt.Fprintf(p, "\n## %s\n", escapeMarkdown(text)) }
func (p *markdownPage) paragraph(text string) { fmt.Fprintf(p, "\n%s\n", escapeMarkdown(text)) }

func (p *markdownPage) warning(text string, items []string) {
	fmt.Fprintf(p, "\n**%s**\n", escapeMarkdown(text))
	if len(items) > 0 {
		fmt.Fprintf(p, "\n- %s\n", joinCells(items, escapeMarkdown, "\n- "))
	}
}

func (p *markdownPage) table(rows [][]string) {
	fmt.Fprintln(p)
	for i, row := range rows {
		fmt.Fprintf(p, "| %s |\n", joinCells(row, escapeMarkdown, " | "))
		if i == 0 {
			fmt.Fprintf(p, "| --- |%s\n", strings.Repeat(" ---: |", len(row)-1))
		}
	}
}

// markup matches what Markdown acts on. An underscore inside a word is plain text.
var markup = regexp.MustCompile("[\\\\`*\\[\\]<>|&~#$]|\\b_+|_+\\b|^[-+]")

func escapeMarkdown(text string) string {
	return markup.ReplaceAllStringFunc(oneLine(text), func(found string) string {
		return strings.Repeat(`\`+found[:1], len(found))
	})
}
