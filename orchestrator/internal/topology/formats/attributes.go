package formats

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/input"
)

type attribute struct{ name, value string }

// attributes are in file order. Their names match in any case.
type attributes []attribute

// get returns the value of the first of the names that has one.
func (list attributes) get(names ...string) string {
	for _, name := range names {
		for _, a := range list {
			if a.value != "" && strings.EqualFold(a.name, name) {
				return a.value
			}
		}
	}
	return ""
}

// take is get, and also removes the attribute that it used.
func (list *attributes) take(names ...string) string {
	for _, name := range names {
		if value := list.get(name); value != "" {
			*list = slices.DeleteFunc(*list, func(a attribute) bool { return strings.EqualFold(a.name, name) })
			return value
		}
	}
	return ""
}

// takePlace removes a pair of coordinates, provided that both are numbers.
func (list *attributes) takePlace(xNames, yNames []string) *Place {
	place := onPlane(list.get(xNames...), list.get(yNames...))
	if place != nil {
		list.take(xNames...)
		list.take(yNames...)
	}
	return place
}

// element is a node or an edge of GraphML or GML.
type element struct {
	id, from, to string
	oneWay       bool
	line         int
	data         attributes
}

// attributed is what GraphML and GML have in common. Edges may precede their nodes.
type attributed struct {
	data         attributes
	nodes, edges []*element
}

func (b *builder) addAttribute(list *attributes, name, value string) {
	if len(*list) == maxFields {
		b.fail("an element has more than the limit of %d attributes; remove some", maxFields)
	}
	*list = append(*list, attribute{name, strings.TrimSpace(value)})
}

func (b *builder) addElement(g *attributed, isNode bool) *element {
	e := &element{line: b.at.Line}
	if !isNode {
		b.roomForLink(len(g.edges))
		g.edges = append(g.edges, e)
	} else if g.nodes = append(g.nodes, e); len(g.nodes) > maxNodes {
		b.fail("there are more than the limit of %d routers; use a part of the network", maxNodes)
	}
	return e
}

func (b *builder) addGraph(g *attributed) {
	// Generators store plane coordinates under the names of geographic ones.
	onEarth := !slices.Contains([]string{"brite", "inet", "waxman_1", "waxman_2"}, g.data.get("type"))
	var geographic []*Place
	var claims []roleClaim
	for i, n := range g.nodes {
		b.at.Line = n.line
		place := n.data.takePlace([]string{"longitude", "lon", "lng", "long"}, []string{"latitude", "lat"})
		if place == nil {
			place = n.data.takePlace([]string{"x", "graphics.x"}, []string{"y", "graphics.y"})
		} else {
			geographic = append(geographic, place)
			onEarth = onEarth && math.Abs(place.X) <= 360 && math.Abs(place.Y) <= 90
		}
		b.declare(Node{ID: n.id, Label: n.data.take("label", "name", "graphics.label", "labelgraphics.text"), Place: place})
		claims = append(claims, b.claimRoles(i, n.data)...)
	}
	b.assignRoles(claims)
	for _, place := range geographic {
		place.OnEarth = onEarth
	}
	if len(geographic) > 0 && !onEarth {
		b.note("the longitudes and latitudes are not degrees, and give no delays")
	}
	fileUnits := map[property]string{
		delay: g.data.get("delay_unit"), rate: g.data.get("capacity_unit"), queue: g.data.get("buffer_unit"), length: g.data.get("distance_unit"),
	}
	for _, e := range g.edges {
		if b.err != nil {
			return
		}
		b.at.Line = e.line
		b.link(e.from, e.to, e.oneWay, b.edgeProperties(e.data, fileUnits))
	}
}

func (b *builder) edgeProperties(data attributes, fileUnits map[property]string) Properties {
	var p Properties
	// The Topology Zoo gives a speed twice, and the raw one is exact.
	if raw := data.get("LinkSpeedRaw"); raw != "" {
		b.set(&p, rate, raw, "bps")
	} else if speed, unit := data.get("LinkSpeed"), data.get("LinkSpeedUnits"); unit != "" && !p.parse(rate, speed, unit) {
		p.Rate = nil
		b.note("link speeds such as %s are not one number, and are ignored", input.Quote(speed+" "+unit))
	}
	if p.Rate == nil && data.get("LinkLabel") != "" {
		b.note("some links have a LinkLabel but no speed; labels are not read as rates")
	}
	zoo := data.get("LinkSpeedRaw", "LinkSpeedUnits") != ""
	for _, a := range data {
		kind, unit := propertyNamed(a.name)
		if a.name == "dist" { // TopoHub's
			unit = "km"
		}
		if !zoo || !slices.Contains([]string{"linkspeed", "linkspeedraw", "linkspeedunits"}, strings.ToLower(a.name)) {
			b.setNamed(&p, a.name, kind, a.value, cmp.Or(unit, fileUnits[kind]))
		}
	}
	return p
}
