package report

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"
)

// WriteText writes the comparison for a terminal.
func (r *Report) WriteText(w io.Writer) error {
	var p textPage
	r.layOut(&p)
	r.layOutChecks(&p)
	_, err := io.WriteString(w, strings.TrimSuffix(p.String(), "\n"))
	return err
}

// itemsShown keeps a warning within a screen.
const itemsShown = 20

type textPage struct{ strings.Builder }

func (p *textPage) heading(text string)   { fmt.Fprintf(p, "%s\n", oneLine(text)) }
func (p *textPage) paragraph(text string) { fmt.Fprintf(p, "%s\n\n", oneLine(text)) }

func (p *textPage) warning(text string, items []string) {
	fmt.Fprintf(p, "WARNING: %s\n", oneLine(text))
	for i, item := range items {
		if i == itemsShown {
			fmt.Fprintf(p, "  and %d more, in summary.md\n", len(items)-i)
			break
		}
		fmt.Fprintf(p, "  %s\n", oneLine(item))
	}
	fmt.Fprintln(p)
}

func (p *textPage) table(rows [][]string) {
	columns := tabwriter.NewWriter(p, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(columns, joinCells(row, oneLine, "\t"))
	}
	columns.Flush()
	fmt.Fprintln(p)
}

func joinCells(row []string, escape func(string) string, separator string) string {
	cells := make([]string, len(row))
	for i, cell := range row {
		cells[i] = escape(cell)
	}
	return strings.Join(cells, separator)
}

// oneLine keeps users' text from breaking a line or steering a terminal.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
