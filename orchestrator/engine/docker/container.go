package docker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/containerd/errdefs"
	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/client"
	"github.com/docker/docker/pkg/stdcopy"
	"golang.org/x/sync/errgroup"
)

// router is a container and its attach stream. Reading and writing reach the daemon's
// standard output and input.
type router struct {
	io.Reader
	io.Writer
	id     string
	pid    int
	detach func()
	stderr tail
}

func (r *router) create(ctx context.Context, api *client.Client, image, lab, name string) error {
	// Docker finishes a call whose client has gone, so a cancelled one could make a
	// container after the clean-up.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), callLimit)
	defer cancel()
	created, err := api.ContainerCreate(ctx, &container.Config{
		Image:           image,
		Labels:          map[string]string{labLabel: lab, nodeLabel: name},
		NetworkDisabled: true,
		// StdinOnce closes the daemon's input when we detach or die, which ends it.
		OpenStdin: true, StdinOnce: true,
		AttachStdin: true, AttachStdout: true, AttachStderr: true,
	}, &container.HostConfig{
		NetworkMode:    "none",
		CapDrop:        []string{"ALL"},
		SecurityOpt:    []string{"no-new-privileges"},
		ReadonlyRootfs: true,
		LogConfig:      container.LogConfig{Type: "none"},
	}, nil, nil, "ndnlab-"+lab+"-"+name)
	r.id = created.ID
	return err
}

// start runs the container, having created it if need be.
func (r *router) start(ctx context.Context, api *client.Client, image, lab, name string) error {
	if r.id == "" {
		if err := r.create(ctx, api, image, lab, name); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), callLimit)
	defer cancel()
	stream, err := api.ContainerAttach(ctx, r.id, container.AttachOptions{Stream: true, Stdin: true, Stdout: true, Stderr: true})
	if err != nil {
		return err
	}
	stdout, sink := io.Pipe()
	r.Reader, r.Writer = stdout, stream.Conn
	r.detach = func() { stream.Close(); stdout.Close() }
	go func() {
		_, err := stdcopy.StdCopy(sink, &r.stderr, stream.Reader)
		sink.CloseWithError(err)
	}()

	if err := api.ContainerStart(ctx, r.id, container.StartOptions{}); err != nil {
		return err
	}
	state, err := api.ContainerInspect(ctx, r.id)
	if err != nil {
		return err
	}
	r.pid = state.State.Pid
	return nil
}

// postMortem says what became of a container whose control stream has failed.
func (r *router) postMortem(api *client.Client) string {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	var fate string
	exited, failed := api.ContainerWait(ctx, r.id, container.WaitConditionNotRunning)
	select {
	case exit := <-exited:
		fate = fmt.Sprintf("its container exited with code %d", exit.StatusCode)
		if state, err := api.ContainerInspect(ctx, r.id); err == nil && state.State.OOMKilled {
			fate += ", out of memory: use smaller caches or fewer routers"
		} else if exit.StatusCode == 137 {
			fate += ", killed from outside: see what else manages containers on this machine, and run again"
		}
	case err := <-failed:
		switch {
		case errdefs.IsNotFound(err):
			fate = "its container was removed from outside: run again"
		case ctx.Err() != nil:
			fate = "its container has not exited"
		default:
			fate = fmt.Sprintf("Docker cannot say why (%v)", err)
		}
	}
	return fate + "\n" + r.stderr.describe()
}

// removeLabelled removes the containers that have a label, given as KEY or KEY=VALUE.
func removeLabelled(ctx context.Context, api *client.Client, label string) (removed int, err error) {
	found, err := listLabelled(ctx, api, label)
	if err != nil {
		return 0, err
	}
	problems := make([]error, len(found))
	var group errgroup.Group
	group.SetLimit(parallelCalls)
	for i, c := range found {
		group.Go(func() error {
			problems[i] = remove(ctx, api, c.ID)
			return nil
		})
	}
	_ = group.Wait() // one failure must not spare the others
	for _, problem := range problems {
		if problem == nil {
			removed++
		}
	}
	return removed, errors.Join(problems...)
}

func remove(ctx context.Context, api *client.Client, id string) error {
	ctx, cancel := context.WithTimeout(ctx, callLimit)
	defer cancel()
	for {
		err := api.ContainerRemove(ctx, id, container.RemoveOptions{Force: true})
		if err == nil || errdefs.IsNotFound(err) {
			return nil
		}
		if !errdefs.IsConflict(err) {
			return fmt.Errorf("removing container %.12s: %w", id, err)
		}
		time.Sleep(100 * time.Millisecond) // it is exiting, or someone else is removing it
	}
}

// tail keeps the end of what is written to it.
type tail struct {
	mu   sync.Mutex
	text []byte
}

const (
	tailBytes = 8 << 10
	tailLines = 40 // enough for a panic's message to survive its stack
)

func (t *tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.text = append(t.text, p...)
	t.text = t.text[max(0, len(t.text)-tailBytes):]
	return len(p), nil
}

func (t *tail) describe() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	text := strings.TrimSpace(string(t.text))
	if text == "" {
		return "it logged nothing"
	}
	lines := strings.Split(text, "\n")
	return "its last log lines:\n  " + strings.Join(lines[max(0, len(lines)-tailLines):], "\n  ")
}
