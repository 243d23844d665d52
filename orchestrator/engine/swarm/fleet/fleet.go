// Package fleet runs this executable as services on a Docker Swarm, and reaches their tasks
// through one manager's API alone.
package fleet

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"

	"ndnlab/orchestrator/plan"
)

// MTU is that of a fleet's network. It leaves room for the headers of clouds and tunnels.
const MTU = 1350

// Kind is what a fleet is for.
type Kind string

// Only a fleet of KindLab can be opened by a later command.
const (
	KindLab  Kind = "lab"
	KindRun  Kind = "run"
	KindJobs Kind = "jobs"
)

// Spec describes a fleet.
type Spec struct {
	Lab    string
	Kind   Kind
	Labels map[string]string // the caller's own, which List and Open give back
	// Ndnd, if set, is a program that tasks find through control.NdndVariable.
	Ndnd plan.Program
	// Executable is what tasks and the gateway run. The default is this process's own.
	Executable string
}

// Summary describes a fleet that exists, or what is left of one.
type Summary struct {
	Lab      string
	Kind     Kind
	Labels   map[string]string
	Services []Status
}

// Node is a host of the Swarm.
type Node struct {
	ID     string
	Name   string // its hostname, made unique
	Cores  float64
	Memory int64 // bytes
}

// Service is a program of which one task runs at a time. It runs with GOMAXPROCS=1 and a
// read-only root.
type Service struct {
	Name string   // unique in the fleet: up to 32 letters, digits, - and _
	Args []string // of the executable
	Env  []string // NAME=VALUE
	Node string   // the ID of the node to run on; by default any of Nodes
	// Job has Swarm start it again, a few times, until it exits with 0. Otherwise it runs once.
	Job           bool
	Capabilities  []string // such as NET_ADMIN; it has no others
	User          string   // by default 65534:65534; only root can use Capabilities
	ReservedCores float64
	Labels        map[string]string
	Ulimits       map[string]int64  // such as nofile
	Sysctls       map[string]string // of its network namespace
	Scratch       []string          // folders that it can write to, in memory
}

// Status describes a service that exists.
type Status struct {
	Name    string
	Labels  map[string]string
	Running bool // on a node that is up
	Task    Task // the latest, if it has one
}

// Task is one attempt at a service.
type Task struct {
	ID      string
	Node    Node
	Address netip.Addr // on the fleet's network
}

// Fleet is an image, a private network and the services on it. It is safe for concurrent use.
type Fleet struct{}

// Check reports why no fleet can be made here, and what to do about it.
func Check(context.Context) error { return errors.ErrUnsupported }

// Create makes a fleet with no services yet, or returns site.ErrLabExists. If it fails, it
// leaves nothing behind.
func Create(context.Context, Spec) (*Fleet, error) { return nil, errors.ErrUnsupported }

// Open reaches a fleet of KindLab, or returns site.ErrNoLab.
func Open(context.Context, string) (*Fleet, error) { return nil, errors.ErrUnsupported }

// List returns the fleets by name: none where Docker is not a Swarm's manager.
func List(context.Context) ([]Summary, error) { return nil, nil }

// Remove removes all of a fleet, however little is left. One that is not there is no error.
func Remove(context.Context, string) error { return nil }

// Sweep removes the images that no fleet or container uses.
func Sweep(context.Context) error { return nil }

// Listen is a task's side of Dial. It yields only peers that hold the fleet's key.
func Listen() (net.Listener, error) { return nil, errors.ErrUnsupported }

// Gateway is the program of the gateway container. It serves until its input closes.
func Gateway(io.Reader, io.Writer) error { return errors.ErrUnsupported }

// Labels returns those of the fleet's Spec.
func (*Fleet) Labels() map[string]string { return nil }

// Runtime names what tasks run in, with ndnd's identity, and from, for the manifest.
func (*Fleet) Runtime() (runtime, image string) { return "", "" }

// Nodes returns the nodes that Create chose and gave the image to, by name.
func (*Fleet) Nodes() []Node { return nil }

// Start creates a service, and does not wait for its task.
func (*Fleet) Start(context.Context, Service) error { return errors.ErrUnsupported }

// RemoveService stops a service's task, and does not wait for it.
func (*Fleet) RemoveService(context.Context, string) error { return errors.ErrUnsupported }

// Services returns the fleet's services by name.
func (*Fleet) Services(context.Context) ([]Status, error) { return nil, errors.ErrUnsupported }

// Await waits for a service to have a running task other than those named by ID. It fails
// with Swarm's reason once none can come. A job waits for cores that are taken.
func (*Fleet) Await(_ context.Context, _ string, _ ...string) (Task, error) {
	return Task{}, errors.ErrUnsupported
}

// Dial connects to the Listen of a task, and waits for one that has only just started. The
// connection has CloseWrite, and fails within seconds once either host is lost.
func (*Fleet) Dial(context.Context, Task) (net.Conn, error) { return nil, errors.ErrUnsupported }

// Fate says what became of a task that cannot be reached, with its last words.
func (*Fleet) Fate(Task) string { return "" }

// Close lets go of the fleet and ends its connections. It does not remove it.
func (*Fleet) Close() error { return nil }
