package plan

import (
	"fmt"
	"slices"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/sizing"
	"ndnlab/router-image/node"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/suggest"
)

// applyExceptions gives single routers the scheme, policy or size that they were set to.
func (p *point) applyExceptions(chosen scenario.Scheme, config *node.Config) error {
	pinned := map[int]int{}
	var at input.Position
	for _, e := range chosen.Routers {
		if err := p.checkUnambiguous(e.Router, e.At); err != nil {
			return err
		}
		i, ok := p.index[e.Router]
		if !ok {
			return e.At.Errorf("%s has no router %s%s; choose among %s",
				p.Topology, input.Quote(e.Router), suggest.Hint(e.Router, p.graph.Names()), input.Choices(p.graph.Names()))
		}
		caching := &config.Caching[i]
		if e.Scheme.Name != "" {
			caching.Scheme = e.Scheme
		}
		if e.Policy.Name != "" {
			if definition, _, _ := scheme.Registry.Resolve(caching.Scheme); definition.OwnPolicy {
				return e.At.Errorf("%s replaces chunks by its own rule, so router %s takes no policy; set it in the entries of the other schemes",
					caching.Scheme.Name, input.Quote(e.Router))
			}
			caching.Policy = e.Policy
		}
		if e.Size != nil {
			pinned[i], at = *e.Size, e.At
		}
	}
	if err := checkMixing(chosen, config); err != nil {
		return err
	}
	if len(pinned) == 0 {
		return nil
	}
	return p.pinSizes(pinned, config, at)
}

// checkMixing refuses schemes that would misread each other's packets or miss a partner.
func checkMixing(chosen scenario.Scheme, config *node.Config) error {
	if len(chosen.Routers) == 0 || config.HasForeign() { // fitNdnd is stricter
		return nil
	}
	var all, marking []string
	var needy string
	for _, r := range config.Caching {
		if name := r.Scheme.String(); !slices.Contains(all, name) {
			all = append(all, name)
			switch definition, _, _ := scheme.Registry.Resolve(r.Scheme); definition.Mixing {
			case scheme.Everywhere:
				needy = name
			case scheme.BesideLocal:
				marking = append(marking, name)
			}
		}
	}
	switch {
	case needy != "" && len(all) > 1:
		return chosen.At.Errorf("%s needs every router to take part, but routers sets a mix of %s; for a router with no cache, set size: 0", needy, input.Choices(all))
	case len(marking) > 1:
		return chosen.At.Errorf("%s and %s would misread each other's marks on packets; keep one of them in a network", marking[0], marking[1])
	}
	return nil
}

// pinSizes takes the explicit sizes out of the budget. The other routers share the rest in
// the proportions that the sizing gave them.
func (p *point) pinSizes(pinned map[int]int, config *node.Config, at input.Position) error {
	routers := config.Network.Routers
	budget, taken := p.Cache.Size*len(routers), 0
	var others []int
	var weights []float64
	for i := range routers {
		if size, ok := pinned[i]; ok {
			routers[i].CacheSize, taken = size, taken+size
		} else {
			others, weights = append(others, i), append(weights, float64(routers[i].CacheSize))
		}
	}
	switch {
	case len(others) == 0:
		return nil
	case taken > budget:
		return at.Errorf("the routers' sizes sum to %d, more than the budget of %d (cache.size for each of %d routers); raise cache.size", taken, budget, len(routers))
	}
	for i, size := range sizing.Apportion(budget-taken, weights) {
		routers[others[i]].CacheSize = size
	}
	return nil
}

// noteBudget warns of a scheme that is not compared on the same budget as the others,
// which happens only if every router has an explicit size.
func (p *placement) noteBudget(chosen scenario.Scheme, config *node.Config) {
	total := 0
	for _, r := range config.Network.Routers {
		total += r.CacheSize
	}
	if budget := p.Cache.Size * len(config.Network.Routers); total != budget {
		p.warnings = append(p.warnings, fmt.Sprintf("%s sets every router's size, so its caches hold %d chunks and not the %d of cache.size.", chosen.Label, total, budget))
	}
}
