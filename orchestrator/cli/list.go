package cli

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/scenario"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/store"
)

func listCommand() *cli.Command {
	return &cli.Command{
		Name:   "list",
		Usage:  "list the schemes and policies with their parameters, and the built-in scenarios",
		Flags:  []cli.Flag{jsonFlag()},
		Before: noArguments,
		Action: func(c *cli.Context) error {
			return printResult(c, listing{
				Schemes: listed(scheme.Registry), Policies: listed(store.Policies),
				Forwarding: forwarder.Strategies(), Scenarios: scenario.Builtins(),
			})
		},
	}
}

type listing struct {
	Schemes    []listedChoice       `json:"schemes"`
	Policies   []listedChoice       `json:"policies"`
	Forwarding []forwarder.Strategy `json:"forwarding"`
	Scenarios  []string             `json:"scenarios"`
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
	fmt.Fprintln(table, "Forwarding (for the scenario, or as a parameter of any scheme)")
	for _, strategy := range l.Forwarding {
		fmt.Fprintf(table, "  %s\n", strategy)
	}
	fmt.Fprintln(table, "\nScenarios")
	for _, name := range l.Scenarios {
		fmt.Fprintf(table, "  %s\n", name)
	}
	return table.Flush()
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
