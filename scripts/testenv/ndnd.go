package testenv

import (
	"os"
	"testing"
)

// Ndnd returns the path of the stock ndnd. It is no dependency of ours, so without it a
// test skips, in CI too.
func Ndnd(t testing.TB) string {
	t.Helper()
	path := os.Getenv("NDNLAB_NDND")
	if path == "" {
		t.Skip("set NDNLAB_NDND to the path of an ndnd binary")
	}
	return path
}
