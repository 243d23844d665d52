package ndn

import (
	"crypto/sha256"
	"encoding/binary"

	"ndnlab/router-image/internal/tlv"
)

var (
	interestOrder = [...]uint32{
		typeName, typeCanBePrefix, typeMustBeFresh, typeForwardingHint,
		typeNonce, typeLifetime, typeHopLimit, typeParameters,
	}
	parametersOrder = [...]uint32{typeParameters, typeInterestSigInfo, typeInterestSigValue}
)

// Indexes of InterestExtra.ignored, as in interestOrder.
const (
	afterName = iota
	afterCanBePrefix
	afterMustBeFresh
	afterHint
	afterNonce
	afterLifetime
	afterHopLimit
)

func (i *Interest) valueSize() int {
	size := tlv.ElementSize(typeName, len(i.Name.wire))
	if i.CanBePrefix {
		size += 2
	}
	if i.MustBeFresh {
		size += 2
	}
	if i.HasNonce {
		size += 2 + 4
	}
	if i.HasLifetime {
		size += 2 + tlv.IntegerSize(tlv.Milliseconds(i.Lifetime))
	}
	if i.HasHopLimit {
		size += 2 + 1
	}
	if i.Extra != nil {
		size += i.Extra.size()
	}
	return size
}

func (i *Interest) appendWire(dst []byte) []byte {
	extra := i.Extra
	dst = tlv.AppendHead(dst, typeInterest, i.valueSize())
	dst = tlv.AppendElement(dst, typeName, i.Name.wire)
	dst = extra.appendIgnored(dst, afterName)
	if i.CanBePrefix {
		dst = append(dst, typeCanBePrefix, 0)
	}
	dst = extra.appendIgnored(dst, afterCanBePrefix)
	if i.MustBeFresh {
		dst = append(dst, typeMustBeFresh, 0)
	}
	if extra != nil {
		dst = extra.appendIgnored(dst, afterMustBeFresh)
		dst = extra.appendHint(dst)
		dst = extra.appendIgnored(dst, afterHint)
	}
	if i.HasNonce {
		dst = binary.BigEndian.AppendUint32(append(dst, typeNonce, 4), i.Nonce)
	}
	dst = extra.appendIgnored(dst, afterNonce)
	if i.HasLifetime {
		dst = tlv.AppendInteger(dst, typeLifetime, tlv.Milliseconds(i.Lifetime))
	}
	dst = extra.appendIgnored(dst, afterLifetime)
	if i.HasHopLimit {
		dst = append(dst, typeHopLimit, 1, i.HopLimit)
	}
	if extra != nil {
		dst = extra.appendIgnored(dst, afterHopLimit)
		dst = append(dst, extra.parameters...)
	}
	return dst
}

func (e *InterestExtra) size() int {
	size := len(e.hint) + len(e.parameters)
	if e.hint == "" && len(e.ForwardingHint) > 0 {
		size += tlv.ElementSize(typeForwardingHint, e.hintValueSize())
	}
	for _, elements := range &e.ignored {
		size += len(elements)
	}
	return size
}

func (e *InterestExtra) hintValueSize() int {
	size := 0
	for _, name := range e.ForwardingHint {
		size += tlv.ElementSize(typeName, len(name.wire))
	}
	return size
}

func (e *InterestExtra) appendHint(dst []byte) []byte {
	if e.hint != "" || len(e.ForwardingHint) == 0 {
		return append(dst, e.hint...)
	}
	dst = tlv.AppendHead(dst, typeForwardingHint, e.hintValueSize())
	for _, name := range e.ForwardingHint {
		dst = tlv.AppendElement(dst, typeName, name.wire)
	}
	return dst
}

func (e *InterestExtra) appendIgnored(dst []byte, place int) []byte {
	if e == nil {
		return dst
	}
	return append(dst, e.ignored[place]...)
}

func (i *Interest) ensureExtra() *InterestExtra {
	if i.Extra == nil {
		i.Extra = new(InterestExtra)
	}
	return i.Extra
}

// decode fills in a zero Interest from the value of an Interest element.
func (i *Interest) decode(value []byte, names *nameCache) error {
	c := cursor{order: interestOrder[:], buf: value}
	name, err := names.readFirst(&c)
	if err != nil {
		return err
	}
	if name.IsEmpty() {
		return errNoName
	}
	i.Name = name.Name
	var ignored [len(InterestExtra{}.ignored)][]byte
	for c.next() {
		ok := true
		switch c.typ {
		case typeCanBePrefix:
			i.CanBePrefix, ok = true, len(c.value) == 0
		case typeMustBeFresh:
			i.MustBeFresh, ok = true, len(c.value) == 0
		case typeForwardingHint:
			extra := i.ensureExtra()
			extra.hint = string(value[c.start:c.end])
			if extra.ForwardingHint, err = decodeHint(c.value); err != nil {
				return err
			}
		case typeNonce:
			if ok = len(c.value) == 4; ok {
				i.Nonce, i.HasNonce = binary.BigEndian.Uint32(c.value), true
			}
		case typeLifetime:
			i.HasLifetime = true
			i.Lifetime, ok = tlv.ReadDuration(c.value)
		case typeHopLimit:
			if ok = len(c.value) == 1; ok {
				i.HopLimit, i.HasHopLimit = c.value[0], true
			}
		case typeParameters:
			i.ensureExtra().parameters = string(value[c.start:])
			if err := checkParameters(i.Name, value[c.start:]); err != nil {
				return err
			}
			c.end = len(value)
		default:
			// Those that follow one known element lie side by side.
			i.ensureExtra()
			run := &ignored[c.passed-1]
			*run = value[c.start-len(*run) : c.end]
		}
		if !ok {
			return errWidth
		}
	}
	if c.err != nil {
		return c.err
	}
	if name.hasParametersDigest && (i.Extra == nil || i.Extra.parameters == "") {
		return errParameters
	}
	if i.Extra != nil {
		for place, run := range &ignored {
			i.Extra.ignored[place] = string(run)
		}
	}
	return nil
}

func decodeHint(value []byte) ([]Name, error) {
	var names []Name
	for len(value) > 0 {
		typ, start, end := tlv.ReadElement(value)
		switch {
		case typ == 0:
			return nil, errElement
		case typ == typeName:
			name, err := NameFromWire(value[start:end])
			if err != nil {
				return nil, err
			}
			names = append(names, name)
		case tlv.IsCritical(typ):
			return nil, errCritical
		}
		value = value[end:]
	}
	if len(names) == 0 {
		return nil, errNoName
	}
	return names, nil
}

// checkParameters checks the elements from ApplicationParameters on. The PIT tells
// Interests apart by name alone, so the name has to hold their digest.
func checkParameters(name Name, elements []byte) error {
	var hasInfo, hasValue bool
	c := cursor{order: parametersOrder[:], buf: elements}
	for c.next() {
		switch c.typ {
		case typeInterestSigInfo:
			hasInfo = true
			if _, err := decodeSignatureInfo(c.value); err != nil {
				return err
			}
		case typeInterestSigValue:
			hasValue = true
		}
	}
	if c.err != nil {
		return c.err
	}
	if hasInfo != hasValue {
		return errSignature
	}
	digest, count := parametersDigest(name)
	if want := sha256.Sum256(elements); count != 1 || digest != string(want[:]) {
		return errParameters
	}
	return nil
}

// parametersDigest returns the last parameters digest in a name, and how many it has.
func parametersDigest(name Name) (digest string, count int) {
	for c := range name.Components() {
		if c[0] == typeParametersDigest {
			digest = c.Value()
			count++
		}
	}
	return digest, count
}
