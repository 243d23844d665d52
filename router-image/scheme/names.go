package scheme

import (
	"encoding/binary"

	"ndnlab/router-image/ndn"
)

// longestCatalogued is the size of /p65535/4294967295/seg=4294967295.
const longestCatalogued = 26

// Catalogued reports whether a name looks like one of a replay: short, and under some /pN.
// Any other is an application's, and may be thousands of bytes long.
func Catalogued(name ndn.Name) bool {
	wire := name.Wire()
	if len(wire) < 4 || len(wire) > longestCatalogued || wire[2] != 'p' {
		return false
	}
	last := int(wire[1]) + 1 // of the first component
	return last < len(wire) && wire[3]-'0' <= 9 && wire[last]-'0' <= 9
}

// Abridged returns a short name that stands for the given one, as the key of a table that
// is bounded in entries and must be so in bytes.
func Abridged(name ndn.Name) ndn.Name {
	if len(name.Wire()) <= longestCatalogued {
		return name
	}
	return ndn.NewName(ndn.Generic(string(binary.BigEndian.AppendUint64(nil, name.Hash()))))
}
