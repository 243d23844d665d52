package cli

import (
	"os"

	"github.com/urfave/cli/v2"

	"ndnlab/router-image/daemon"
)

func nodeCommand() *cli.Command {
	return &cli.Command{
		Name:   "node",
		Usage:  "be a router that an engine controls",
		Hidden: true,
		Flags:  []cli.Flag{&cli.StringFlag{Name: "listen", Hidden: true}, &cli.StringFlag{Name: "relay", Hidden: true}},
		Before: noArguments,
		Action: beRouter,
	}
}

// beRouter is what engines run in a lab.
func beRouter(c *cli.Context) error {
	switch {
	case c.IsSet("listen"):
		return daemon.Stay(c.String("listen"))
	case c.IsSet("relay"):
		return daemon.Relay(c.String("relay"), os.Stdin, os.Stdout)
	}
	return daemon.Run(os.Stdin, os.Stdout)
}
