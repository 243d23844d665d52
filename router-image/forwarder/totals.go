package forwarder

import "maps"

// Totals count all traffic since the forwarder was made.
type Totals struct {
	// Interests that the store answered, and those that it did not.
	Hits, Misses uint64
	// PIT entries that ended with Data, and those that ended without.
	Satisfied, Unsatisfied uint64
	// Drops has the reasons that occurred, of pit_full, no_route, expired, unsolicited,
	// duplicate, hop_limit, out_of_scope and while_stopped.
	Drops map[string]uint64
}

// Totals returns the counts so far.
func (f *Forwarder) Totals() Totals {
	m := &f.meter
	drops := map[string]uint64{
		"pit_full": m.PITFull, "no_route": m.NoRoute, "expired": f.pit.expired, "unsolicited": m.Unsolicited,
		"duplicate": m.Duplicates, "hop_limit": m.OverHopLimit, "out_of_scope": m.outOfScope, "while_stopped": m.WhileStopped,
	}
	maps.DeleteFunc(drops, func(_ string, n uint64) bool { return n == 0 })
	return Totals{Hits: m.Served, Misses: m.misses, Satisfied: m.satisfied, Unsatisfied: f.pit.expired + f.pit.abandoned, Drops: drops}
}
