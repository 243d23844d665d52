// Package swarm runs one lab across the hosts of a Docker Swarm. Each host that gets
// routers runs one agent, which is their parent.
package swarm

import (
	"context"
	"errors"

	"ndnlab/orchestrator/engine/site"
)

type provider struct{}

// Provider returns the provider whose hosts are those of the Swarm that the usual
// DOCKER_* variables lead to. Its sites are also site.Spread.
func Provider() site.Provider { return provider{} }

func (provider) Name() string { return "swarm" }

var errNoAgent = errors.New("this build has no agent for Swarm's hosts")

func (provider) Check(context.Context) error                          { return errNoAgent }
func (provider) Create(context.Context, site.Spec) (site.Site, error) { return nil, errNoAgent }
func (provider) List(context.Context) ([]site.Summary, error)         { return nil, nil }
func (provider) Open(context.Context, string) (site.Site, error)      { return nil, site.ErrNoLab }
func (provider) Remove(context.Context, string) (int, error)          { return 0, nil }
