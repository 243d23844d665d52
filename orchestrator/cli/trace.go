package cli

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/workload/trace"
	"ndnlab/router-image/suggest"
)

func traceCommand() *cli.Command {
	return &cli.Command{
		Name:      "trace",
		Usage:     "describe a trace: its counts, its malformed lines and a fitted Zipf exponent",
		UsageText: "ndnlab trace info FILE|NAME [options]",
		Flags:     append(traceFlags(), jsonFlag()),
		Action: func(c *cli.Context) error {
			if c.Args().First() != "info" || c.NArg() != 2 {
				hint := suggest.Hint(c.Args().First(), []string{"info"})
				return input.Errorf("give info and one trace, as in: ndnlab trace info retail%s", hint)
			}
			var options trace.Options
			for _, o := range trace.AllOptions {
				if c.IsSet(o.Flag) {
					if err := o.Set(&options, c.String(o.Flag)); err != nil {
						return input.Position{File: "--" + o.Flag}.Locate(err)
					}
				}
			}
			t, err := trace.Load(c.Context, c.Args().Get(1), options, 0)
			if err != nil {
				return err
			}
			return printResult(c, traceInfo{t.Summary, t.Fit(), t.NamesRouters})
		},
	}
}

// traceFlags say how to read a trace.
func traceFlags() []cli.Flag {
	var flags []cli.Flag
	for _, o := range trace.AllOptions {
		flags = append(flags, &cli.StringFlag{Name: o.Flag, Usage: o.Usage})
	}
	return flags
}

// traceSettings returns the scenario keys that traceFlags stand for.
func traceSettings(c *cli.Context) []scenario.Setting {
	var settings []scenario.Setting
	for _, o := range trace.AllOptions {
		if c.IsSet(o.Flag) {
			settings = append(settings, scenario.Setting{Key: o.Key, Value: c.String(o.Flag), Flag: "--" + o.Flag})
		}
	}
	return settings
}

type traceInfo struct {
	trace.Summary
	trace.Fit
	namesRouters bool
}

func (t traceInfo) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(shown bool, name, format string, args ...any) {
		if shown {
			fmt.Fprintf(table, "%s\t%s\n", name, fmt.Sprintf(format, args...))
		}
	}
	row(true, "format", "%s", t.Format)
	row(t.Columns != "", "columns", "%s", t.Columns)
	row(len(t.Ignored) > 0, "ignored", "%s", strings.Join(t.Ignored, ", "))
	row(true, "requests", "%d", t.Requests)
	row(true, "distinct", "%d, of which %d asked for once", t.Distinct, t.OneTimers)
	if t.Min != nil {
		row(true, "keys", "%d to %d", *t.Min, *t.Max)
	}
	row(true, "top item", "%s, %s", input.Quote(t.TopItem), input.Counted(t.TopCount, "request"))
	row(true, "Zipf alpha", "%.3f by maximum likelihood, %.3f by log-log regression", t.Alpha, t.Regression)
	row(t.Timed, "times", "%.9g s, %.4g requests a second, %d out of order", t.Seconds, float64(t.Requests)/t.Seconds, t.OutOfOrder)
	row(t.Clients > 0 && !t.namesRouters, "clients", "%d", t.Clients)
	row(t.namesRouters, "routers", "%d", t.Clients)
	row(t.Sized > 0, "mean size", "%.0f bytes in %s; runs take every content as one chunk",
		t.Bytes/float64(t.Sized), input.Counted(t.Sized, "request"))
	row(true, "malformed", "%s", input.Counted(t.Malformed, "line"))
	row(t.Credit != "", "credit", "%s", t.Credit)
	for _, note := range t.Notes {
		row(true, "note", "%s", note)
	}
	return table.Flush()
}
