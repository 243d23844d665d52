package daemon

import "maps"

// The reasons for which a daemon drops a packet. The forwarder has its own.
const (
	droppedMalformed = "malformed"
	droppedOversized = "oversized"
	droppedFragments = "fragments"
	droppedAtSocket  = "socket"
	droppedUnread    = "unread"
	droppedAtLink    = "link_backlog"
	droppedInReplay  = "during_replay"
	droppedStopped   = "while_stopped"
)

func (s *stay) drop(reason string) { s.dropped[reason]++ }

// runDrops adds what the present node has dropped, and the daemon on its behalf.
func (d *daemon) runDrops(total map[string]uint64) {
	r := d.run
	if r == nil {
		return
	}
	for reason, n := range r.node.Totals().Drops {
		total[reason] += n
	}
	total[droppedMalformed] += r.malformed
	if r.stock != nil {
		total[droppedStopped] += r.stock.whileStopped
		total[droppedAtSocket] += r.stock.overflows()
	}
	for _, f := range d.faces {
		total[droppedFragments] += f.reassembler.Dropped()
	}
}

// drops returns all that has been dropped since the lab came up, by reason.
func (d *daemon) drops() map[string]uint64 {
	total := maps.Clone(d.stay.dropped)
	d.runDrops(total)
	for _, f := range d.faces {
		total[droppedAtSocket] += f.socket.drops()
	}
	for _, g := range d.stay.guests.all {
		if g.socket != nil {
			total[droppedFragments] += g.reassembler.Dropped()
			total[droppedAtSocket] += g.socket.drops()
		}
	}
	maps.DeleteFunc(total, func(_ string, n uint64) bool { return n == 0 })
	return total
}
