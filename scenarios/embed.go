// Package scenarios holds the built-in scenarios and the catalogue of traces.
package scenarios

import "embed"

// Files has a NAME.yaml for each built-in scenario.
//
//go:embed *.yaml papers
var Files embed.FS

// TraceCatalogue describes the public traces that are known by name, in YAML.
//
//go:embed catalogue/traces.yaml
var TraceCatalogue string
