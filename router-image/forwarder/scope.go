package forwarder

import (
	"strings"

	"ndnlab/router-image/ndn"
)

// scope is how far a name may travel.
type scope uint8

const (
	anywhere scope = iota
	localhop
	localhost
)

const localhopWire, localhostWire = "\x08\x08localhop", "\x08\x09localhost"

func scopeOf(name ndn.Name) scope {
	switch wire := name.Wire(); {
	case strings.HasPrefix(wire, localhostWire):
		return localhost
	case strings.HasPrefix(wire, localhopWire):
		return localhop
	}
	return anywhere
}

// hintsOf returns the forwarding hints that count. None may take a name out of its scope.
func hintsOf(i *ndn.Interest) []ndn.Name {
	if i.Extra == nil || scopeOf(i.Name) != anywhere {
		return nil
	}
	return i.Extra.ForwardingHint
}
