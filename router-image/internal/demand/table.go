package demand

import (
	"math"
	"slices"
	"time"
)

// Table counts requests by chunk in slots of time. The slot under way is the newest
// observation, so a request raises a prediction at once. A full table forgets the half
// that was asked for least recently.
type Table struct {
	config   Config
	slot     int64 // the one under way
	slotEnd  time.Duration
	requests uint64

	index  map[uint64]int32
	rows   []row
	width  int
	counts []uint32 // width for each row, the newest slot first
	fit    *regression
}

type row struct {
	key      uint64
	slot     int64   // of the newest count
	last     uint64  // number of the latest request
	forecast float64 // what EWMA predicted for that slot
}

// NewTable returns an empty table. It takes memory only as it fills.
func NewTable(c Config) *Table {
	t := &Table{config: c, slotEnd: c.Slot, index: map[uint64]int32{}, width: max(c.Slots, 1)}
	if c.Model == AR {
		t.width++ // fitting needs a slot and all that it is predicted from
		t.fit = newRegression(c.Slots)
	}
	return t
}

// Advance moves to the slot of the given time. It reports whether that is a new one, in
// which case every prediction may have changed.
func (t *Table) Advance(now time.Duration) bool {
	if now < t.slotEnd {
		return false
	}
	if t.fit != nil && t.slot >= int64(t.config.Slots) {
		for i := range t.rows {
			t.fit.observe(t.current(i))
		}
		t.fit.solve()
	}
	t.slot = int64(now / t.config.Slot)
	t.slotEnd = time.Duration(t.slot+1) * t.config.Slot
	return true
}

// Record counts a request.
func (t *Table) Record(key uint64) {
	i, known := t.index[key]
	if !known {
		if len(t.rows) >= t.config.Limit {
			t.forgetHalf()
		}
		i = int32(len(t.rows))
		t.index[key] = i
		t.rows = append(t.rows, row{key: key, slot: t.slot})
		t.counts = append(t.counts, make([]uint32, t.width)...)
	}
	t.requests++
	t.rows[i].last = t.requests
	t.current(int(i))[0]++
}

// Predict returns the number of requests expected in the next slot.
func (t *Table) Predict(key uint64) float64 {
	i, known := t.index[key]
	if !known {
		return 0
	}
	counts := t.current(int(i))
	switch t.config.Model {
	case EWMA:
		return t.smooth(counts[0], t.rows[i].forecast)
	case AR:
		return t.fit.predict(counts)
	default:
		var sum uint64
		for _, n := range counts {
			sum += uint64(n)
		}
		return float64(sum) / float64(len(counts))
	}
}

func (t *Table) smooth(observed uint32, forecast float64) float64 {
	return t.config.Smoothing*float64(observed) + (1-t.config.Smoothing)*forecast
}

// current brings a row up to the slot under way and returns its counts.
func (t *Table) current(i int) []uint32 {
	r, counts := &t.rows[i], t.counts[i*t.width:(i+1)*t.width]
	passed := t.slot - r.slot
	if passed == 0 {
		return counts
	}
	if t.config.Model == EWMA {
		r.forecast = t.smooth(counts[0], r.forecast) * math.Pow(1-t.config.Smoothing, float64(passed-1))
	}
	shift := min(passed, int64(t.width))
	copy(counts[shift:], counts)
	clear(counts[:shift])
	r.slot = t.slot
	return counts
}

func (t *Table) forgetHalf() {
	lasts := make([]uint64, len(t.rows))
	for i, r := range t.rows {
		lasts[i] = r.last
	}
	slices.Sort(lasts)
	median, kept := lasts[len(lasts)/2], 0
	clear(t.index)
	for i, r := range t.rows {
		if r.last >= median {
			t.index[r.key], t.rows[kept] = int32(kept), r
			copy(t.counts[kept*t.width:], t.counts[i*t.width:(i+1)*t.width])
			kept++
		}
	}
	t.rows, t.counts = t.rows[:kept], t.counts[:kept*t.width]
}
