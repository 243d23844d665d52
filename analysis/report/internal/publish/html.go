package publish

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"ndnlab/analysis/results"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// verdictsShown is the most points whose verdicts are shown unfolded.
const verdictsShown = 4

type pageData struct {
	*Comparison
	Summary                   string // of the verdicts, if they are many
	Limits                    []string
	Sections                  []section
	Manifest                  *results.Manifest
	Command, Scenario, Policy string
	Style                     template.CSS
	Script                    template.JS
}

func (p *publisher) writeHTML(w io.Writer, manifest *results.Manifest, sections []section) error {
	page, err := template.New("").Funcs(template.FuncMap{
		"svg":    func(pic *picture) template.HTML { return template.HTML(pic.svg) }, // figure escapes its text
		"swatch": p.swatch,
		"rows":   func(rows [][]string) [][]string { return rows[:min(len(rows), maxRows)] },
		"items":  func(items []string) []string { return firstOf(items, maxItems) },
		"points": func(points []Point) []Point { return points[:min(len(points), maxRows)] },
	}).Parse(pageSource)
	if err != nil {
		return err
	}
	var scenario bytes.Buffer
	if len(manifest.Scenario) > 0 {
		if err := json.Indent(&scenario, manifest.Scenario, "", "  "); err != nil {
			return err
		}
	}
	hash := sha256.Sum256([]byte(pageScript))
	return page.Execute(w, pageData{
		Comparison: p.Comparison, Summary: p.summary(), Limits: p.limits(), Sections: sections,
		Manifest: manifest, Command: shellLine(manifest.Command), Scenario: scenario.String(),
		Policy: "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'",
		Style:  template.CSS(pageStyle), Script: template.JS(pageScript),
	})
}

// swatch shows a scheme's style in a cell of the column that names schemes.
func (p *publisher) swatch(t Table, column int, cell string) template.HTML {
	if i := slices.Index(p.schemes, cell); column != t.Labels-1 || i < 0 || i >= maxSchemes {
		return ""
	}
	return template.HTML(p.style(cell).Swatch().SVG())
}

func (p *publisher) summary() string {
	if len(p.Points) <= verdictsShown {
		return ""
	}
	wins := map[string]int{}
	withheld, qualified := 0, 0
	for _, point := range p.Points {
		if point.Withheld {
			withheld++
			continue
		}
		wins[point.Best]++
		if point.Qualified {
			qualified++
		}
	}
	var parts []string
	for _, scheme := range p.schemes {
		if wins[scheme] > 0 {
			parts = append(parts, fmt.Sprintf("%s has the best %s at %d", scheme, p.objective(), wins[scheme]))
		}
	}
	if wins[""] > 0 {
		parts = append(parts, fmt.Sprintf("no scheme is clearly best at %d", wins[""]))
	}
	if withheld > 0 {
		parts = append(parts, fmt.Sprintf("there is no verdict at %d", withheld))
	}
	summary := fmt.Sprintf("Of %d points, %s.", len(p.Points), strings.Join(parts, "; "))
	if qualified > 0 {
		summary += fmt.Sprintf(" At %d, the verdict names a price or a doubt.", qualified)
	}
	return summary
}

// limits says what the page leaves out, where no caption does.
func (p *publisher) limits() (notes []string) {
	if n := len(p.Table.Rows); n > maxRows {
		notes = append(notes, fmt.Sprintf("The table shows the first %d of %d rows; summary.md and table.tex have them all.", maxRows, n))
	}
	if n := len(p.schemes); n > maxSchemes {
		notes = append(notes, fmt.Sprintf("The figures show the first %d of %d schemes.", maxSchemes, n))
	}
	if n := len(p.sweptKeys()); n > maxSweptKeys {
		notes = append(notes, fmt.Sprintf("The figures show the first %d of %d swept keys.", maxSweptKeys, n))
	}
	return notes
}

func firstOf(items []string, n int) []string {
	if len(items) <= n {
		return items
	}
	return append(slices.Clone(items[:n]), fmt.Sprintf("and %d more, in summary.md", len(items)-n))
}

// shellLine quotes the words that a POSIX shell would act on.
func shellLine(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if word == "" || strings.Trim(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%") != "" {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
