// Package scenario reads and checks the description of an experiment, and expands its
// sweep. Whatever is wrong with one is reported with its file and line, or its flag.
package scenario

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/router-image/suggest"
	"ndnlab/scenarios"
)

// Version is the newest format of scenario files that this release reads.
const Version = 1

const maxFileBytes = 256 << 10

// Scenario is a checked experiment. What needs its topology or trace is checked by plan.
type Scenario struct {
	// Name is the file or built-in that was read, and SHA256 its checksum. Both are
	// empty for a scenario made from flags.
	Name, SHA256 string
	SweepKeys    []string
	// Points has an entry for each combination of swept values, the last key changing
	// fastest. Without a sweep there is one.
	Points []Point

	root *yamltree.Node
}

// Setting is a value for a dotted key, and the flag that gave it.
type Setting struct{ Key, Value, Flag string }

// Builtins lists the scenarios that Load knows by name.
func Builtins() []string {
	names, _ := fs.Glob(scenarios.Files, "*.yaml") // the patterns are valid
	papers, _ := fs.Glob(scenarios.Files, "papers/*/*.yaml")
	names = append(names, papers...)
	for i, file := range names {
		names[i] = strings.TrimSuffix(file, ".yaml")
	}
	return names
}

// Load reads a file, or else a built-in scenario, and applies each "key=value" of sets.
func Load(nameOrPath string, sets []string) (*Scenario, error) {
	settings, err := ParseSets(sets)
	if err != nil {
		return nil, err
	}
	return LoadWith(nameOrPath, settings)
}

// ParseSets takes the values of --set apart.
func ParseSets(sets []string) ([]Setting, error) {
	var settings []Setting
	for _, set := range sets {
		key, value, ok := strings.Cut(set, "=")
		if key = strings.TrimSpace(key); !ok || key == "" {
			return nil, input.Errorf("--set %s must be key=value, such as --set cache.size=200", input.Quote(set))
		}
		settings = append(settings, Setting{key, value, "--set " + key})
	}
	return settings, nil
}

// LoadWith is Load with settings that have been taken apart.
func LoadWith(nameOrPath string, settings []Setting) (*Scenario, error) {
	if info, err := os.Stat(nameOrPath); err != nil || info.IsDir() {
		if text, err := scenarios.Files.ReadFile(nameOrPath + ".yaml"); err == nil {
			source, err := input.NewSource(nameOrPath, bytes.NewReader(text))
			if err != nil {
				return nil, err
			}
			return read(source, settings)
		}
		if os.IsNotExist(err) {
			return nil, input.Errorf("there is no scenario file %s%s; check the path, or choose a built-in one: %s",
				nameOrPath, suggest.Hint(nameOrPath, Builtins()), input.Choices(Builtins()))
		}
	}
	var s *Scenario
	err := input.ReadFile(nameOrPath, func(source *input.Source) (err error) {
		s, err = read(source, settings)
		return err
	})
	return s, err
}

// FromFlags makes a scenario from settings alone.
func FromFlags(settings []Setting) (*Scenario, error) {
	return build(&yamltree.Node{Kind: yamltree.Map}, settings)
}

func read(source *input.Source, settings []Setting) (*Scenario, error) {
	text, err := source.Text(maxFileBytes)
	if err != nil {
		return nil, err
	}
	root, err := yamltree.Parse(text, input.Position{File: source.Name(), Line: 1})
	if err != nil {
		return nil, err
	}
	if root.Kind != yamltree.Map {
		return nil, root.Errorf("a scenario is a map with at least the keys topology and schemes, but this is %s", root.Describe())
	}
	s, err := build(root, settings)
	if err != nil {
		return nil, err
	}
	s.Name, s.SHA256 = source.Name(), source.SHA256()
	return s, nil
}

func build(root *yamltree.Node, settings []Setting) (*Scenario, error) {
	// A newer file is reported as that, and not by the first key that is new in it.
	if err := checkVersion(root.Get("version")); err != nil {
		return nil, err
	}
	for _, setting := range settings {
		var err error
		if root, err = setting.apply(root); err != nil {
			return nil, err
		}
	}
	s := &Scenario{root: root}
	if err := s.expand(); err != nil {
		return nil, err
	}
	if err := s.takeDefaultNdnd(); err != nil {
		return nil, err
	}
	return s, nil
}

// pathOf returns the file that a value names: relative to the scenario file if it was
// written there, and to the working folder if it came from a flag.
func pathOf(n *yamltree.Node) string {
	if n.Line == 0 || filepath.IsAbs(n.Text) {
		return n.Text
	}
	path := filepath.Join(filepath.Dir(n.File), n.Text)
	if filepath.Dir(path) == "." {
		path = "." + string(filepath.Separator) + path // so that it is never taken for a catalogue's name
	}
	return path
}
