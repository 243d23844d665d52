package docker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/containerd/errdefs"
	"github.com/docker/docker/client"
	"golang.org/x/sync/errgroup"

	"ndnlab/orchestrator/engine"
	"ndnlab/orchestrator/engine/conduct"
	"ndnlab/orchestrator/link"
	"ndnlab/orchestrator/plan"
	"ndnlab/router-image/nodelog"
)

type lab struct {
	api         *client.Client
	name        string
	description engine.Description
	routers     []router
	conductor   *conduct.Conductor
	closeOnce   sync.Once
	closeErr    error
}

func (e dockerEngine) Start(ctx context.Context, network plan.Network) (engine.Lab, error) {
	if err := link.Validate(network); err != nil {
		return nil, err
	}
	api, version, err := e.open(ctx)
	if err != nil {
		return nil, err
	}
	l := &lab{
		api:         api,
		name:        strings.ToLower(rand.Text()[:10]),
		description: engine.Description{Engine: name, Shaping: link.Describe(link.AtFace), Runtime: "Docker Engine " + version},
		routers:     make([]router, len(network.Routers)),
	}
	if err := l.build(ctx, e.executable, network); err != nil {
		return nil, errors.Join(l.explain(err), l.Close())
	}
	return l, nil
}

func (l *lab) build(ctx context.Context, executable string, network plan.Network) (err error) {
	// Another lab that closes can take the image away until a container pins it.
	const attempts = 3
	for attempt := 1; ; attempt++ {
		// Not cancelled: Docker would finish the import after the clean-up.
		if l.description.Image, err = ensureImage(context.WithoutCancel(ctx), l.api, executable); err != nil {
			return fmt.Errorf("making the router image: %w", err)
		}
		err = l.routers[0].create(ctx, l.api, l.description.Image, l.name, network.Routers[0])
		if err == nil {
			break
		}
		if !errdefs.IsNotFound(err) || attempt == attempts {
			return fmt.Errorf("creating the container of %s: %w", network.Routers[0], err)
		}
	}
	group, starting := errgroup.WithContext(ctx)
	group.SetLimit(parallelCalls)
	streams := make([]io.ReadWriter, len(l.routers))
	for i, name := range network.Routers {
		streams[i] = &l.routers[i]
		group.Go(func() error {
			if err := starting.Err(); err != nil {
				return err
			}
			if err := l.routers[i].start(starting, l.api, l.description.Image, l.name, name); err != nil {
				return fmt.Errorf("starting the container of %s: %w", name, err)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	l.conductor = conduct.New(network, streams)
	if err := l.wire(ctx, network); err != nil {
		// A container that has died is the likelier cause, and the more useful one.
		if _, lost := l.conductor.Query(ctx); lost != nil {
			return lost
		}
		return err
	}
	return l.conductor.Connect(ctx, link.Faces(network, link.AtFace))
}

func (l *lab) wire(ctx context.Context, network plan.Network) error {
	statuses, err := l.conductor.Query(ctx)
	if err != nil {
		return err
	}
	paths := make([]string, len(l.routers))
	for i := range l.routers {
		// Docker's process numbers may mean other processes here. Never wire those.
		paths[i] = fmt.Sprintf("/proc/%d/ns/net", l.routers[i].pid)
		if seen, err := os.Readlink(paths[i]); err != nil || seen != statuses[i].Namespace {
			return errors.Join(fmt.Errorf("%s is not the network namespace of %s: run ndnlab on the Docker daemon's host "+
				"(in a container, with --pid=host --privileged), or use --engine sim", paths[i], network.Routers[i]), err)
		}
	}
	_, err := link.Local(paths).Wire(ctx, network, link.AtFace)
	return err
}

func (l *lab) Run(ctx context.Context, run *plan.Run, progress func(ended int)) ([]*nodelog.Log, error) {
	logs, err := l.conductor.Run(ctx, run, progress)
	return logs, l.explain(err)
}

// explain adds to the loss of a node what Docker knows of it.
func (l *lab) explain(err error) error {
	lost, ok := errors.AsType[*conduct.NodeError](err)
	if !ok {
		return err
	}
	fate := l.routers[lost.Index].postMortem(l.api)
	cause := fmt.Errorf("%w; %s", lost.Err, fate)
	if errors.Is(lost.Err, io.EOF) {
		cause = errors.New(fate)
	}
	return &conduct.NodeError{Index: lost.Index, Name: lost.Name, Err: cause}
}

func (l *lab) Describe() engine.Description { return l.description }

func (l *lab) Close() error {
	l.closeOnce.Do(func() {
		if l.conductor != nil {
			l.conductor.Close()
		}
		for i := range l.routers {
			if detach := l.routers[i].detach; detach != nil {
				detach()
			}
		}
		// By label, which also finds a container whose creation seemed to fail.
		ctx, cancel := context.WithTimeout(context.Background(), 5*callLimit)
		defer cancel()
		if _, err := removeLabelled(ctx, l.api, labLabel+"="+l.name); err != nil {
			l.closeErr = fmt.Errorf("containers may remain (remove them with `ndnlab down --all`): %w", err)
		} else if l.description.Image != "" {
			l.closeErr = removeImage(ctx, l.api, l.description.Image)
		}
		l.api.Close()
	})
	return l.closeErr
}
