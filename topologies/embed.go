// Package topologies holds the built-in topologies and the catalogue of public ones.
package topologies

import "embed"

// Files has a NAME.yaml for each built-in topology.
//
//go:embed *.yaml
var Files embed.FS

// Catalogue describes the public topologies that are known by name, in YAML.
//
//go:embed catalogue/topologies.yaml
var Catalogue string
