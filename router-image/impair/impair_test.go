package impair

import (
	"math"
	"testing"
	"time"

	"ndnlab/router-image/seeded"
)

func TestRateAndQueue(t *testing.T) {
	// 1,000 bytes on the wire take 1 ms, and the queue holds five of them.
	line := NewLine(Profile{Delay: 10 * time.Millisecond, Rate: 8e6, Queue: 5000}, nil)
	for i := 1; i <= 5; i++ {
		if at, fate := line.Transit(0, 1000-FrameOverhead); fate != Delivered || at != time.Duration(10+i)*time.Millisecond {
			t.Fatalf("packet %d: fate %d at %s", i, fate, at)
		}
	}
	if _, fate := line.Transit(0, 1000-FrameOverhead); fate != Overflowed {
		t.Errorf("the sixth packet has fate %d", fate)
	}
	if at, fate := line.Transit(time.Millisecond, 1000-FrameOverhead); fate != Delivered || at != 16*time.Millisecond {
		t.Errorf("once there is room: fate %d at %s", fate, at)
	}
}

func TestLossAndJitter(t *testing.T) {
	const packets = 100_000
	line := NewLine(Profile{Delay: 10 * time.Millisecond, Jitter: 3 * time.Millisecond, Loss: 0.1}, seeded.Stream(1, "test", 0))
	var delivered, sum, squares float64
	for i := range packets {
		now := time.Duration(i) * time.Second
		if at, fate := line.Transit(now, 100); fate == Delivered {
			off := (at-now).Seconds()*1000 - 10
			delivered, sum, squares = delivered+1, sum+off, squares+off*off
		}
	}
	// A uniform spread of ±3 has the variance 3.
	if math.Abs(delivered/packets-0.9) > 0.004 || math.Abs(sum/delivered) > 0.03 || math.Abs(squares/delivered-3) > 0.05 {
		t.Errorf("delivered %v, mean offset %v ms, variance %v", delivered/packets, sum/delivered, squares/delivered)
	}
}
