package plan

import (
	"fmt"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/topology/formats"
	"ndnlab/router-image/impair"
)

func (p *point) network() Network {
	n := Network{Routers: p.graph.Names(), Links: make([]Link, len(p.graph.Links)), Ndnd: p.ndnd}
	for i, l := range p.graph.Links {
		n.Links[i] = Link{A: l.A, B: l.B, AB: p.direction(l.AB), BA: p.direction(l.BA)}
	}
	return n
}

// direction has what the topology states of one direction of a link, and the scenario's links for the rest.
func (p *point) direction(stated formats.Properties) impair.Profile {
	profile := impair.Profile{
		Delay: or(stated.Delay, p.Links.Delay), Jitter: or(stated.Jitter, p.Links.Jitter),
		Rate: or(stated.Rate, p.Links.Rate), Loss: or(stated.Loss, p.Links.Loss), Queue: or(stated.QueueBytes, p.Links.Queue),
	}
	if tooSlow(stated) {
		profile.Rate = scenario.MinRate
	}
	if stated.QueueBytes == nil && stated.QueuePackets != nil {
		packet := p.Workload.PacketBytes()
		profile.Queue = min(*stated.QueuePackets, scenario.MaxQueue/packet) * packet
	}
	return profile
}

// tooSlow reports a rate that must be raised. BRITE's heavy-tailed models draw such rates.
func tooSlow(stated formats.Properties) bool {
	return stated.Rate != nil && *stated.Rate > 0 && *stated.Rate < scenario.MinRate
}

func or[T any](stated *T, otherwise T) T {
	if stated == nil {
		return otherwise
	}
	return *stated
}

// checkTopology refuses what can be described but not run, and passes on the topology's notes.
func (p *point) checkTopology() error {
	if parts := p.graph.Components(); len(parts) > 1 {
		return p.At("topology").Errorf("%s is not connected: it has %d components. To use the largest, with %d of its %d routers, set largest_component: true or pass --largest-component",
			p.Topology, len(parts), len(parts[0]), len(p.graph.Routers))
	}
	for _, l := range p.network().Links {
		for _, profile := range []impair.Profile{l.AB, l.BA} {
			if fault := p.fault(profile); fault != "" {
				return p.At("topology").Errorf("in %s, the link between %s and %s has %s; change it there",
					p.Topology, p.graph.Routers[l.A].Name, p.graph.Routers[l.B].Name, fault)
			}
		}
	}
	p.notes = append(p.notes, p.graph.Notes...)
	slow := 0
	for _, l := range p.graph.Links {
		if tooSlow(l.AB) || tooSlow(l.BA) {
			slow++
		}
	}
	if slow > 0 {
		p.note("The rate of %d of %d links is raised to 1kbit, the lowest that can be shaped.", slow, len(p.graph.Links))
	}
	stating := p.graph.Stating()
	for _, key := range []string{"delay", "jitter", "rate", "loss", "queue"} {
		if n := stating[key]; n > 0 && p.Gives("links."+key) {
			p.note("links.%s does not apply to the %d of %d links that have their own in the topology.", key, n, len(p.graph.Links))
		}
	}
	return nil
}

func (p *point) fault(link impair.Profile) string {
	switch packet := p.Workload.PacketBytes(); {
	case max(link.Delay, link.Jitter) > scenario.MaxDelay:
		return fmt.Sprintf("a delay or jitter above the limit of %s", scenario.MaxDelay)
	case link.Loss >= 1:
		return "a loss of 100%"
	case link.Queue > 0 && link.Queue < packet || link.Queue > scenario.MaxQueue:
		return fmt.Sprintf("a queue of %dB, where %dB (a chunk and its headers) to 1GiB are possible", link.Queue, packet)
	}
	return ""
}

// checkUnambiguous refuses a label that several routers have.
func (p *point) checkUnambiguous(name string, at input.Position) error {
	if _, known := p.index[name]; known {
		return nil
	}
	if names := p.graph.Labelled(name); len(names) > 1 {
		return at.Errorf("%d routers of %s have the label %s; name one of %s", len(names), p.Topology, input.Quote(name), input.Choices(names))
	}
	return nil
}
