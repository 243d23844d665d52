//go:build linux

package cluster

import (
	"context"
	"fmt"
	"time"

	"github.com/docker/docker/api/types/swarm"
	"golang.org/x/sync/errgroup"
)

// heartbeat is short so that a lost host is noticed soon: after about three of them.
const heartbeat = 2 * time.Second

// form boots the hosts and joins them in a Swarm.
func (c Cluster) form(ctx context.Context, hosts int) error {
	each := func(first Host, do func(Host) error) error {
		var group errgroup.Group
		for h := first; h <= Host(hosts); h++ {
			group.Go(func() error { return do(h) })
		}
		return group.Wait()
	}
	if err := each(Manager, func(h Host) error { return c.boot(ctx, h) }); err != nil {
		return err
	}
	token, err := c.found(ctx)
	if err != nil {
		return fmt.Errorf("founding the Swarm: %w", err)
	}
	if err := each(Manager+1, func(h Host) error { return c.join(ctx, h, token) }); err != nil {
		return fmt.Errorf("joining the Swarm: %w", err)
	}
	return each(Manager, func(h Host) error { return c.awaitMember(ctx, h) })
}

func (c Cluster) boot(ctx context.Context, h Host) error {
	if err := call(c, "Start", h); err != nil {
		return err
	}
	docker, err := c.Client(h)
	if err != nil {
		return err
	}
	defer docker.Close()
	err = await(ctx, func(ctx context.Context) error {
		_, err := docker.Ping(ctx)
		return err
	})
	if err != nil {
		return fmt.Errorf("%s did not boot: %w\n%s", h, err, lastLines(c.Log(h)))
	}
	return nil
}

// found makes the manager, and returns the workers' token.
func (c Cluster) found(ctx context.Context) (string, error) {
	docker, err := c.Client(Manager)
	if err != nil {
		return "", err
	}
	defer docker.Close()
	_, err = docker.SwarmInit(ctx, swarm.InitRequest{
		ListenAddr: Manager.address(),
		Spec:       swarm.Spec{Dispatcher: swarm.DispatcherConfig{HeartbeatPeriod: heartbeat}},
	})
	if err != nil {
		return "", err
	}
	state, err := docker.SwarmInspect(ctx)
	return state.JoinTokens.Worker, err
}

func (c Cluster) join(ctx context.Context, h Host, token string) error {
	docker, err := c.Client(h)
	if err != nil {
		return err
	}
	defer docker.Close()
	return docker.SwarmJoin(ctx, swarm.JoinRequest{
		ListenAddr:  h.address(),
		RemoteAddrs: []string{Manager.address()},
		JoinToken:   token,
	})
}

// awaitMember asks the host as well as the manager, which may not have missed it yet.
func (c Cluster) awaitMember(ctx context.Context, h Host) error {
	manager, err := c.Client(Manager)
	if err != nil {
		return err
	}
	defer manager.Close()
	member, err := c.Client(h)
	if err != nil {
		return err
	}
	defer member.Close()
	return await(ctx, func(ctx context.Context) error {
		info, err := member.Info(ctx)
		if err != nil {
			return err
		}
		if state := info.Swarm.LocalNodeState; state != swarm.LocalNodeStateActive {
			return fmt.Errorf("%s says that its membership is %s", h, state)
		}
		node, _, err := manager.NodeInspectWithRaw(ctx, info.Swarm.NodeID)
		if err != nil {
			return err
		}
		if node.Status.State != swarm.NodeStateReady {
			return fmt.Errorf("the manager says that %s is %s", h, node.Status.State)
		}
		return nil
	})
}
