package store

import (
	"time"

	"ndnlab/router-image/param"
)

func init() {
	Policies.Add(PolicyDefinition{
		About: param.About{Name: "fifo", Summary: "evict the chunk that was inserted first"},
		New:   func(c PolicyConfig) Policy { return &fifo{lru{capacity: c.Capacity, order: newList()}} },
	})
}

// fifo is LRU in which a hit changes nothing.
type fifo struct{ lru }

func (*fifo) Hit(time.Duration, Slot) {}
