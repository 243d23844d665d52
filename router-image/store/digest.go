package store

import (
	"crypto/sha256"

	"ndnlab/router-image/ndn"
)

// SplitDigest takes the implicit digest off the end of a name. It is "" if there is none.
func SplitDigest(name ndn.Name) (ndn.Name, ndn.Component) {
	// Finding the last component takes a walk, which most names are spared.
	wire := name.Wire()
	if start := len(wire) - 2 - sha256.Size; start >= 0 && ndn.Component(wire[start:]).IsImplicitDigest() {
		if last := name.Last(); last.IsImplicitDigest() {
			return name.Parent(), last
		}
	}
	return name, ""
}
