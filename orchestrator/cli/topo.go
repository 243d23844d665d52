package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/topology"
)

func topoCommand() *cli.Command {
	return &cli.Command{
		Name:        "topo",
		Usage:       "describe, convert or draw a topology",
		Description: "A TOPOLOGY is a file or one of " + strings.Join(topology.Forms(), ", "),
		Subcommands: []*cli.Command{topoInfoCommand(), topoConvertCommand(), topoDrawCommand()},
	}
}

func topoFlags(more ...cli.Flag) []cli.Flag {
	return append(more,
		&cli.StringFlag{Name: "format", Aliases: []string{"topology-format"}, Usage: "read the file as `FORMAT`: " + strings.Join(topology.Formats(), ", ") + " (default: by its content)"},
		largestComponentFlag())
}

func largestComponentFlag() cli.Flag {
	return &cli.BoolFlag{Name: "largest-component", Usage: "keep only the largest connected part of the topology", DisableDefaultText: true}
}

// givenSets returns the values of --set, and the topology's flags in the same form.
func givenSets(c *cli.Context) []string {
	var sets []string
	if c.IsSet("topology-format") {
		sets = append(sets, "topology_format="+c.String("topology-format"))
	}
	if c.IsSet("largest-component") {
		sets = append(sets, fmt.Sprint("largest_component=", c.Bool("largest-component")))
	}
	return append(sets, c.StringSlice("set")...)
}

// loadTopology loads the first of at most so many arguments.
func loadTopology(c *cli.Context, arguments int) (*topology.Graph, error) {
	if c.NArg() < 1 || c.NArg() > arguments {
		return nil, input.Errorf("topo %s takes %s; a topology is a file or one of %s", c.Command.Name, c.Command.ArgsUsage, input.Choices(topology.Forms()))
	}
	spec := topology.Spec{Name: c.Args().First(), Format: c.String("format"), LargestComponent: c.Bool("largest-component")}
	if spec.Format == "auto" {
		spec.Format = ""
	}
	return topology.Load(c.Context, spec)
}

func topoInfoCommand() *cli.Command {
	return &cli.Command{
		Name:      "info",
		Usage:     "print a topology's size, degrees, diameter and components",
		ArgsUsage: "TOPOLOGY",
		Flags:     topoFlags(jsonFlag(), &cli.BoolFlag{Name: "routers", Usage: "also list the routers' names, ids and labels", DisableDefaultText: true}),
		Action: func(c *cli.Context) error {
			g, err := loadTopology(c, 1)
			if err != nil {
				return err
			}
			info := topoInfo{
				Figures: g.Figures(), Format: g.Format, LinksWith: g.Stating(), SHA256: g.SHA256, Credit: g.Credit,
				Producers: g.NamesOf(g.Producers), Consumers: g.NamesOf(g.Consumers), Ignored: g.Ignored,
				Notes: append([]string{}, g.Notes...),
			}
			if c.Bool("routers") {
				for i, degree := range g.Degrees() {
					r := g.Routers[i]
					info.Routers = append(info.Routers, routerInfo{r.Name, r.ID, r.Label, degree})
				}
			}
			return printResult(c, info)
		},
	}
}

type topoInfo struct {
	topology.Figures
	LinksWith map[string]int `json:"links_with"`
	Format    string         `json:"format,omitempty"`
	SHA256    string         `json:"sha256,omitempty"`
	Credit    string         `json:"credit,omitempty"`
	Producers []string       `json:"producers,omitempty"`
	Consumers []string       `json:"consumers,omitempty"`
	Ignored   []string       `json:"ignored,omitempty"`
	Notes     []string       `json:"notes"`
	Routers   []routerInfo   `json:"routers,omitempty"`
}

type routerInfo struct {
	Name   string `json:"name"`
	ID     string `json:"id,omitempty"`
	Label  string `json:"label,omitempty"`
	Degree int    `json:"degree"`
}

func (t topoInfo) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if t.Format != "" {
		fmt.Fprintf(table, "format\t%s\n", t.Format)
	}
	fmt.Fprintf(table, "routers\t%d\nlinks\t%d\n", t.Nodes, t.Links)
	fmt.Fprintf(table, "degree\tmean %.4f, CoV %.4f, from %d to %d\n", t.MeanDegree, t.DegreeCoV, t.MinDegree, t.MaxDegree)
	fmt.Fprintf(table, "diameter\t%d (mean path %.2f)\ncomponents\t%d", t.Diameter, t.MeanPath, t.Components)
	if t.Components > 1 {
		fmt.Fprintf(table, " (the diameter is of the largest, with %s; run on it with --largest-component)", input.Counted(t.LargestComponent, "router"))
	}
	fmt.Fprintln(table)
	for _, property := range slices.Sorted(maps.Keys(t.LinksWith)) {
		if n := t.LinksWith[property]; n > 0 {
			fmt.Fprintf(table, "%s\ton %s\n", property, input.Counted(n, "link"))
		}
	}
	if t.Producers != nil {
		fmt.Fprintf(table, "producers\tat %s: %s\n", input.Counted(len(t.Producers), "router"), input.Choices(t.Producers))
	}
	if t.Consumers != nil {
		fmt.Fprintf(table, "consumers\tat %s: %s\n", input.Counted(len(t.Consumers), "router"), input.Choices(t.Consumers))
	}
	if t.Ignored != nil {
		fmt.Fprintf(table, "ignored\t%s\n", input.Choices(input.QuoteEach(t.Ignored)))
	}
	if t.Credit != "" {
		fmt.Fprintf(table, "credit\t%s\n", t.Credit)
	}
	for _, note := range t.Notes {
		fmt.Fprintf(table, "note\t%s\n", note)
	}
	if t.Routers != nil {
		fmt.Fprintln(table, "\nname\tlinks\tid\tlabel")
	}
	for _, r := range t.Routers {
		fmt.Fprintf(table, "%s\t%d\t%q\t%q\n", r.Name, r.Degree, r.ID, r.Label)
	}
	return table.Flush()
}
