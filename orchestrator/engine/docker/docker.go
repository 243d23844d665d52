// Package docker runs each router in a container.
package docker

import (
	"context"
	"errors"

	"ndnlab/orchestrator/engine"
	"ndnlab/orchestrator/plan"
)

type dockerEngine struct{}

// New returns the engine.
func New() engine.Engine { return dockerEngine{} }

func (dockerEngine) Name() string                { return "docker" }
func (dockerEngine) Check(context.Context) error { return errors.ErrUnsupported }
func (dockerEngine) Start(context.Context, plan.Network) (engine.Lab, error) {
	return nil, errors.ErrUnsupported
}

// DownAll removes every container with the ndnlab.lab label.
func DownAll(ctx context.Context) (removed int, err error) { return 0, errors.ErrUnsupported }
