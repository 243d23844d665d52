package ndn

import (
	"crypto/sha256"
	"iter"
	"math"
	"strings"

	"github.com/cespare/xxhash/v2"

	"ndnlab/router-image/internal/tlv"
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

// NewName returns the name that has the given components.
func NewName(components ...Component) Name { return Name{}.Append(components...) }

// NameFromWire returns the name whose components are encoded in wire, the value of a
// Name element. It keeps no reference to wire.
func NameFromWire(wire []byte) (Name, error) {
	if !validName(wire) {
		return Name{}, errComponent
	}
	return nameOf(string(wire)), nil
}

func validName(wire []byte) bool {
	for len(wire) > 0 {
		typ, start, end := tlv.ReadElement(wire)
		if !validComponent(typ, end-start) {
			return false
		}
		wire = wire[end:]
	}
	return true
}

func validComponent(typ uint32, length int) bool {
	if typ == typeImplicitDigest || typ == typeParametersDigest {
		return length == sha256.Size
	}
	return typ != 0 && typ <= math.MaxUint16
}

// Append returns the name followed by the given components.
func (n Name) Append(components ...Component) Name {
	wire := append(make([]byte, 0, 128), n.wire...)
	for _, c := range components {
		wire = append(wire, c...)
	}
	return nameOf(string(wire))
}

// Wire returns the encoded components: the value of a Name element.
func (n Name) Wire() string { return n.wire }

// IsEmpty reports whether the name has no components.
func (n Name) IsEmpty() bool { return n.wire == "" }

// Components yields the components from first to last.
func (n Name) Components() iter.Seq[Component] {
	return func(yield func(Component) bool) {
		for rest := n.wire; ; {
			_, _, end := tlv.ReadElement(rest)
			if end == 0 || !yield(Component(rest[:end])) {
				return
			}
			rest = rest[end:]
		}
	}
}

// Last returns the last component, or "" if the name is empty.
func (n Name) Last() Component {
	var last Component
	for c := range n.Components() {
		last = c
	}
	return last
}

// Parent returns the name without its last component. The empty name is its own parent.
func (n Name) Parent() Name { return nameOf(n.wire[:len(n.wire)-len(n.Last())]) }

// Generic returns the ordinary component that holds value.
func Generic(value string) Component {
	return Component(tlv.AppendElement(make([]byte, 0, 64), typeGeneric, value))
}

// Segment returns the component that names segment n.
func Segment(n uint64) Component { return Component(AppendSegment(make([]byte, 0, 10), n)) }

// AppendGeneric appends a generic component to dst, for use with NameFromWire.
func AppendGeneric(dst, value []byte) []byte { return tlv.AppendElement(dst, typeGeneric, value) }

// AppendSegment appends a segment component to dst, for use with NameFromWire.
func AppendSegment(dst []byte, n uint64) []byte { return tlv.AppendInteger(dst, typeSegment, n) }

func (c Component) split() (typ uint32, value string) {
	typ, start, end := tlv.ReadElement(c)
	return typ, string(c[start:end])
}

// Value returns the component's bytes without its type and length.
func (c Component) Value() string {
	_, value := c.split()
	return value
}

// Segment returns the component's number if it is a segment component.
func (c Component) Segment() (uint64, bool) {
	typ, value := c.split()
	if typ != typeSegment {
		return 0, false
	}
	return tlv.ReadInteger(value)
}

// IsImplicitDigest reports whether the component holds the digest of a whole Data.
func (c Component) IsImplicitDigest() bool {
	return len(c) == 2+sha256.Size && c[0] == typeImplicitDigest
}
