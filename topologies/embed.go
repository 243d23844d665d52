// Package topologies holds the built-in topologies.
package topologies

import "embed"

// Files has a NAME.yaml for each built-in topology.
//
//go:embed *.yaml
var Files embed.FS
