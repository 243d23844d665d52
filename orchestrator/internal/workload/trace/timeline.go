package trace

import (
	"fmt"
	"time"
)

// timeline follows the times of a file in constant memory: their range, their disorder and
// their outliers. Its times count from the first request's.
type timeline struct {
	origin, previous    time.Duration
	count               int
	late                int // requests stamped before an earlier line
	falls               int // requests stamped before the line above
	greatestFall        time.Duration
	firstLine, lastLine int
	high, low           extremes // low has the times negated
}

// add returns a time as counted from the first request's.
func (t *timeline) add(at time.Duration, line int) time.Duration {
	if t.count == 0 {
		t.origin, t.firstLine = at, line
	}
	at -= t.origin
	if at < t.latest() {
		t.late++
	}
	if at < t.previous {
		t.falls++
		t.greatestFall = max(t.greatestFall, t.previous-at)
	}
	t.high.add(at, line)
	t.low.add(-at, line)
	t.count++
	t.previous, t.lastLine = at, line
	return at
}

func (t *timeline) latest() time.Duration   { return t.high.stamps[0].at }
func (t *timeline) earliest() time.Duration { return -t.low.stamps[0].at }

// stamp is a time, how many requests have it, and the line of the first.
type stamp struct {
	at          time.Duration
	count, line int
}

// extremes holds the greatest distinct times, the greatest first.
type extremes struct {
	stamps [8]stamp
	held   int
}

func (e *extremes) add(at time.Duration, line int) {
	if e.held == len(e.stamps) && at < e.stamps[e.held-1].at {
		return
	}
	i := 0
	for i < e.held && e.stamps[i].at > at {
		i++
	}
	if i < e.held && e.stamps[i].at == at {
		e.stamps[i].count++
		return
	}
	copy(e.stamps[i+1:], e.stamps[i:])
	e.stamps[i] = stamp{at: at, count: 1, line: line}
	e.held = min(e.held+1, len(e.stamps))
}

// wild returns the line of a time that lies too far from the rest to be believed, and says how
// far. The line is 0 if there is none. A night, a weekend or the months between two joined logs
// are shorter than these limits, or have many requests on both sides.
func (t *timeline) wild() (line int, distance string) {
	sides := []struct {
		*extremes
		word       string
		properLine int           // where an honest outlier stands in a file that is in order
		lag        time.Duration // by which it may be out of place; a long download is logged late
	}{{&t.low, "before", t.firstLine, day}, {&t.high, "after", t.lastLine, time.Hour}}
	inOrder := t.falls <= 1+t.count/100
	for _, side := range sides {
		outliers := 0
		for i := range side.held - 1 {
			outer, inner := side.stamps[i], side.stamps[i+1]
			outliers += outer.count
			gap := outer.at - inner.at
			span := t.latest() - t.earliest() - (side.stamps[0].at - inner.at) // of the rest
			few := 2*outliers < t.count && (i == 0 || 10*outliers <= t.count)
			alone := outliers == 1 && t.count > 10
			misplaced := inOrder && outer.line != side.properLine
			if few && gap > 20*year && gap > span/2 ||
				alone && gap > 300*day && gap > span ||
				alone && misplaced && gap > side.lag && gap/10 > span {
				return outer.line, fmt.Sprintf("%s %s the others, which span %s", roughly(gap), side.word, roughly(span))
			}
		}
	}
	return 0, ""
}

func roughly(d time.Duration) string {
	switch {
	case d >= 2*year:
		return fmt.Sprintf("%d years", d/year)
	case d >= 2*day:
		return fmt.Sprintf("%d days", d/day)
	}
	return d.Round(time.Millisecond).String()
}
