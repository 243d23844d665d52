// Package release knows which version of ndnlab this is.
package release

import "runtime/debug"

// stamped is set by the Makefile, from git.
var stamped string

// Version returns the version that the build was stamped with, or else what Go recorded.
func Version() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
