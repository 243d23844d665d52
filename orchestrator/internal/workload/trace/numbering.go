package trace

import (
	"iter"
	"math"
	"strconv"
)

// denseNumbers bounds the table that spares small keys a hash look-up to 4 MiB.
const denseNumbers = 1 << 20

// numbering gives keys the ids 0, 1, 2, ... as they first appear.
type numbering struct {
	count  uint32
	dense  []uint32 // id + 1, by key
	sparse map[uint64]uint32
	texts  map[string]uint32
}

func (n *numbering) ofNumber(key uint64) uint32 {
	if key >= denseNumbers {
		id, known := n.sparse[key]
		if !known {
			id = enter(&n.sparse, key, &n.count)
		}
		return id
	}
	if missing := int(key) + 1 - len(n.dense); missing > 0 {
		n.dense = append(n.dense, make([]uint32, missing)...)
	}
	if n.dense[key] == 0 {
		n.count++
		n.dense[key] = n.count
	}
	return n.dense[key] - 1
}

// ofText takes "7" as a number, and "007" as another key.
func (n *numbering) ofText(key []byte) uint32 {
	if number, length := leadingNumber(key); length > 0 && length == len(key) && (key[0] != '0' || length == 1) {
		return n.ofNumber(number)
	}
	id, known := n.texts[string(key)]
	if !known {
		id = enter(&n.texts, string(key), &n.count)
	}
	return id
}

func enter[K comparable](ids *map[K]uint32, key K, count *uint32) uint32 {
	if *ids == nil {
		*ids = map[K]uint32{}
	}
	(*ids)[key] = *count
	*count++
	return *count - 1
}

// numbers yields the keys that are numbers with their ids, in no order.
func (n *numbering) numbers() iter.Seq2[uint64, uint32] {
	return func(yield func(uint64, uint32) bool) {
		for key, id := range n.dense {
			if id > 0 && !yield(uint64(key), id-1) {
				return
			}
		}
		for key, id := range n.sparse {
			if !yield(key, id) {
				return
			}
		}
	}
}

func (n *numbering) name(wanted uint32) string {
	for key, id := range n.numbers() {
		if id == wanted {
			return strconv.FormatUint(key, 10)
		}
	}
	for key, id := range n.texts {
		if id == wanted {
			return key
		}
	}
	return ""
}

// bounds returns the least and the greatest key, or nil unless all keys are numbers.
func (n *numbering) bounds() (least, greatest *uint64) {
	if len(n.texts) > 0 {
		return nil, nil
	}
	low, high := uint64(math.MaxUint64), uint64(0)
	for key := range n.numbers() {
		low, high = min(low, key), max(high, key)
	}
	return &low, &high
}

// ownNumbers returns the keys by id, or nil unless all are numbers of 32 bits.
func (n *numbering) ownNumbers() []uint32 {
	if _, high := n.bounds(); high == nil || *high > math.MaxUint32 {
		return nil
	}
	keys := make([]uint32, n.count)
	for key, id := range n.numbers() {
		keys[id] = uint32(key)
	}
	return keys
}

// leadingNumber reads the digits that start text. Their length is 0 if they pass 64 bits.
func leadingNumber(text []byte) (number uint64, length int) {
	for ; length < len(text) && text[length]-'0' <= 9; length++ {
		digit := uint64(text[length] - '0')
		if length >= 19 && number > (math.MaxUint64-digit)/10 {
			return 0, 0
		}
		number = number*10 + digit
	}
	return number, length
}
