// Package seeded derives independent random streams from a run's seed. Each purpose
// has its own stream, so one scheme's draws never shift the requests or the losses.
package seeded

import (
	"math/rand/v2"

	"github.com/cespare/xxhash/v2"
)

// Stream returns the random stream of one purpose, and of one router, link or other
// numbered user of that purpose.
func Stream(seed uint64, purpose string, index int) *rand.Rand {
	key := Key(seed, purpose)
	return rand.New(rand.NewPCG(Mix(key, uint64(index)), Mix(^key, uint64(index))))
}

// Key returns a number that stands for a seed and a purpose, for use with Mix.
func Key(seed uint64, purpose string) uint64 { return Mix(xxhash.Sum64String(purpose), seed) }

// Mix returns a random-looking number that depends only on its arguments: the n-th
// output of SplitMix64 started at key. It stands in for a table of draws.
func Mix(key, n uint64) uint64 {
	z := key + (n+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Unit maps a result of Mix into [0, 1).
func Unit(mixed uint64) float64 { return float64(mixed>>11) / (1 << 53) }
