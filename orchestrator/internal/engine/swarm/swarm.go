// Package swarm runs one lab across the hosts of a Docker Swarm. Each host that gets
// routers runs one agent, which is their parent.
package swarm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"ndnlab/orchestrator/internal/engine/site"
	"ndnlab/orchestrator/internal/engine/swarm/fleet"
)

const removalLimit = 2 * time.Minute

type provider struct{}

// Provider returns the provider whose hosts are those of the Swarm that the usual
// DOCKER_* variables lead to. Its sites are also site.Spread.
func Provider() site.Provider { return provider{} }

func (provider) Name() string { return "swarm" }

func (provider) Check(ctx context.Context) error { return fleet.Check(ctx) }

func (provider) Create(ctx context.Context, spec site.Spec) (site.Site, error) {
	labels, err := labelLab(spec)
	if err != nil {
		return nil, err
	}
	kind := fleet.KindRun
	if spec.Stays {
		kind = fleet.KindLab
	}
	f, err := fleet.Create(ctx, fleet.Spec{Lab: spec.Lab, Kind: kind, Labels: labels, Ndnd: spec.Ndnd})
	if err != nil {
		return nil, err
	}
	l, err := launch(ctx, f, spec)
	if err == nil {
		return l, nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), removalLimit)
	defer cancel()
	if left := fleet.Remove(ctx, spec.Lab); left != nil {
		err = errors.Join(err, fmt.Errorf("services may remain (remove them with `ndnlab down --all`): %w", left))
	}
	return nil, err
}

func (provider) Open(ctx context.Context, name string) (site.Site, error) {
	f, err := fleet.Open(ctx, name)
	if err != nil {
		return nil, err
	}
	l, err := reopen(ctx, f)
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return l, nil
}

// List counts a router as running if its agent is.
func (provider) List(ctx context.Context) ([]site.Summary, error) {
	fleets, err := fleet.List(ctx)
	labs := make([]site.Summary, len(fleets))
	for i, f := range fleets {
		labs[i] = site.Summary{Lab: f.Lab, Stays: f.Kind == fleet.KindLab}
		labs[i].Routers, _ = strconv.Atoi(f.Labels[countLabel]) // jobs have none
		for _, service := range f.Services {
			if s, err := unpack[share](service.Labels[shareLabel]); err == nil && service.Running {
				labs[i].Running += len(s.Routers)
			}
		}
	}
	return labs, err
}

func (p provider) Remove(ctx context.Context, lab string) (routers int, err error) {
	labs, _ := p.List(ctx) // only for the count: the removal reports what is wrong
	if i := slices.IndexFunc(labs, func(s site.Summary) bool { return s.Lab == lab }); i >= 0 {
		routers = labs[i].Routers
	}
	return routers, fleet.Remove(ctx, lab)
}
