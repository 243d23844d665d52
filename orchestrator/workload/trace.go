package workload

import (
	"context"
	"math"
	"math/rand/v2"

	"ndnlab/orchestrator/internal/input"
)

const maxDistinct = 100_000_000

// Trace is a recorded sequence of requests.
type Trace struct {
	// Requests and Distinct count the whole file, however little of it is kept.
	Requests, Distinct int
	// SHA256 is the checksum of the uncompressed file.
	SHA256 string

	items []uint32
}

// Items gives the kept requests in file order. Contents have the file's own numbers if
// all of those fit in 32 bits, and are otherwise numbered as they first appear.
func (t *Trace) Items(*rand.Rand) func() uint32 {
	next := 0
	return func() uint32 {
		next++
		return t.items[next-1]
	}
}

// LoadTrace reads a catalogue's trace or a file to its end, and keeps its first keep
// requests. Beyond those, memory follows the number of distinct contents.
func LoadTrace(ctx context.Context, nameOrPath string, keep int) (*Trace, error) {
	if entry, ok := FindEntry(nameOrPath); ok {
		return entry.load(ctx, keep)
	}
	return loadFile(ctx, nameOrPath, keep)
}

func loadFile(ctx context.Context, path string, keep int) (trace *Trace, err error) {
	err = input.ReadFile(path, func(source *input.Source) error {
		trace, err = readTrace(ctx, source, keep)
		return err
	})
	return trace, err
}

func readTrace(ctx context.Context, source *input.Source, keep int) (*Trace, error) {
	t := &Trace{}
	ids := map[uint64]uint32{}
	var keys []uint64 // by id
	var largest uint64
	err := scanFIMI(source, func(key uint64) error {
		id, known := ids[key]
		if !known {
			id = uint32(len(keys))
			ids[key], keys, largest = id, append(keys, key), max(largest, key)
		}
		if t.Requests++; t.Requests <= keep {
			t.items = append(t.items, id)
		}
		if t.Requests > MaxRequests || len(keys) > maxDistinct {
			return input.Errorf("the trace passes the limit of %d requests or %d contents; use a part of it", MaxRequests, maxDistinct)
		}
		if t.Requests%(1<<16) == 0 {
			return ctx.Err()
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if t.Requests == 0 {
		return nil, input.Position{File: source.Name()}.Errorf("the trace has no requests; a FIMI trace holds whole numbers separated by spaces")
	}
	if largest <= math.MaxUint32 {
		for i, id := range t.items {
			t.items[i] = uint32(keys[id])
		}
	}
	t.Distinct, t.SHA256 = len(keys), source.SHA256()
	return t, nil
}
