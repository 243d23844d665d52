package store

import (
	"math/rand/v2"
	"time"

	"ndnlab/router-image/param"
)

// Slot is the place of one chunk in a store. Slots run from 0 to the capacity itself,
// because a newcomer takes a slot before the victim gives one up. They come into use
// in ascending order, so a policy can keep its state in slices that grow.
type Slot int32

// NoSlot stands for no chunk.
const NoSlot Slot = -1

// Policy decides which chunk leaves a store. A key is the hash of a chunk's name.
type Policy interface {
	// Insert takes note of a new chunk and returns the one to evict, which the policy
	// has already forgotten. That may be the newcomer, or NoSlot while there is room.
	Insert(now time.Duration, slot Slot, key uint64) (victim Slot)
	// Hit takes note of a lookup that found its chunk.
	Hit(now time.Duration, slot Slot)
	// Remove forgets a chunk that the scheme has taken out of the store.
	Remove(slot Slot)
}

// MissObserver is a Policy that also learns from lookups that find nothing.
type MissObserver interface {
	Miss(now time.Duration, key uint64)
}

// PolicyDefinition makes a policy available by name.
type PolicyDefinition struct {
	param.About
	// UnboundedMemory is set if the policy, by its definition, remembers every name.
	UnboundedMemory bool
	New             func(PolicyConfig) Policy
}

// PolicyConfig is what a policy is made from.
type PolicyConfig struct {
	Capacity int // in chunks; at least 1
	Params   param.Values
	Rand     *rand.Rand // the policy's own stream
	// ConsumerRate is the mean number of requests a second of one consumer. A policy
	// that measures time scales its defaults by it.
	ConsumerRate float64
}

// Policies holds the replacement policies that scenarios can name.
var Policies = param.NewRegistry[PolicyDefinition]("policy")

// shareOf rounds down. The margin keeps 0.29 × 100 from becoming 28.
func shareOf(capacity int, share float64) int { return int(share*float64(capacity) + 1e-6) }
