//go:build !linux

package daemon

import (
	"errors"
	"os"
)

func serve(_, _ *os.File) error { return errors.New("a node runs only on Linux") }
