package demand

import (
	"math"
	"testing"
	"time"
)

func TestFullTableForgetsTheOlderHalf(t *testing.T) {
	table := NewTable(Config{Model: SMA, Slot: time.Second, Slots: 1, Limit: 8})
	for key := range uint64(1000) {
		table.Record(key + 1)
		table.Record(0)
		if len(table.index) > 8 || table.Predict(0) != float64(key+1) || table.Predict(key+1) != 1 {
			t.Fatalf("at key %d: %d tracked, and %v requests for the popular one", key, len(table.index), table.Predict(0))
		}
	}
}

func TestARLearnsAnAlternation(t *testing.T) {
	table := NewTable(Config{Model: AR, Slot: time.Second, Slots: 2, Limit: 8})
	for slot := range 10 {
		table.Advance(time.Duration(slot) * time.Second)
		for range 7 {
			table.Record(uint64(slot % 2))
		}
	}
	if even, odd := table.Predict(0), table.Predict(1); math.Abs(even-7) > 1e-9 || odd > 1e-9 {
		t.Fatalf("predicted %v and %v for an even slot, want 7 and 0", even, odd)
	}
}
