package comon

import (
	"math"

	"ndnlab/router-image/internal/nametable"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

// maxRecorded bounds the names that a monitor counts between two reports.
const maxRecorded = 1 << 18

// applicationBytes bounds the memory that a monitor, and the controller, spend on names
// outside the catalogue. Those can be long, and come faster than any replay.
const applicationBytes = 4 << 20

// applicationCost returns what a name takes of applicationBytes.
func applicationCost(name ndn.Name) int {
	const overhead = 256
	if scheme.Catalogued(name) {
		return 0
	}
	return overhead + len(name.Wire())
}

// monitor counts requests and steers them to the routers that hold their contents.
type monitor struct {
	router  *scheme.Router
	holders nametable.Table[int]

	counts []entry              // of this period, in order of first request
	index  nametable.Table[int] // into counts
	spent  int                  // of applicationBytes, on counts

	polled       uint64  // the last poll
	sent, unsent []entry // the answer to it, and the rest of that report
}

// check deals with an Interest that no monitor has seen yet.
func (m *monitor) check(in *scheme.Interest) {
	in.Target = scheme.ToProducer
	if holder, ok := m.holders.Get(in.Name); ok && holder != m.router.ID && m.router.Net.Reaches(m.router.ID, holder) {
		in.Target = holder
	}
	if in.Retry {
		return
	}
	m.record(in.Name)
	if in.Target != scheme.ToProducer {
		m.router.Count("rerouted")
	}
}

func (m *monitor) record(name ndn.Name) {
	if i, ok := m.index.Get(name); ok {
		m.counts[i].value = min(m.counts[i].value+1, math.MaxUint32)
	} else if spent := m.spent + applicationCost(name); spent <= applicationBytes && len(m.counts) < maxRecorded &&
		len(name.Wire()) <= longestName && m.router.Origin(name) != netmap.None {
		m.spent = spent
		m.index.Put(name, len(m.counts))
		m.counts = append(m.counts, entry{name, 1})
	} else {
		m.router.Count("unrecorded")
		return
	}
	m.router.Count("monitored")
}

// reportPart answers a poll. A repeated poll gets the same part again, so that loss
// neither drops a count nor doubles it.
func (m *monitor) reportPart(sequence uint64) (part []entry, more bool) {
	if sequence > m.polled {
		m.polled = sequence
		if len(m.unsent) == 0 {
			m.unsent, m.counts, m.spent = m.counts, make([]entry, 0, len(m.counts)), 0
			for _, e := range m.unsent {
				m.index.Delete(e.name)
			}
		}
		m.sent, _ = firstPart(m.unsent)
		m.unsent = m.unsent[len(m.sent):]
	}
	return m.sent, len(m.unsent) > 0
}

// learn applies a part of the controller's list.
func (m *monitor) learn(entries []entry) {
	for _, e := range entries {
		switch {
		case e.name.IsEmpty():
			m.holders = nametable.Table[int]{}
		case e.value == 0 || e.value > uint64(len(m.router.Net.Routers)):
			m.holders.Delete(e.name)
		default:
			m.holders.Put(e.name, int(e.value-1))
		}
	}
}
