package cli

import (
	"context"

	"ndnlab/orchestrator/internal/engine/docker"
	"ndnlab/orchestrator/internal/engine/site"
	"ndnlab/orchestrator/internal/engine/swarm/fleet"
)

// swarmBesideDocker leaves it to the docker engine to say that Docker cannot be reached.
type swarmBesideDocker struct{ site.Provider }

func (p swarmBesideDocker) List(ctx context.Context) ([]site.Summary, error) {
	labs, err := p.Provider.List(ctx)
	return labs, unlessDockerIsAbsent(ctx, err)
}

func (swarmBesideDocker) Sweep(ctx context.Context) error {
	return unlessDockerIsAbsent(ctx, fleet.Sweep(ctx))
}

func unlessDockerIsAbsent(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	if _, absent := docker.Provider().List(ctx); absent != nil {
		return nil
	}
	return err
}
