package scenario

import (
	"os"
	"slices"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/router-image/node"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

// The keys that name the program of ndnd routers.
const (
	keyNdnd       = "ndnd"
	KeyNdndBinary = keyNdnd + ".binary"
	KeyNdndImage  = keyNdnd + ".image"

	ndndVariable = "NDNLAB_NDND"
)

// Program is the ndnd that a scenario names: a file, an image, or neither.
type Program struct {
	Binary, Image string
	At            input.Position
}

// Schemes returns all that can stand as a scheme: the registered ones, and ndnd.
func Schemes() *param.Registry[scheme.Definition] {
	all := param.NewRegistry[scheme.Definition]("scheme")
	for _, definition := range scheme.Registry.All() {
		all.Add(definition)
	}
	all.Add(scheme.Definition{About: param.About{
		Name: node.Ndnd, Summary: "the stock ndnd forwarder in place of our router: a copy everywhere, with LRU; needs its binary or image",
	}})
	return all
}

// Ndnd returns the program that the scenario names, which no sweep changes.
func (s *Scenario) Ndnd() Program { return s.Points[0].ndnd }

// AsksForNdnd returns the first place that makes some router ndnd, if there is one.
func (s *Scenario) AsksForNdnd() (at input.Position, asks bool) {
	for _, p := range s.Points {
		for _, entry := range p.Schemes {
			if at, asks = entry.AsksForNdnd(); asks {
				return at, true
			}
		}
	}
	return at, false
}

// AsksForNdnd is the same for one entry.
func (s Scheme) AsksForNdnd() (at input.Position, asks bool) {
	if i := slices.IndexFunc(s.Routers, func(e Exception) bool { return e.Scheme.Name == node.Ndnd }); i >= 0 && s.Name != node.Ndnd {
		return s.Routers[i].At, true
	}
	return s.At, s.Name == node.Ndnd
}

func readNdndBinary(p *Point, v value) error {
	if err := v.text(&p.ndnd.Binary, "the path of ndnd's executable"); err != nil {
		return err
	}
	p.ndnd.Binary, p.ndnd.At = pathOf(v.Node), v.Position
	return nil
}

func readNdndImage(p *Point, v value) error {
	if p.ndnd.Binary != "" {
		return v.Errorf("ndnd has both binary and image; keep one")
	}
	p.ndnd.At = v.Position
	return v.text(&p.ndnd.Image, "the name of a Docker image whose entry point is ndnd")
}

// takeDefaultNdnd uses the environment's binary if one is needed and none is named.
func (s *Scenario) takeDefaultNdnd() error {
	path := os.Getenv(ndndVariable)
	if _, asks := s.AsksForNdnd(); !asks || path == "" || s.Ndnd() != (Program{}) {
		return nil
	}
	*s = Scenario{root: put(s.root, []string{keyNdnd, "binary"}, yamltree.NewScalar(path, input.Position{File: ndndVariable}))}
	return s.expand()
}
