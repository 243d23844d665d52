package cli

import (
	"context"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/catalogue"
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/sizing"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/param"
	"ndnlab/router-image/store"
)

func listCommand() *cli.Command {
	return &cli.Command{
		Name:   "list",
		Usage:  "list the schemes, policies and sizings, the built-in scenarios and the catalogues",
		Flags:  []cli.Flag{jsonFlag()},
		Before: noArguments,
		Action: func(c *cli.Context) error {
			return printResult(c, listing{
				Schemes: listed(scenario.Schemes()), Policies: listed(store.Policies), Sizings: listed(sizing.Registry),
				Forwarding: forwarder.Strategies(), Scenarios: scenario.Builtins(),
				Topologies: listedFiles(c.Context, catalogue.Topologies), Traces: listedFiles(c.Context, catalogue.Traces),
			})
		},
	}
}

type listing struct {
	Schemes    []listedChoice       `json:"schemes"`
	Policies   []listedChoice       `json:"policies"`
	Sizings    []listedChoice       `json:"sizings"`
	Forwarding []forwarder.Strategy `json:"forwarding"`
	Scenarios  []string             `json:"scenarios"`
	Topologies []listedFile         `json:"topologies"`
	Traces     []listedFile         `json:"traces"`
}

type listedFile struct {
	Name    string   `json:"name"`
	Summary string   `json:"summary"`
	Present bool     `json:"present"`
	Path    string   `json:"path,omitempty"`
	URLs    []string `json:"urls,omitempty"`
	SHA256  string   `json:"sha256,omitempty"`
	Credit  string   `json:"credit"`
	Note    string   `json:"note,omitempty"`
}

func listedFiles(ctx context.Context, from catalogue.Catalogue) []listedFile {
	var files []listedFile
	for _, e := range from.All() {
		path := e.Local(ctx)
		files = append(files, listedFile{e.Name, e.Summary, path != "", path, e.URLs, e.SHA256, e.Credit, e.Note})
	}
	return files
}

type listedChoice struct {
	Name    string        `json:"name"`
	Summary string        `json:"summary"`
	Params  []listedParam `json:"parameters"`
}

type listedParam struct {
	Name    string `json:"name"`
	Default string `json:"default"`
	Allowed string `json:"allowed"`
	Doc     string `json:"doc"`
}

func listed[D interface{ Describe() param.About }](registry *param.Registry[D]) []listedChoice {
	var choices []listedChoice
	for _, def := range registry.All() {
		about := def.Describe()
		choice := listedChoice{Name: about.Name, Summary: about.Summary, Params: []listedParam{}}
		for _, spec := range about.Params {
			choice.Params = append(choice.Params, listedParam{spec.Name, spec.Default, spec.Allowed(), spec.Doc})
		}
		choices = append(choices, choice)
	}
	return choices
}

func (l listing) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	writeChoices(table, "Schemes", l.Schemes)
	writeChoices(table, "Policies", l.Policies)
	writeChoices(table, "Sizings", l.Sizings)
	fmt.Fprintln(table, "Forwarding (for the scenario, or as a parameter of any scheme)")
	for _, strategy := range l.Forwarding {
		fmt.Fprintf(table, "  %s\n", strategy)
	}
	fmt.Fprintln(table, "\nScenarios")
	for _, name := range l.Scenarios {
		fmt.Fprintf(table, "  %s\n", name)
	}
	writeFiles(table, "Catalogue of topologies", l.Topologies)
	writeFiles(table, "Catalogue of traces", l.Traces)
	return table.Flush()
}

func writeFiles(table io.Writer, title string, files []listedFile) {
	fmt.Fprintf(table, "\n%s\n", title)
	for _, f := range files {
		state := "no source"
		if f.Present {
			state = "present"
		} else if len(f.URLs) > 0 {
			state = "to download"
		}
		fmt.Fprintf(table, "  %s\t%s\t%s\n", f.Name, state, f.Summary)
	}
}

func writeChoices(table io.Writer, title string, choices []listedChoice) {
	fmt.Fprintln(table, title)
	for _, choice := range choices {
		fmt.Fprintf(table, "  %s\t%s\n", choice.Name, choice.Summary)
		for _, p := range choice.Params {
			fmt.Fprintf(table, "  \t  %s: %s\n", p.Name, p.Doc)
			fmt.Fprintf(table, "  \t      default %s; %s\n", p.Default, p.Allowed)
		}
	}
	fmt.Fprintln(table)
}
