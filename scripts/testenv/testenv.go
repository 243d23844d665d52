// Package testenv tells tests what the machine offers. A test that lacks something
// skips and says why; in CI it fails, so that a green run has tested everything.
package testenv

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Lacking skips the test for the given reason, or fails it in CI.
func Lacking(tb testing.TB, reason string) {
	tb.Helper()
	if os.Getenv("CI") != "" {
		tb.Fatalf("CI must not skip this test: %s", reason)
	}
	tb.Skip(reason)
}

// packageDir is where a test starts. Under -trimpath, nothing else leads to the checkout.
var packageDir, _ = os.Getwd()

// Root returns the top folder of the checkout.
func Root() string {
	dir := packageDir
	for filepath.Dir(dir) != dir {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}

// Shared returns the path of a file in the folder of data sets and reference values
// that lies beside the checkout.
func Shared(tb testing.TB, path ...string) string {
	tb.Helper()
	full := filepath.Join(Root(), "..", "shared", filepath.Join(path...))
	if _, err := os.Stat(full); err != nil {
		Lacking(tb, "needs ../shared/"+filepath.Join(path...))
	}
	return full
}

// NeedRoot requires the privileges to make namespaces and links.
func NeedRoot(tb testing.TB) {
	tb.Helper()
	if runtime.GOOS != "linux" || os.Geteuid() != 0 {
		Lacking(tb, "needs root on Linux")
	}
}
