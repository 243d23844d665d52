// Package docker runs each router in a container of its own, joined to its neighbours by
// veth links.
package docker

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/docker/docker/client"

	"ndnlab/orchestrator/engine"
	"ndnlab/orchestrator/engine/lab"
	"ndnlab/orchestrator/engine/site"
)

const (
	parallelCalls = 8
	checkLimit    = 15 * time.Second
	callLimit     = 2 * time.Minute
	// clockLimit is how far the clock of a daemon on another kernel may be from ours.
	clockLimit = 20 * time.Millisecond
)

type provider struct {
	executable string

	mu   sync.Mutex
	host *host // once checked
	// images holds the image of each lab made here, since a run's containers may have
	// removed themselves by the time that Remove looks for them.
	images map[string]string
}

// host is what Docker says of itself.
type host struct {
	version    string
	sameKernel bool
}

// Provider returns the provider whose routers run this process's own executable.
func Provider() site.Provider {
	// Unlike the executable's path, this still leads to it after a rebuild.
	return ProviderOf("/proc/self/exe")
}

// ProviderOf returns a provider whose containers run `EXECUTABLE node` and
// `EXECUTABLE wiring`. The file must be statically linked, and built from the same source
// as this process.
func ProviderOf(executable string) site.Provider {
	return &provider{executable: executable, images: map[string]string{}}
}

// New returns the engine that runs on Provider.
func New() engine.Engine { return lab.Engine(Provider()) }

// NewWithExecutable returns the engine that runs on ProviderOf(path).
func NewWithExecutable(path string) engine.Engine { return lab.Engine(ProviderOf(path)) }

func (*provider) Name() string { return "docker" }

func (p *provider) Check(ctx context.Context) error {
	api, err := connect(ctx)
	if err != nil {
		return err
	}
	defer api.Close()
	if _, err := p.checkHost(ctx, api); err != nil {
		return err
	}
	return checkStatic(p.executable)
}

func (p *provider) checkHost(ctx context.Context, api *client.Client) (*host, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.host != nil {
		return p.host, nil
	}
	ctx, cancel := context.WithTimeout(ctx, checkLimit)
	defer cancel()
	asked := time.Now()
	info, err := api.Info(ctx)
	if err != nil {
		return nil, fmt.Errorf("asking Docker about its host (see that `docker info` works, or use --engine sim): %w", err)
	}
	answered := time.Now()
	release, err := os.ReadFile("/proc/sys/kernel/osrelease")
	if err != nil {
		return nil, err
	}
	// Routers start a run at an instant of our clock.
	if theirs, err := time.Parse(time.RFC3339Nano, info.SystemTime); err != nil || asked.Sub(theirs) > clockLimit || theirs.Sub(answered) > clockLimit {
		return nil, fmt.Errorf("the clock of Docker's host says %q and ours %q, so runs would not start on time: "+
			"synchronise them, run ndnlab on the daemon's host, or use --engine sim", info.SystemTime, answered.Format(time.RFC3339Nano))
	}
	p.host = &host{version: info.ServerVersion, sameKernel: info.KernelVersion == strings.TrimSpace(string(release))}
	return p.host, nil
}

func connect(ctx context.Context) (*client.Client, error) {
	if runtime.GOOS != "linux" {
		return nil, fmt.Errorf("the docker engine needs Linux, and this is %s: run ndnlab in a Linux virtual machine, or use --engine sim", runtime.GOOS)
	}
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
		return nil, fmt.Errorf("cannot reach Docker at %s (start it, join the docker group or use sudo if access is denied, set DOCKER_HOST, or use --engine sim): %w", api.DaemonHost(), err)
	}
	api.NegotiateAPIVersionPing(ping)
	return api, nil
}

// uncancelled is for calls that make something. Docker finishes a call whose client has
// gone, so a cancelled one could make a container after the clean-up.
func uncancelled(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), callLimit)
}
