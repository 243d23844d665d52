package ndn

import (
	"strings"

	"github.com/cespare/xxhash/v2"
)

// Name is an NDN name. It is an immutable value that can be compared with == and used
// as a map key. The zero value is the empty name, "/".
type Name struct {
	hash uint64 // first, so that == tells most names apart at once
	wire string // the components in their shortest encoding
}

// Component is one name component in its wire form: type, length and value.
type Component string

func nameOf(wire string) Name {
	if wire == "" {
		return Name{}
	}
	return Name{xxhash.Sum64String(wire), wire}
}

// Hash returns a hash of the name that is the same on every machine and in every run.
func (n Name) Hash() uint64 { return n.hash }

// HasPrefix reports whether the name starts with all components of prefix.
func (n Name) HasPrefix(prefix Name) bool { return strings.HasPrefix(n.wire, prefix.wire) }
