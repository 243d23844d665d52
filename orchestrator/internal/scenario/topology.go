package scenario

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/topology"
	"ndnlab/orchestrator/internal/yamltree"
)

const keyTopology = "topology"

// TopologySpec says which graph the point runs on.
func (p *Point) TopologySpec() topology.Spec {
	return topology.Spec{Name: p.Topology, Format: p.TopologyFormat, LargestComponent: p.LargestComponent}
}

// Gives reports whether the user gave a dotted key.
func (p *Point) Gives(key string) bool { return p.root.Get(strings.Split(key, ".")...) != nil }

func readTopology(p *Point, v value) error {
	if err := v.text(&p.Topology, "a file, or a name such as abilene or tree:2x3"); err != nil || !topology.IsPath(v.Text) {
		return err
	}
	p.Topology = pathOf(v.Node)
	if _, err := os.Stat(p.Topology); os.IsNotExist(err) {
		return v.Locate(topology.Unknown(v.Text, p.Topology))
	}
	return nil
}

func readTopologyFormat(p *Point, v value) error {
	if p.TopologyFormat = strings.ToLower(v.Text); !slices.Contains(topology.Formats(), p.TopologyFormat) {
		return v.mustBeOneOf(append([]string{auto}, topology.Formats()...)...)
	}
	return nil
}

// absoluteTopology makes the path of a topology file hold in any folder.
func absoluteTopology(n *yamltree.Node) *yamltree.Node {
	if path, err := filepath.Abs(pathOf(n)); err == nil && topology.IsPath(n.Text) {
		return yamltree.NewScalar(path, n.Position)
	}
	return n
}
