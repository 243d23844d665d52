package workload

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ndnlab/router-image/seeded"
)

// Group is consumers that ask alike. A router may be in several groups.
type Group struct {
	Routers []int
	Weights []float64 // of each router within the group
	Share   float64   // of the downloads, relative to the other groups'
	// Targets lists the producers that it asks: all, unless each has its own catalogue.
	Targets []int
}

// RatesTo returns, by router, about how many requests a second go to one producer.
func (s Spec) RatesTo(producer, routers int) []float64 {
	rates := make([]float64, routers)
	var shares float64
	for _, g := range s.Groups {
		shares += g.Share
	}
	for _, g := range s.Groups {
		if !slices.Contains(g.Targets, producer) {
			continue
		}
		var targets float64
		for _, target := range g.Targets {
			targets += s.Producers[target]
		}
		perWeight := s.Rate * g.Share / shares * s.Producers[producer] / targets / floats.Sum(g.Weights)
		for i, router := range g.Routers {
			rates[router] += perWeight * g.Weights[i]
		}
	}
	return rates
}

// demand draws who downloads what.
type demand struct {
	nextItem                      func() uint32
	nextClient                    func() uint32 // nil if requests are dealt singly
	homes                         []int         // routers, by client
	groups, consumers, catalogues *rand.Rand
	ownerKey                      uint64
	ownCatalogues                 bool
	byShare, owners               lottery
	members                       []members
}

type members struct {
	Group
	routers, targets lottery
}

// newDemand returns one of a seed's independent sequences of downloads. Runs use number 0.
func (s Spec) newDemand(seed uint64, sequence int) *demand {
	d := &demand{
		nextItem:      s.Source.Items(seeded.Stream(seed, "workload items", sequence)),
		groups:        seeded.Stream(seed, "workload groups", sequence),
		consumers:     seeded.Stream(seed, "workload consumers", sequence),
		catalogues:    seeded.Stream(seed, "workload catalogues", sequence),
		ownerKey:      seeded.Key(seed, "workload producers"),
		ownCatalogues: s.OwnCatalogues,
		owners:        newLottery(s.Producers),
	}
	if s.Clients != nil {
		d.nextClient, d.homes = s.Clients.Askers(), slices.Clip(s.Origins)
	}
	var shares []float64
	for _, g := range s.Groups {
		var targets []float64
		for _, producer := range g.Targets {
			targets = append(targets, s.Producers[producer])
		}
		shares = append(shares, g.Share)
		d.members = append(d.members, members{g, newLottery(g.Weights), newLottery(targets)})
	}
	d.byShare = newLottery(shares)
	return d
}

func (d *demand) drawConsumer() (g *members, router int) {
	g = &d.members[0]
	if len(d.members) > 1 {
		g = &d.members[d.byShare.draw(d.groups)]
	}
	return g, g.Routers[g.routers.draw(d.consumers)]
}

// home returns a client's router, which is drawn at its first request unless the trace names it. Clients are
// numbered as they appear.
func (d *demand) home(client uint32) int {
	if int(client) == len(d.homes) {
		_, router := d.drawConsumer()
		d.homes = append(d.homes, router)
	}
	return d.homes[client]
}

func (d *demand) next() (router int, producer uint16, item uint32) {
	item = d.nextItem()
	if d.nextClient != nil {
		router = d.home(d.nextClient())
	} else {
		var g *members
		if g, router = d.drawConsumer(); d.ownCatalogues {
			return router, uint16(g.Targets[g.targets.draw(d.catalogues)]), item
		}
	}
	return router, uint16(d.owners.byHash(seeded.Mix(d.ownerKey, uint64(item)))), item
}

// lottery picks an index in proportion to its weight.
type lottery struct {
	size int
	sums []float64 // of the weights up to each index; nil if all are equal
}

func newLottery(weights []float64) lottery {
	l := lottery{size: len(weights)}
	if slices.ContainsFunc(weights, func(w float64) bool { return w != weights[0] }) {
		l.sums = slices.Clone(weights)
		for i := 1; i < l.size; i++ {
			l.sums[i] += l.sums[i-1]
		}
	}
	return l
}

func (l *lottery) draw(random *rand.Rand) int {
	if l.sums == nil {
		return random.IntN(l.size)
	}
	return l.byHash(random.Uint64())
}

func (l *lottery) byHash(hash uint64) int {
	if l.sums == nil {
		return int(hash % uint64(l.size))
	}
	i, _ := slices.BinarySearch(l.sums, seeded.Unit(hash)*l.sums[l.size-1])
	return i
}
