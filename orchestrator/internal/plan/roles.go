package plan

import (
	"slices"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/workload/trace"
	"ndnlab/router-image/suggest"
)

// takeRoles gives producers and consumers the roles in the topology's file, unless the scenario has its own.
func (p *point) takeRoles() {
	if p.graph.Producers != nil && !p.Gives("producers") {
		p.Producers.Rule = scenario.FileRouters
	}
	if p.graph.Consumers != nil && !p.Gives("consumers") {
		p.Consumers = []scenario.Group{{Routers: scenario.Routers{Rule: scenario.FileRouters, At: p.At("topology")}, Share: 1}}
	}
}

// inFile returns the routers that have a role in the topology's file.
func (p *point) inFile(choice scenario.Routers, roles []int) ([]int, error) {
	if roles != nil {
		return slices.Clone(roles), nil
	}
	if router, exists := p.index[scenario.FileRouters]; exists { // the name is older than the rule
		return []int{router}, nil
	}
	return nil, choice.At.Errorf("%s gives no router this role; list the routers, or give another rule: first, all, leaves, edge, rest", p.Topology)
}

// settleRoles writes the roles that files gave into the resolved scenario. If only some points
// have them, the key is left out, so that each topology decides again.
func settleRoles(points []*point, settled map[string]string) {
	for key, fromFile := range map[string]func(*point) bool{
		"producers": func(p *point) bool { return p.graph.Producers != nil },
		"consumers": func(p *point) bool { return p.graph.Consumers != nil },
	} {
		if points[0].Gives(key) || !slices.ContainsFunc(points, fromFile) {
			continue
		}
		settled[key] = scenario.FileRouters
		if slices.ContainsFunc(points, func(p *point) bool { return !fromFile(p) }) {
			settled[key] = ""
		}
	}
}

// followAskers has requests start where the trace says: at the routers in its column of
// routers, or at those that its clients are named after.
func (p *point) followAskers(t *trace.Trace) error {
	if t.Clients == 0 {
		return nil
	}
	p.requests.Clients = t
	origins, err := p.origins(t)
	switch {
	case t.NamesRouters && err != nil:
		return err
	case t.NamesRouters:
		if !p.AllConsumeAlike() {
			p.note("consumers is not used, as %s says at which router each request starts. To use it, set %s to none.", p.Workload.Trace, routerOption)
		}
	case err != nil || p.Workload.Reading.Router == trace.None || !p.mayAskFrom(origins):
		p.note("%s names its clients (%d), and each stays on one router, so consumers may get unequal loads or none. "+
			"To deal out single requests, set --client-column (workload.columns.client) to none.", p.Workload.Trace, t.Clients)
		return nil
	default:
		p.note("Every client in %s has a router's name, so its requests start at that router. If that is chance, set %s to none.", p.Workload.Trace, routerOption)
	}
	p.requests.Origins = origins
	return nil
}

const routerOption = "--router-column (workload.columns.router)"

// origins finds the router of each of a trace's askers.
func (p *point) origins(t *trace.Trace) ([]int, error) {
	names := t.AskerNames()
	if names == nil {
		return nil, input.Position{File: p.Workload.Trace}.Errorf("names %d routers, and %s has %d; choose another %s, or none",
			t.Clients, p.Topology, len(p.graph.Routers), routerOption)
	}
	origins := make([]int, len(names))
	for i, name := range names {
		at := input.Position{File: p.Workload.Trace, Line: name.Line}
		if err := p.checkUnambiguous(name.Text, at); err != nil {
			return nil, err
		}
		router, known := p.index[name.Text]
		if !known {
			return nil, at.Errorf("%s has no router %s%s; use its names (%s), or set %s to none",
				p.Topology, input.Quote(name.Text), suggest.Hint(name.Text, p.graph.Names()), input.Choices(p.graph.Names()), routerOption)
		}
		origins[i] = router
	}
	return origins, nil
}

// mayAskFrom keeps a guess from overruling the consumers of the scenario or of the topology's file.
func (p *point) mayAskFrom(origins []int) bool {
	if p.AllConsumeAlike() {
		return true
	}
	var chosen []int
	for _, g := range p.Consumers {
		routers, err := p.candidates(g.Routers, nil, p.graph.Consumers)
		if err != nil || g.Random != nil {
			return false
		}
		chosen = append(chosen, routers...)
	}
	return !slices.ContainsFunc(origins, func(router int) bool { return !slices.Contains(chosen, router) })
}
