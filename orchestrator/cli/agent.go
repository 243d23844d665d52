package cli

import (
	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/engine/swarm/agent"
	"ndnlab/orchestrator/internal/engine/swarm/fleet"
)

func agentCommand() *cli.Command {
	return &cli.Command{
		Name:   agent.Command,
		Usage:  "be the parent of a lab's routers on one host of a Swarm",
		Hidden: true,
		Action: func(*cli.Context) error {
			listener, err := fleet.Listen()
			if err != nil {
				return err
			}
			return agent.Serve(listener)
		},
	}
}
