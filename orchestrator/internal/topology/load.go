package topology

import (
	"context"
	"io/fs"
	"os"
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/catalogue"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/topology/formats"
	"ndnlab/router-image/suggest"
	"ndnlab/topologies"
)

const maxFileBytes = 64 << 20

// Spec says which graph to load.
type Spec struct {
	Name             string // a built-in or catalogue name, a generator such as tree:2x3, or a path
	Format           string // of a file, one of Formats; if empty, its content tells
	LargestComponent bool
}

// Formats lists the formats that Load reads.
func Formats() []string { return append([]string{yamlFormat}, formats.Names()...) }

func builtins() []string {
	names, _ := fs.Glob(topologies.Files, "*.yaml") // the pattern is valid
	for i, file := range names {
		names[i] = strings.TrimSuffix(file, ".yaml")
	}
	return names
}

// Forms lists what Load takes beside paths: the names, then each generator's pattern.
func Forms() []string {
	forms := append(builtins(), catalogue.Topologies.Names()...)
	for _, g := range generators {
		forms = append(forms, g.name+":"+g.pattern)
	}
	return forms
}

// IsPath reports whether Load takes name for a file's.
func IsPath(name string) bool {
	_, generated := findGenerator(name)
	_, listed := catalogue.Topologies.Find(name)
	return !generated && !listed && !slices.Contains(builtins(), strings.ToLower(name))
}

// Load returns a graph with at least one router. It may be disconnected.
func Load(ctx context.Context, spec Spec) (*Graph, error) {
	if spec.Format = strings.ToLower(spec.Format); spec.Format != "" && !slices.Contains(Formats(), spec.Format) {
		return nil, input.Errorf("unknown topology format %s%s; choose one of %s",
			input.Quote(spec.Format), suggest.Hint(spec.Format, Formats()), input.Choices(Formats()))
	}
	g, err := load(ctx, spec)
	if err == nil && spec.LargestComponent {
		g.keepLargestComponent()
	}
	return g, err
}

func load(ctx context.Context, spec Spec) (*Graph, error) {
	if IsPath(spec.Name) {
		if _, err := os.Stat(spec.Name); os.IsNotExist(err) {
			return nil, Unknown(spec.Name, spec.Name)
		}
		return readFile(spec.Name, spec.Format)
	}
	if g, ok := findGenerator(spec.Name); ok {
		return g.generate(spec.Name)
	}
	if entry, ok := catalogue.Topologies.Find(spec.Name); ok {
		path, err := entry.Locate(ctx)
		if err != nil {
			return nil, err
		}
		g, err := readFile(path, "")
		if err == nil {
			g.Credit = entry.Credit
		}
		return g, err
	}
	text, err := topologies.Files.ReadFile(strings.ToLower(spec.Name) + ".yaml")
	if err != nil {
		return nil, err
	}
	return read(spec.Name, yamlFormat, string(text))
}

// Unknown is the error for a name that is not known, and whose file would be at path.
func Unknown(name, path string) error {
	names := Forms()
	for i, form := range names {
		names[i], _, _ = strings.Cut(form, ":")
	}
	kind, _, _ := strings.Cut(name, ":")
	return input.Errorf("unknown topology %s%s, and there is no file %s; check the path, or choose one of %s",
		input.Quote(name), suggest.Hint(kind, names), path, input.Choices(Forms()))
}

func readFile(path, format string) (g *Graph, err error) {
	err = input.ReadFile(path, func(source *input.Source) error {
		text, err := source.Text(maxFileBytes)
		if err != nil {
			return err
		}
		if g, err = read(path, format, text); err == nil {
			g.SHA256 = source.SHA256()
		}
		return err
	})
	return g, err
}

func read(file, format, text string) (g *Graph, err error) {
	if format == "" {
		var known bool
		if isYAML(text) {
			format = yamlFormat
		} else if format, known = formats.Detect(text); !known {
			return nil, input.Position{File: file}.Errorf("this is not a topology in a format that ndnlab recognises; if it is one of %s, say which with topology_format, --topology-format or topo's --format", input.Choices(Formats()))
		}
	}
	if format == yamlFormat {
		g, err = readYAML(file, text)
	} else {
		var raw *formats.Raw
		if raw, err = formats.Read(format, file, text); err == nil {
			g, err = build(file, raw, strings.Contains(text, graphMLMark))
		}
	}
	if err != nil {
		return nil, err
	}
	g.Format = format
	return g, nil
}
