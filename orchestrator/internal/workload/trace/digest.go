package trace

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"hash"
)

// digest hashes numbers and texts in batches, as a call for each would slow the reading.
type digest struct {
	hash  hash.Hash
	batch []byte
}

func newDigest() digest { return digest{hash: sha256.New()} }

func (d *digest) put(n uint64) {
	d.batch = binary.AppendUvarint(d.batch, n)
	if len(d.batch) >= 32<<10 {
		d.flush()
	}
}

func (d *digest) putText(text []byte) {
	d.put(uint64(len(text)))
	d.batch = append(d.batch, text...)
}

func (d *digest) flush() {
	d.hash.Write(d.batch)
	d.batch = d.batch[:0]
}

func (d *digest) sum() string {
	d.flush()
	return hex.EncodeToString(d.hash.Sum(nil))
}
