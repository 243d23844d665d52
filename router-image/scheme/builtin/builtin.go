// Package builtin registers the schemes that have packages of their own.
package builtin

import (
	// Each registers itself.
	_ "ndnlab/router-image/scheme/catt"
	_ "ndnlab/router-image/scheme/ccndn"
	_ "ndnlab/router-image/scheme/comon"
	_ "ndnlab/router-image/scheme/nacid"
	_ "ndnlab/router-image/scheme/pcsbcc"
)
