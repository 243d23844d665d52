package sim

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"ndnlab/router-image/agenda"
)

func TestCalendarAgreesWithOneHeap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var c calendar
		var heap agenda.Queue[time.Duration, int32]
		var now time.Duration
		for i, n := range rapid.SliceOfN(rapid.IntRange(-6, 12), 200, 600).Draw(t, "steps") {
			if n >= 0 {
				at := now + time.Duration(n)
				c.add(at, int32(i), int32(i%5-1))
				heap.Push(at, int32(i))
			} else if heap.Len() > 0 {
				var host int32
				now, host = heap.Pop()
				next := c.next()
				if at, e := c.take(); next != now || at != now || e.host != host {
					t.Fatalf("took %d at %d, want %d at %d", e.host, at, host, now)
				}
			}
		}
	})
}
