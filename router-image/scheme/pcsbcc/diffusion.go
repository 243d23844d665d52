package pcsbcc

import (
	"time"

	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

func (n *node) startTimer() {
	first := n.period
	if n.stagger {
		first -= time.Duration(n.router.Rand.Int64N(int64(n.period)))
	}
	n.due = n.router.Now() + first
	n.router.After(first, n.tick)
}

// tick is steps 1 and 3. It is not Router.Every, because step 2 can put the timer back.
func (n *node) tick() {
	now := n.router.Now()
	if now >= n.due {
		// A late timer neither shifts the phase nor makes up for missed periods.
		n.due += n.period * ((now-n.due)/n.period + 1)
		if data := n.draw(); data != nil {
			n.router.Count("pcsbcc_draws")
			n.ask(poll{replica: scheme.Delivery{Data: data}})
		}
	}
	n.router.After(n.due-now, n.tick)
}

// diffuse is steps 2 and 6, once the neighbours have told their concentrations.
func (n *node) diffuse(p *poll) {
	name, relayed := p.replica.Data.Name, p.replica.Pushed
	held := n.router.Store.Peek(name)
	if !relayed && held == nil {
		return // evicted while the neighbours were asked
	}
	face := n.steepest(n.concentration(name), p.levels)
	switch {
	case face == netmap.None:
		n.router.Count("pcsbcc_below_threshold")
	case relayed:
		n.router.Count("pcsbcc_pushes_relayed")
		n.router.PassOn(face, &p.replica)
		if n.relayResets {
			n.due = n.router.Now() + n.period
		}
	default:
		n.router.Count("pcsbcc_pushes_started")
		n.router.Push(face, held, path{popularity: n.popularity(name)}.fields())
	}
}

// steepest returns the face of the largest drop (Eq. 6) if that exceeds the threshold,
// or else netmap.None. Ties are drawn, so that no direction is favoured.
func (n *node) steepest(own float64, levels []float64) int {
	best, lowest, ties := netmap.None, unanswered, 0
	for face, level := range levels {
		switch {
		case own-level <= n.threshold:
		case level < lowest:
			best, lowest, ties = face, level, 1
		case level == lowest:
			if ties++; n.router.Rand.IntN(ties) == 0 {
				best = face
			}
		}
	}
	return best
}
