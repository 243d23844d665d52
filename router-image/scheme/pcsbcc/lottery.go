package pcsbcc

import (
	"gonum.org/v1/gonum/stat/sampleuv"

	"ndnlab/router-image/internal/nametable"
	"ndnlab/router-image/ndn"
)

// lottery draws a cached content by Eq. 5 in logarithmic time. The store does not tell of
// evictions, so a ticket stays until it is drawn in vain or the tickets run out.
type lottery struct {
	tickets nametable.Table[int]
	names   []ndn.Name // by ticket
	weights sampleuv.Weighted
}

func (l *lottery) reweigh(name ndn.Name, weight float64) bool {
	ticket, ok := l.tickets.Get(name)
	if ok {
		l.weights.Reweight(ticket, weight)
	}
	return ok
}

func (l *lottery) add(name ndn.Name, weight float64) {
	l.tickets.Put(name, len(l.names))
	l.weights.Reweight(len(l.names), weight)
	l.names = append(l.names, name)
}

// enter gives a ticket to a content that the store holds.
func (n *node) enter(name ndn.Name) {
	l, weight := &n.lottery, n.weight(name)
	switch {
	case l.reweigh(name, weight):
	case len(l.names) < l.weights.Len():
		l.add(name, weight)
	default:
		n.refill()
	}
}

// refill makes the tickets anew from the store, with as many again to spare.
func (n *node) refill() {
	store := n.router.Store
	n.lottery = lottery{weights: sampleuv.NewWeighted(make([]float64, 2*store.Len()+8), n.router.Rand)}
	for data := range store.All() {
		n.lottery.add(data.Name, n.weight(data.Name))
	}
}

// draw returns a cached content with a probability in proportion to its popularity, or nil.
func (n *node) draw() *ndn.Data {
	l := &n.lottery
	for len(l.names) > 0 {
		ticket, ok := l.weights.Take()
		if !ok || ticket >= len(l.names) {
			break
		}
		if data := n.router.Store.Peek(l.names[ticket]); data != nil {
			l.weights.Reweight(ticket, n.weight(data.Name))
			return data
		}
	}
	return nil
}
