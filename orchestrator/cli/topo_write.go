package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"ndnlab/analysis/drawing"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/topology"
)

// topologyWriters are by format or file extension.
var topologyWriters = map[string]func(*topology.Graph) []byte{
	"yaml": (*topology.Graph).YAML, "yml": (*topology.Graph).YAML,
	"graphml": (*topology.Graph).GraphML, "xml": (*topology.Graph).GraphML,
	"dot": (*topology.Graph).DOT, "gv": (*topology.Graph).DOT,
}

func topoOutputFlags(more ...cli.Flag) []cli.Flag {
	return topoFlags(append(more,
		&cli.StringFlag{Name: "out", Aliases: []string{"o"}, Usage: "write to `FILE` (default: standard output)"},
		&cli.BoolFlag{Name: "force", Usage: "replace that file if it exists", DisableDefaultText: true})...)
}

func topoConvertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "write a topology as YAML, GraphML or DOT",
		ArgsUsage: "TOPOLOGY [FILE]",
		Flags:     topoOutputFlags(&cli.StringFlag{Name: "to", Usage: "the `FORMAT`: yaml, graphml or dot (default: by the file's extension, or yaml)"}),
		Action: func(c *cli.Context) error {
			format := cmp.Or(c.String("to"), strings.TrimPrefix(filepath.Ext(outputPath(c)), "."), "yaml")
			write := topologyWriters[strings.ToLower(format)]
			if write == nil {
				return input.Errorf("cannot write a topology as %s; pass --to yaml, graphml or dot, or use topo draw for a picture", input.Quote(format))
			}
			return writeTopology(c, write)
		},
	}
}

func topoDrawCommand() *cli.Command {
	return &cli.Command{
		Name:      "draw",
		Usage:     "draw a topology as SVG",
		ArgsUsage: "TOPOLOGY [FILE]",
		Flags:     topoOutputFlags(&cli.BoolFlag{Name: "names", Usage: "show the routers' names in place of their labels", DisableDefaultText: true}),
		Action: func(c *cli.Context) error {
			if ext := filepath.Ext(outputPath(c)); ext != "" && !strings.EqualFold(ext, ".svg") {
				return input.Errorf("topo draw writes SVG, not %s; end the file's name with .svg", ext)
			}
			return writeTopology(c, func(g *topology.Graph) []byte {
				return drawing.SVG(picture(g, filepath.Base(c.Args().First()), c.Bool("names")))
			})
		},
	}
}

func picture(g *topology.Graph, title string, showNames bool) drawing.Graph {
	p := drawing.Graph{Title: strings.TrimSpace(title + "\n" + g.Credit)}
	for _, r := range g.Routers {
		n := drawing.Node{Label: r.Name, Place: (*drawing.Place)(r.Place), Mark: drawing.Mark{Tooltip: strings.TrimSpace(r.Name + "\n" + r.Label)}}
		if !showNames {
			n.Label = cmp.Or(r.Label, r.Name)
		}
		p.Nodes = append(p.Nodes, n)
	}
	for _, l := range g.Links {
		p.Links = append(p.Links, drawing.Link{A: l.A, B: l.B, Mark: drawing.Mark{Tooltip: g.Routers[l.A].Name + " – " + g.Routers[l.B].Name}})
	}
	return p
}

func outputPath(c *cli.Context) string { return cmp.Or(c.String("out"), c.Args().Get(1), "-") }

func writeTopology(c *cli.Context, render func(*topology.Graph) []byte) error {
	if c.IsSet("out") && c.NArg() > 1 {
		return input.Errorf("give the file to write once: after the topology, or with --out")
	}
	g, err := loadTopology(c, 2)
	if err != nil {
		return err
	}
	for _, note := range g.Notes {
		fmt.Fprintln(c.App.ErrWriter, "note:", note)
	}
	if g.Ignored != nil {
		fmt.Fprintf(c.App.ErrWriter, "note: Ignored %s.\n", input.Choices(input.QuoteEach(g.Ignored)))
	}
	path, content := outputPath(c), render(g)
	if path == "-" {
		_, err := c.App.Writer.Write(content)
		return err
	}
	mode := os.O_EXCL
	if c.Bool("force") {
		mode = os.O_TRUNC
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|mode, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return input.Errorf("%s exists; choose another file, or pass --force to replace it", path)
	}
	if err != nil {
		return input.Errorf("cannot %v", err)
	}
	_, err = file.Write(content)
	return errors.Join(err, file.Close())
}
