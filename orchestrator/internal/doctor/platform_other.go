//go:build !linux

package doctor

import (
	"context"
	"runtime"
)

func platform(context.Context) []Finding {
	return []Finding{{"kernel", Limited, runtime.GOOS + " has no network namespaces", "for real packets, run ndnlab in a Linux virtual machine"}}
}
