package conformance

import (
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/seeded"
	"ndnlab/router-image/store"
)

// Policy runs a replacement policy on random operations at several capacities, and in
// random labs. Parameters are written as "key=value". Unless the definition sets
// UnboundedMemory it measures the process's heap, so t must not be parallel.
func Policy(t *testing.T, name string, params ...string) {
	t.Helper()
	choose := func(lab *simtest.Lab) *simtest.Lab { return lab.Policy(name, params...) }
	line := choose(simtest.Line(1))
	definition, values, err := store.Policies.Resolve(line.Config.Caching[0].Policy)
	if err != nil {
		t.Fatal(err)
	}
	sound := t.Run("random operations", func(t *testing.T) {
		if err := checkOperations(definition.New, store.PolicyConfig{Params: values, ConsumerRate: consumerRate}); err != nil {
			t.Error(err)
		}
	})
	if !sound {
		return // a lab would only panic
	}
	inRandomLabs(t, choose, reproducible, labCheck{"answers at the first try", func(t *testing.T, lab *simtest.Lab) {
		checkLossless(t, lab.Run(t))
	}})
	if !definition.UnboundedMemory {
		checkMemory(t, line)
	}
}

func checkOperations(newPolicy func(store.PolicyConfig) store.Policy, config store.PolicyConfig) error {
	for _, config.Capacity = range []int{1, 2, 3, 7, 16, 101} {
		var victims [2][]store.Slot
		for i := range victims {
			config.Rand = seeded.Stream(1, "policy", 0)
			w := &watched{Policy: newPolicy(config), capacity: config.Capacity, held: map[store.Slot]bool{}}
			if err := w.operate(); err != nil {
				return fmt.Errorf("at capacity %d: %w", config.Capacity, err)
			}
			victims[i] = w.victims
		}
		if !slices.Equal(victims[0], victims[1]) {
			return errors.New("two runs evict different chunks: look for map order, globals and random numbers other than PolicyConfig.Rand")
		}
	}
	return nil
}

// watched stands between a store and its policy, and notes the first breach of contract.
type watched struct {
	store.Policy
	capacity int
	held     map[store.Slot]bool
	victims  []store.Slot
	breach   error
}

// operate mixes requests with what schemes do: removals, purges of the whole store, misses
// that bring no insertion and insertions that follow no miss.
func (w *watched) operate() (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	const steps, purgeEvery = 6000, 2500
	s, random := store.New(w.capacity, w), seeded.Stream(1, "operations", w.capacity)
	for step := 1; step <= steps && w.breach == nil; step++ {
		now := time.Duration(step) * time.Second / consumerRate
		name := ndn.NewName(ndn.Segment(random.Uint64N(1 + random.Uint64N(uint64(5*w.capacity)))))
		switch random.IntN(10) {
		case 0:
			s.Remove(name)
		case 1: // misses even if the chunk is held, as all are stale
			s.Lookup(now, &ndn.Interest{Name: name, MustBeFresh: true})
		case 2:
			s.Insert(now, &ndn.Data{Name: name})
		default:
			if s.Lookup(now, &ndn.Interest{Name: name}) == nil {
				s.Insert(now, &ndn.Data{Name: name})
			}
		}
		if step%purgeEvery == 0 {
			for data := range s.All() {
				s.Remove(data.Name)
			}
		}
	}
	return w.breach
}

func (w *watched) Insert(now time.Duration, slot store.Slot, key uint64) store.Slot {
	victim := w.Policy.Insert(now, slot, key)
	w.held[slot] = true
	switch {
	case victim == store.NoSlot && len(w.held) > w.capacity:
		w.breach = errors.New("no victim although the store is full")
	case victim != store.NoSlot && !w.held[victim]:
		w.breach = fmt.Errorf("the victim, slot %d, holds no chunk: it was never used, or is evicted or removed already", victim)
	}
	if w.breach != nil {
		return slot // refusing the newcomer keeps the store from panicking
	}
	delete(w.held, victim)
	w.victims = append(w.victims, victim)
	return victim
}

func (w *watched) Miss(now time.Duration, key uint64) {
	if observer, ok := w.Policy.(store.MissObserver); ok {
		observer.Miss(now, key)
	}
}

func (w *watched) Remove(slot store.Slot) {
	delete(w.held, slot)
	w.Policy.Remove(slot)
}
