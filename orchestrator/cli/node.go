package cli

import (
	"os"

	"github.com/urfave/cli/v2"

	"ndnlab/router-image/daemon"
)

func nodeCommand() *cli.Command {
	return &cli.Command{
		Name:   "node",
		Usage:  "be a router that an engine controls through stdin and stdout",
		Hidden: true,
		Before: noArguments,
		Action: func(*cli.Context) error { return daemon.Run(os.Stdin, os.Stdout) },
	}
}
