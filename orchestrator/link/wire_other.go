//go:build !linux

package link

import (
	"context"
	"errors"

	"ndnlab/orchestrator/plan"
)

var errNeedsLinux = errors.New("veth links need Linux")

// CheckPrivileges reports why this process cannot wire other processes' namespaces.
func CheckPrivileges() error { return errNeedsLinux }

// Wire builds the network's links between namespaces.
func Wire(context.Context, plan.Network, []string) error { return errNeedsLinux }
