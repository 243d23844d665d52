//go:build linux

// Command swarm runs a Swarm of throwaway Docker daemons, for work on the Swarm features.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"ndnlab/scripts/swarm/internal/cluster"
)

var errUsage = errors.New(`usage, as root: go run ./scripts/swarm COMMAND
  up NAME [-hosts 3]   start a Swarm and print its variables; host 1 is the manager
  stop NAME HOST       cut a host's power
  start NAME HOST      boot it again
  cut NAME HOST        drop its traffic
  mend NAME HOST       carry it again
  delay NAME HOST 5ms  delay its traffic by this much each way; 0 ends that
  registry NAME        start a registry with a login and print its variables
  down NAME            remove everything`)

func main() {
	cluster.Init()
	if err := run(context.Background(), os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	if len(args) < 2 {
		return errUsage
	}
	c, err := cluster.Named(args[1])
	if err != nil {
		return err
	}
	command, args := args[0], args[2:]
	switch {
	case command == "up":
		return up(ctx, c, args)
	case command == "down" && len(args) == 0:
		return c.Down()
	case command == "registry" && len(args) == 0:
		return registry(ctx, c)
	case len(args) == 0:
		return errUsage
	}
	number, err := strconv.Atoi(args[0])
	if err != nil {
		return errUsage
	}
	host := cluster.Host(number)
	switch {
	case command == "delay" && len(args) == 2:
		delay, err := time.ParseDuration(args[1])
		if err != nil {
			return err
		}
		return c.Delay(host, delay)
	case len(args) > 1:
		return errUsage
	case command == "stop":
		return c.Stop(host)
	case command == "start":
		return c.Start(ctx, host)
	case command == "cut":
		return c.Cut(host)
	case command == "mend":
		return c.Mend(host)
	}
	return errUsage
}

func up(ctx context.Context, c cluster.Cluster, args []string) error {
	flags := flag.NewFlagSet("up", flag.ExitOnError)
	hosts := flags.Int("hosts", 3, "number of hosts, the manager included")
	if err := flags.Parse(args); err != nil || flags.NArg() > 0 {
		return errUsage
	}
	if err := c.Up(ctx, cluster.Options{Hosts: *hosts, Detached: true}); err != nil {
		return err
	}
	var workers []string
	for h := cluster.Manager + 1; h <= cluster.Host(*hosts); h++ {
		workers = append(workers, c.Endpoint(h))
	}
	fmt.Printf("export DOCKER_HOST=%s\nexport NDNLAB_SWARM_HOSTS=%s\n", c.Endpoint(cluster.Manager), strings.Join(workers, ","))
	return nil
}

func registry(ctx context.Context, c cluster.Cluster) error {
	repository, dockerConfig, err := c.Registry(ctx)
	if err != nil {
		return err
	}
	fmt.Printf("export NDNLAB_SWARM_REGISTRY=%s\nexport DOCKER_CONFIG=%s\n", repository, dockerConfig)
	return nil
}
