package main

import (
	"testing"
	"time"

	"ndnlab/orchestrator/conformance"
	"ndnlab/orchestrator/simtest"
)

func TestConformance(t *testing.T) {
	t.Run("far", func(t *testing.T) { conformance.Scheme(t, "far", "hops=3") })
	t.Run("mru", func(t *testing.T) { conformance.Policy(t, "mru") })
}

func TestFarLeavesNoCopyNearTheProducer(t *testing.T) {
	// The producer is at router 0, so Data reaches router 2 by its third link.
	lab := simtest.Line(3).Scheme("far", "hops=3")
	result := lab.Ask(0, 2, 7).Ask(time.Second, 2, 7).Ask(2*time.Second, 1, 7).Run(t)
	result.Expect(t, time.Second, time.Minute, "interest", "1>0 interest /p0/7/seg=0")
}
