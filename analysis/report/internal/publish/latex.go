package publish

import (
	"fmt"
	"io"
	"strings"
	"unicode"
)

// writeLaTeX writes a tabular that needs the package booktabs.
func (c *Comparison) writeLaTeX(w io.Writer) error {
	t := c.Table
	var out strings.Builder
	fmt.Fprintf(&out, "%% Needs \\usepackage{booktabs}. %s\n", escapeLaTeX(c.Legend))
	for _, point := range c.Points { // whoever puts the table in a paper should know
		if point.Withheld || point.Qualified {
			fmt.Fprintf(&out, "%% %s\n", escapeLaTeX(strings.TrimSpace(point.Where+" "+point.Verdict)))
		}
	}
	fmt.Fprintf(&out, "\\begin{tabular}{%s%s}\n\\toprule\n", strings.Repeat("l", t.Labels), strings.Repeat("r", len(t.Header)-t.Labels))
	row := func(cells []string) {
		for i, cell := range cells {
			if i > 0 {
				out.WriteString(" & ")
			}
			if i >= t.Labels && strings.HasPrefix(cell, "-") {
				out.WriteString("$-$")
				cell = cell[1:]
			}
			out.WriteString(escapeLaTeX(cell))
		}
		out.WriteString(" \\\\\n")
	}
	row(t.Header)
	out.WriteString("\\midrule\n")
	for _, cells := range t.Rows {
		row(cells)
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
	_, err := io.WriteString(w, out.String())
	return err
}

func escapeLaTeX(text string) string {
	var out strings.Builder
	var last rune
	for _, r := range text {
		switch {
		case unicode.IsControl(r):
			out.WriteByte(' ')
		case strings.ContainsRune("#$%&_{}", r):
			out.WriteString(`\` + string(r))
		case strings.ContainsRune("[]*`", r), r == '-' && last == '-': // arguments of \\, and ligatures
			out.WriteString("{}" + string(r))
		default:
			out.WriteString(latexSymbol(r))
		}
		last = r
	}
	return out.String()
}

func latexSymbol(r rune) string {
	switch r {
	case '\\':
		return `\textbackslash{}`
	case '^':
		return `\textasciicircum{}`
	case '~':
		return `\textasciitilde{}`
	case '<':
		return `\textless{}`
	case '>':
		return `\textgreater{}`
	case '|':
		return `\textbar{}`
	case '–':
		return `\textendash{}`
	case '±':
		return `$\pm$`
	}
	return string(r)
}
