// Package docker is the engine that runs each router in a container of its own, joined
// to its neighbours by veth links.
package docker

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/api/types/filters"
	"github.com/docker/docker/client"

	"ndnlab/orchestrator/engine"
	"ndnlab/orchestrator/link"
)

const (
	name      = "docker"
	labLabel  = "ndnlab.lab"
	nodeLabel = "ndnlab.node"

	parallelCalls = 8
	checkLimit    = 15 * time.Second
	callLimit     = 2 * time.Minute
)

type dockerEngine struct{ executable string }

// New returns the engine. Its routers run this process's own executable.
func New() engine.Engine {
	// Unlike the executable's path, this still leads to it after a rebuild.
	return NewWithExecutable("/proc/self/exe")
}

// NewWithExecutable returns an engine whose routers run `EXECUTABLE node`. The file must
// be statically linked, and built from the same source as this process.
func NewWithExecutable(path string) engine.Engine { return dockerEngine{path} }

func (dockerEngine) Name() string { return name }

func (e dockerEngine) Check(ctx context.Context) error {
	api, _, err := e.open(ctx)
	if err != nil {
		return err
	}
	return api.Close()
}

// open makes all checks, and returns a client and the Docker Engine's version.
func (e dockerEngine) open(ctx context.Context) (api *client.Client, version string, err error) {
	if runtime.GOOS != "linux" {
		return nil, "", fmt.Errorf("the docker engine needs Linux, and this is %s: run ndnlab in a Linux virtual machine, or use --engine sim", runtime.GOOS)
	}
	if api, err = connect(ctx); err != nil {
		return nil, "", err
	}
	if version, err = e.checkHost(ctx, api); err != nil {
		api.Close()
		return nil, "", err
	}
	return api, version, nil
}

func (e dockerEngine) checkHost(ctx context.Context, api *client.Client) (version string, err error) {
	ctx, cancel := context.WithTimeout(ctx, checkLimit)
	defer cancel()
	info, err := api.Info(ctx)
	if err != nil {
		return "", fmt.Errorf("asking Docker about its host (see that `docker info` works, or use --engine sim): %w", err)
	}
	release, err := os.ReadFile("/proc/sys/kernel/osrelease")
	if err != nil {
		return "", err
	}
	if ours := strings.TrimSpace(string(release)); info.KernelVersion != ours {
		return "", fmt.Errorf("the Docker daemon runs on another kernel (%s, not %s), as with Docker Desktop or a remote DOCKER_HOST, "+
			"so its containers cannot be linked from here: run ndnlab on the daemon's host, or use --engine sim", info.KernelVersion, ours)
	}
	if err := link.CheckPrivileges(); err != nil {
		return "", fmt.Errorf("%w: run ndnlab with sudo, or use --engine sim", err)
	}
	return info.ServerVersion, checkStatic(e.executable)
}

func connect(ctx context.Context) (*client.Client, error) {
	api, err := client.NewClientWithOpts(client.FromEnv, client.WithAPIVersionNegotiation())
	if err != nil {
		return nil, fmt.Errorf("the DOCKER_* environment variables are not usable (mend or unset them): %w", err)
	}
	limited, cancel := context.WithTimeout(ctx, checkLimit)
	defer cancel()
	ping, err := api.Ping(limited)
	if err != nil {
		api.Close()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, fmt.Errorf("cannot reach Docker at %s (start it, use sudo if access is denied, set DOCKER_HOST, or use --engine sim): %w", api.DaemonHost(), err)
	}
	api.NegotiateAPIVersionPing(ping)
	return api, nil
}

// DownAll removes every container that has the ndnlab.lab label, and no other, and
// the images that ndnlab imported for them.
func DownAll(ctx context.Context) (removed int, err error) {
	api, err := connect(ctx)
	if err != nil {
		return 0, err
	}
	defer api.Close()
	if removed, err = removeLabelled(ctx, api, labLabel); err != nil {
		return removed, err
	}
	return removed, pruneImages(ctx, api, false)
}

func listLabelled(ctx context.Context, api *client.Client, label string) ([]container.Summary, error) {
	found, err := api.ContainerList(ctx, container.ListOptions{All: true, Filters: filters.NewArgs(filters.Arg("label", label))})
	if err != nil {
		return nil, fmt.Errorf("listing containers: %w", err)
	}
	return found, nil
}
