package cli

import (
	"os"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/engine/swarm/fleet"
)

func gatewayCommand() *cli.Command {
	return &cli.Command{
		Name:   fleet.GatewayCommand,
		Usage:  "be the container through which a Swarm's tasks are reached",
		Hidden: true,
		Action: func(*cli.Context) error { return fleet.Gateway(os.Stdin, os.Stdout) },
	}
}
