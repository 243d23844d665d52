package cli

import (
	"context"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/engine/lab"
	"ndnlab/router-image/daemon"
)

func nodeCommand() *cli.Command {
	return &cli.Command{
		Name:      "node",
		Usage:     "stop or start a router of a running lab",
		UsageText: "ndnlab node stop|start NODE [--name LAB]",
		Flags:     []cli.Flag{nameFlag(), &cli.StringFlag{Name: "listen", Hidden: true}, &cli.StringFlag{Name: "relay", Hidden: true}},
		Action: func(c *cli.Context) error {
			action := c.Args().First()
			if !c.Args().Present() && !c.IsSet("name") {
				return beRouter(c)
			} else if c.NArg() != 2 || action != "stop" && action != "start" {
				return usageError(c)
			}
			return inLab(c, func(ctx context.Context, live *lab.Live) error { return switchRouter(ctx, c, live, action == "stop") })
		},
	}
}

func switchRouter(ctx context.Context, c *cli.Context, live *lab.Live, stop bool) error {
	name := c.Args().Get(1)
	router, err := live.Router(name)
	if err != nil {
		return err
	}
	changed, err := live.SetRouter(ctx, router, stop)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(c.App.Writer, "%s %s %s\n", name, either(changed, "is", "was already"), either(stop, "stopped", "running"))
	return err
}

// beRouter is what engines run in a lab.
func beRouter(c *cli.Context) error {
	switch {
	case c.IsSet("listen"):
		return daemon.Stay(c.String("listen"))
	case c.IsSet("relay"):
		return daemon.Relay(c.String("relay"), os.Stdin, os.Stdout)
	}
	if info, err := os.Stdin.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
		return usageError(c) // no engine is at a terminal
	}
	return daemon.Run(os.Stdin, os.Stdout)
}
