package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"ndnlab/analysis/metrics"
)

// csvTable writes rows of text followed by metrics. Its first error shows at close.
type csvTable struct{ writer *csv.Writer }

func newCSVTable[T any](w io.Writer, labels []string, columns []metrics.Column[T]) csvTable {
	for _, column := range columns {
		labels = append(labels, column.Name)
	}
	t := csvTable{csv.NewWriter(w)}
	t.row(labels)
	return t
}

func (t csvTable) row(cells []string) {
	for i, cell := range cells {
		cells[i] = defuse(cell)
	}
	_ = t.writer.Write(cells) // the writer keeps the error
}

func (t csvTable) close() error {
	t.writer.Flush()
	return t.writer.Error()
}

// defuse puts an apostrophe before text that a spreadsheet would take for a formula.
func defuse(cell string) string {
	if strings.IndexAny(strings.TrimSpace(cell), "=+-@") != 0 {
		return cell
	}
	if _, err := strconv.ParseFloat(cell, 64); err == nil && strings.Trim(cell, "+-.0123456789") == "" {
		return cell
	}
	return "'" + cell
}

func (r *Report) writeRunTable(w io.Writer) error {
	labels := slices.Concat([]string{"run", "scheme", "policy", "sizing", "seed", "engine"}, r.SweepKeys, []string{"valid"})
	table := newCSVTable(w, labels, metrics.RunColumns)
	for _, run := range r.Runs {
		cells := []string{run.ID, run.Scheme, run.Policy, run.Sizing, strconv.FormatUint(run.Seed, 10), run.Engine}
		cells = append(append(cells, run.Sweep...), strconv.FormatBool(run.Valid))
		for _, column := range metrics.RunColumns {
			cells = append(cells, run.Metrics[column.Name].String())
		}
		table.row(cells)
	}
	return table.close()
}

type nodeTable struct{ csvTable }

func newNodeTable(w io.Writer) nodeTable {
	return nodeTable{newCSVTable(w, []string{"run", "node"}, metrics.NodeColumns)}
}

func (t nodeTable) add(id string, run *metrics.Run) {
	for _, node := range run.Nodes() {
		cells := []string{id, node.Start.Node}
		for _, column := range metrics.NodeColumns {
			cells = append(cells, column.Of(node).String())
		}
		t.row(cells)
	}
}
