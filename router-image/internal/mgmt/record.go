package mgmt

import (
	"errors"
	"fmt"
	"math"

	"ndnlab/router-image/internal/tlv"
	"ndnlab/router-image/ndn"
)

// field ties a TLV type to a variable. A message lists its fields once, in wire order,
// and that list both writes and reads it.
type field struct {
	typ      int
	required bool
	repeated bool
	write    func(dst []byte) []byte
	read     func(value []byte) error
}

type record []field

func (r record) encode() []byte {
	var wire []byte
	for _, f := range r {
		wire = f.write(wire)
	}
	return wire
}

var errElement = errors.New("an element is cut short or malformed")

// decode takes the fields in any order and skips unknown ones: forwarders differ in
// both, and the protocol's types do not follow the packet format's rule of critical ones.
func (r record) decode(wire []byte) error {
	seen := make([]bool, len(r))
	for len(wire) > 0 {
		typ, start, end := tlv.ReadElement(wire)
		if typ == 0 {
			return errElement
		}
		for i, f := range r {
			if f.typ != int(typ) {
				continue
			}
			if seen[i] && !f.repeated {
				return fmt.Errorf("element %d is repeated", typ)
			}
			seen[i] = true
			if err := f.read(wire[start:end]); err != nil {
				return fmt.Errorf("element %d: %w", typ, err)
			}
		}
		wire = wire[end:]
	}
	for i, f := range r {
		if f.required && !seen[i] {
			return fmt.Errorf("element %d is missing", f.typ)
		}
	}
	return nil
}

// converted is a required field whose variable v is carried as an integer.
func converted[T any](typ int, v *T, toWire func(T) uint64, fromWire func(uint64) T) field {
	return field{
		typ: typ, required: true,
		write: func(dst []byte) []byte { return tlv.AppendInteger(dst, typ, toWire(*v)) },
		read: func(value []byte) error {
			n, ok := tlv.ReadInteger(value)
			if !ok {
				return errors.New("an integer has 1, 2, 4 or 8 bytes")
			}
			*v = fromWire(n)
			return nil
		},
	}
}

func number(typ int, v *uint64) field {
	same := func(n uint64) uint64 { return n }
	return converted(typ, v, same, same)
}

func count(typ int, v *int) field {
	return converted(typ, v, func(n int) uint64 { return uint64(n) }, func(n uint64) int { return int(min(n, math.MaxInt)) })
}

// constant is written, and ignored when read.
func constant(typ int, n uint64) field { return number(typ, &n).ifAny() }

func text(typ int, v *string) field {
	return field{
		typ: typ, required: true,
		write: func(dst []byte) []byte { return tlv.AppendElement(dst, typ, *v) },
		read:  func(value []byte) error { *v = string(value); return nil },
	}
}

func name(typ int, v *ndn.Name) field {
	return field{
		typ: typ, required: true,
		write: func(dst []byte) []byte { return tlv.AppendElement(dst, typ, v.Wire()) },
		read:  func(value []byte) (err error) { *v, err = ndn.NameFromWire(value); return err },
	}
}

func nested(typ int, inner record) field {
	return field{
		typ: typ, required: true,
		write: func(dst []byte) []byte { return tlv.AppendElement(dst, typ, inner.encode()) },
		read:  inner.decode,
	}
}

// list is an element that occurs once for each item.
func list[T any](typ int, items *[]T, fields func(*T) record) field {
	return field{
		typ: typ, repeated: true,
		write: func(dst []byte) []byte {
			for i := range *items {
				dst = tlv.AppendElement(dst, typ, fields(&(*items)[i]).encode())
			}
			return dst
		},
		read: func(value []byte) error {
			var item T
			err := fields(&item).decode(value)
			*items = append(*items, item)
			return err
		},
	}
}

// ifAny makes a field that is always written, and that others may leave out.
func (f field) ifAny() field {
	f.required = false
	return f
}

// option is a value that may be absent.
type option[T comparable] struct {
	value T
	set   bool
}

func some[T comparable](value T) option[T] { return option[T]{value, true} }

func (o option[T]) or(fallback T) T {
	if o.set {
		return o.value
	}
	return fallback
}

// admits reports whether the option is absent or equal to value.
func (o option[T]) admits(value T) bool { return o.or(value) == value }

func optional[T comparable](typ int, o *option[T], kind func(int, *T) field) field {
	present := kind(typ, &o.value)
	return field{
		typ: typ,
		write: func(dst []byte) []byte {
			if !o.set {
				return dst
			}
			return present.write(dst)
		},
		read: func(value []byte) error { o.set = true; return present.read(value) },
	}
}
