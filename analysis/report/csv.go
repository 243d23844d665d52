package report

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"ndnlab/analysis/metrics"
	"ndnlab/analysis/results"
)

// csvTable writes rows of text followed by metrics. Its first error shows at close.
type csvTable struct{ writer *csv.Writer }

func newCSVTable[T any](w io.Writer, labels []string, columns []metrics.Column[T], lastLabels ...string) csvTable {
	for _, column := range columns {
		labels = append(labels, column.Name)
	}
	t := csvTable{csv.NewWriter(w)}
	t.row(append(labels, lastLabels...))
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
	text := strings.TrimSpace(cell)
	if text == "" || strings.IndexByte("=+-@", text[0]) < 0 {
		return cell
	}
	if _, err := strconv.ParseFloat(cell, 64); err == nil && strings.Trim(cell, "+-.0123456789") == "" {
		return cell
	}
	return "'" + cell
}

func (r *Report) writeRunTable(w io.Writer) error {
	labels := slices.Concat([]string{"run", "scheme", "policy", "sizing", "seed", "engine"}, r.SweepKeys, []string{"valid"})
	// The clock and the bound keep their places, before the metrics that came after them.
	clockAt, boundAt := columnOf(metrics.ObjectHitRatio), columnOf(metrics.PooledHitRatio)
	withLabels := func(cells []string, clock, bound string) []string {
		return slices.Concat(cells[:clockAt], []string{clock}, cells[clockAt:boundAt], []string{bound}, cells[boundAt:])
	}
	var names []string
	for _, column := range metrics.RunColumns {
		names = append(names, column.Name)
	}
	table := newCSVTable[*metrics.Run](w, labels, nil, withLabels(names, "clock", "bound")...)
	for _, run := range r.Runs {
		cells := []string{run.ID, run.Scheme, run.Policy, run.Sizing, strconv.FormatUint(run.Seed, 10), run.Engine}
		cells = append(append(cells, run.Sweep...), strconv.FormatBool(run.Valid))
		values := make([]string, len(names))
		for i, name := range names {
			values[i] = run.Metrics[name].String()
		}
		table.row(append(cells, withLabels(values, string(run.Clock), strconv.FormatBool(run.Oracle))...))
	}
	return table.close()
}

func columnOf(metric string) int {
	return slices.IndexFunc(metrics.RunColumns, func(c metrics.Column[*metrics.Run]) bool { return c.Name == metric })
}

// detailTable is a file with rows for the parts of each run.
type detailTable struct {
	name        string
	writeHeader func(io.Writer) error
	addRows     func(table csvTable, id string, run *metrics.Run)
}

var detailTables = []detailTable{
	newDetailTable(results.NodesTable, (*metrics.Run).Nodes, metrics.NodeColumns,
		[]string{"node"}, func(n metrics.Node) []string { return []string{n.Start.Node} }),
	newDetailTable(results.HopsTable, (*metrics.Run).Hops, metrics.HopColumns,
		[]string{"hops"}, func(h metrics.HopCount) []string { return []string{strconv.Itoa(h.Hops)} }),
	newDetailTable(results.LinksTable, (*metrics.Run).Links, metrics.LinkColumns,
		[]string{"from", "to"}, func(l metrics.Link) []string { return []string{l.From, l.To} }),
	newDetailTable(results.CountersTable, (*metrics.Run).Counters, metrics.CounterColumns,
		[]string{"counter"}, func(c metrics.Counter) []string { return []string{c.Name} }),
}

func newDetailTable[T any](name string, parts func(*metrics.Run) []T, columns []metrics.Column[T], labels []string, label func(T) []string) detailTable {
	writeHeader := func(w io.Writer) error {
		return newCSVTable(w, append([]string{"run"}, labels...), columns).close()
	}
	addRows := func(table csvTable, id string, run *metrics.Run) {
		var cells []string
		for _, part := range parts(run) {
			cells = append(cells[:0], id)
			cells = append(cells, label(part)...)
			for _, column := range columns {
				cells = append(cells, column.Of(part).String())
			}
			table.row(cells)
		}
	}
	return detailTable{name, writeHeader, addRows}
}

// detailRows returns a run's rows in each of detailTables.
func detailRows(id string, run *metrics.Run) [][]byte {
	var text bytes.Buffer
	table := csvTable{csv.NewWriter(&text)}
	rows := make([][]byte, len(detailTables))
	for i, detail := range detailTables {
		text.Reset()
		detail.addRows(table, id, run)
		table.writer.Flush() // to memory, which cannot fail
		rows[i] = bytes.Clone(text.Bytes())
	}
	return rows
}
