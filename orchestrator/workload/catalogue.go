package workload

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/goccy/go-yaml"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/scenarios"
)

// Entry describes a public trace that is known by name.
type Entry struct {
	Name   string `yaml:"name"`
	File   string `yaml:"file"`
	SHA256 string `yaml:"sha256"` // of the uncompressed file
	Source string `yaml:"source"`
	Credit string `yaml:"credit"`
}

var catalogue = func() (entries []Entry) {
	if err := yaml.Unmarshal([]byte(scenarios.TraceCatalogue), &entries); err != nil {
		panic(fmt.Sprintf("the built-in trace catalogue: %v", err))
	}
	for i, e := range entries {
		entries[i].File, entries[i].Source = e.Name+".dat", "the FIMI repository"
	}
	return entries
}()

// CatalogueNames lists the traces that are known by name.
func CatalogueNames() []string {
	names := make([]string, len(catalogue))
	for i, e := range catalogue {
		names[i] = e.Name
	}
	return names
}

// FindEntry looks a name up in the catalogue.
func FindEntry(name string) (Entry, bool) {
	for _, e := range catalogue {
		if strings.EqualFold(e.Name, name) {
			return e, true
		}
	}
	return Entry{}, false
}

// load takes the first copy in the data folders that has the right checksum.
func (e Entry) load(ctx context.Context, keep int) (*Trace, error) {
	var rejected error
	for path := range input.FindData(e.File) {
		trace, err := loadFile(ctx, path, keep)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			rejected = err
		case trace.SHA256 != e.SHA256:
			rejected = input.Errorf("%s is not the %s trace: its SHA-256 is %s, not %s; get %s from %s, or give this file's path as the trace to use it as it is",
				path, e.Name, trace.SHA256, e.SHA256, e.File, e.Source)
		default:
			return trace, nil
		}
	}
	if rejected != nil {
		return nil, rejected
	}
	where := "in a folder, and set " + input.DataVariable + " to that folder"
	if folders := os.Getenv(input.DataVariable); folders != "" {
		where = fmt.Sprintf("anywhere under %s (%s)", input.DataVariable, folders)
	}
	return nil, input.Errorf("the %s trace was not found; get %s from %s and put it, plain or as %s.gz, %s", e.Name, e.File, e.Source, e.File, where)
}
