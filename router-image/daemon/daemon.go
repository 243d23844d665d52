// Package daemon drives a node in real time.
package daemon

import (
	"errors"
	"os"
)

// Run serves the control stream until it closes.
func Run(in, out *os.File) error { return errors.ErrUnsupported }
