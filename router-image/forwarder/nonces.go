package forwarder

import (
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/seeded"
)

// seenNonces stops a flood from coming round again after its entry has gone. It holds
// an Interest for one to two lifetimes, or for less if there are too many.
type seenNonces struct {
	young, old hashSet
	turnAt     time.Duration
}

func (s *seenNonces) testAndAdd(now time.Duration, p *ndn.Packet) bool {
	if now >= s.turnAt || s.young.count >= maxPending {
		s.old.clear()
		s.young, s.old = s.old, s.young
		s.turnAt = now + min(p.Interest.EffectiveLifetime(), maxLifetime)
	}
	key := seeded.Mix(p.Interest.Name.Hash(), uint64(p.Interest.Nonce)<<8|uint64(p.Header.Leg))
	key = max(key, 1) // a set cannot hold 0
	return s.young.add(key) || s.old.has(key)
}

// hashSet holds numbers that are hashes already. A search reads one place in memory where a
// Go map reads several, and every router searches for every flooded Interest.
type hashSet struct {
	cells []uint64 // linear probing, at most half full; 0 is free
	count int
}

// find returns the cell that holds the hash, or the free one where it belongs.
func (s *hashSet) find(hash uint64) *uint64 {
	mask := uint64(len(s.cells) - 1)
	i := hash & mask
	for s.cells[i] != 0 && s.cells[i] != hash {
		i = (i + 1) & mask
	}
	return &s.cells[i]
}

func (s *hashSet) has(hash uint64) bool { return s.count > 0 && *s.find(hash) != 0 }

func (s *hashSet) add(hash uint64) (had bool) {
	if 2*s.count >= len(s.cells) {
		s.grow()
	}
	cell := s.find(hash)
	if *cell != 0 {
		return true
	}
	*cell = hash
	s.count++
	return false
}

func (s *hashSet) grow() {
	old := s.cells
	s.cells = make([]uint64, max(2*len(old), 8))
	for _, hash := range old {
		if hash != 0 {
			*s.find(hash) = hash
		}
	}
}

func (s *hashSet) clear() {
	clear(s.cells)
	s.count = 0
}
