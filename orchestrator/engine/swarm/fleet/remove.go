package fleet

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/containerd/errdefs"
	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/api/types/swarm"
	"github.com/docker/docker/client"

	"ndnlab/orchestrator/engine/internal/dockerapi"
)

// departureLimit is how long a node has to stop its tasks. One that takes longer is taken
// for lost, and stops them when it is back.
const departureLimit = 30 * time.Second

// Remove removes all of a fleet, however little is left. One that is not there is no error.
// Its image stays on the nodes whose daemons cannot be reached.
func Remove(ctx context.Context, lab string) error {
	return ifManager(ctx, func(m *manager) error {
		if err := m.removeServices(ctx, lab); err != nil {
			return err
		}
		d, unreached := m.reachAll(ctx)
		defer d.close()
		return errors.Join(unreached, m.removeContainers(ctx, d, lab), m.removeParts(ctx, lab), m.sweep(ctx, d))
	})
}

// Sweep removes the images that no fleet or container uses.
func Sweep(ctx context.Context) error {
	return ifManager(ctx, func(m *manager) error {
		d, err := m.reachAll(ctx)
		defer d.close()
		return errors.Join(err, m.sweep(ctx, d))
	})
}

func (m *manager) sweep(ctx context.Context, d daemons) error {
	return d.tidy(ctx, func(ctx context.Context, api *client.Client) error { return m.sweepImages(ctx, api) })
}

// tidy excuses a worker that is lost meanwhile.
func (d daemons) tidy(ctx context.Context, work func(context.Context, *client.Client) error) error {
	return d.each(func(_ string, api *client.Client) error {
		limited, cancel := context.WithTimeout(ctx, dockerapi.CallLimit)
		defer cancel()
		err := work(limited, api)
		if err != nil && api != d.manager.api && ctx.Err() == nil && dockerapi.Greet(ctx, api) != nil {
			return nil
		}
		return err
	})
}

// removeServices returns once their tasks have stopped on the nodes that are up.
func (m *manager) removeServices(ctx context.Context, lab string) error {
	for deadline := time.Now().Add(departureLimit); ; time.Sleep(pollInterval) {
		// Look again: Docker may have been making more for a process that was killed.
		now, err := takeSnapshot(ctx, m.api, lab)
		if err != nil {
			return err
		}
		if len(now.services) == 0 && (!now.hasLiveTask() || time.Now().After(deadline)) {
			return nil
		}
		if err := dockerapi.Each(now.services, func(s swarm.Service) error {
			return unlessGone("service "+s.Spec.Name, m.api.ServiceRemove(ctx, s.ID))
		}); err != nil {
			return err
		}
		if len(now.services) > 0 {
			deadline = time.Now().Add(departureLimit)
		}
	}
}

// removeContainers removes gateways, and stopped tasks that would hold on to the image.
func (m *manager) removeContainers(ctx context.Context, d daemons, lab string) error {
	return d.tidy(ctx, func(ctx context.Context, api *client.Client) error {
		found, err := dockerapi.Containers(ctx, api, marksOf(lab)...)
		if err != nil {
			return err
		}
		return dockerapi.Each(found, func(c container.Summary) error { return dockerapi.RemoveContainer(ctx, api, c.ID) })
	})
}

func (m *manager) removeParts(ctx context.Context, lab string) error {
	for deadline := time.Now().Add(departureLimit); ; time.Sleep(pollInterval) {
		left, err := m.parts(ctx, marksOf(lab)...)
		if err != nil || len(left.configs)+len(left.secrets)+len(left.networks) == 0 {
			return err
		}
		for _, config := range left.configs {
			err = errors.Join(err, unlessGone("config "+config.Spec.Name, m.api.ConfigRemove(ctx, config.ID)))
		}
		for _, secret := range left.secrets {
			err = errors.Join(err, unlessGone("secret "+secret.Spec.Name, m.api.SecretRemove(ctx, secret.ID)))
		}
		// It is in use for a moment after its last container, and listed for a moment after that.
		for _, n := range left.networks {
			err = errors.Join(err, unlessGone("network "+n.Name, m.api.NetworkRemove(ctx, n.ID)))
		}
		if time.Now().After(deadline) {
			return errors.Join(fmt.Errorf("parts of lab %s are still in the Swarm: run `ndnlab down --name %[1]s` again", lab), err)
		}
		if err != nil {
			if err := m.removeServices(ctx, lab); err != nil {
				return err
			}
		}
	}
}

func unlessGone(what string, err error) error {
	if err == nil || errdefs.IsNotFound(err) {
		return nil
	}
	return fmt.Errorf("removing %s: %w", what, err)
}
