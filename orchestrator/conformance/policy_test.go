package conformance

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/store"
)

func TestEveryPolicy(t *testing.T) {
	for _, name := range store.Policies.Names() {
		t.Run(name, func(t *testing.T) { Policy(t, name) })
	}
}

// flawed is FIFO with at most one flaw.
type flawed struct {
	flaw     string
	capacity int
	queue    []store.Slot
}

func (p *flawed) Insert(_ time.Duration, slot store.Slot, _ uint64) store.Slot {
	p.queue = append(p.queue, slot)
	if len(p.queue) <= p.capacity || p.flaw == "never evicts" {
		return store.NoSlot
	}
	at := 0
	if p.flaw == "draws from the global source" {
		at = rand.IntN(len(p.queue))
	}
	victim := p.queue[at]
	p.queue = slices.Delete(p.queue, at, at+1)
	if p.flaw == "names an empty slot" {
		return victim + 1000
	}
	return victim
}

func (p *flawed) Hit(_ time.Duration, slot store.Slot) {
	if p.flaw == "indexes past its end" {
		p.queue[slot+1] = slot
	}
}

func (p *flawed) Remove(slot store.Slot) {
	if p.flaw != "ignores removals" {
		p.queue = slices.DeleteFunc(p.queue, func(s store.Slot) bool { return s == slot })
	}
}

func TestBrokenPoliciesAreCaught(t *testing.T) {
	for flaw, want := range map[string]string{
		"none":                         "",
		"never evicts":                 "no victim",
		"names an empty slot":          "holds no chunk",
		"ignores removals":             "holds no chunk",
		"draws from the global source": "two runs",
		"indexes past its end":         "panic",
	} {
		err := checkOperations(func(c store.PolicyConfig) store.Policy { return &flawed{flaw: flaw, capacity: c.Capacity} }, store.PolicyConfig{})
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("flaw %q: got %v, want %q", flaw, err, want)
		}
	}
}

func TestAPolicyThatRemembersEveryNameIsCaught(t *testing.T) {
	if memoryLevelsOff(t.Context(), simtest.Line(1).Policy("perfect-lfu"), 4*fewestNames) == nil {
		t.Error("perfect-lfu passed as bounded")
	}
}
