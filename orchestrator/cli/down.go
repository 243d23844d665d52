package cli

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/engine/docker"
	"ndnlab/orchestrator/internal/input"
)

func downCommand() *cli.Command {
	return &cli.Command{
		Name:      "down",
		Usage:     "remove containers that were left behind",
		UsageText: "ndnlab down --all",
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "all", Usage: "remove the containers of every lab, running ones too", DisableDefaultText: true},
			jsonFlag(),
		},
		Before: noArguments,
		Action: func(c *cli.Context) error {
			if !c.Bool("all") {
				return input.Errorf("down needs --all, which removes the containers of every lab on this machine")
			}
			n, err := docker.DownAll(c.Context)
			if err != nil {
				return err
			}
			return printResult(c, removal{n})
		},
	}
}

type removal struct {
	Containers int `json:"removed_containers"`
}

func (r removal) WriteText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "Removed %s\n", counted(r.Containers, "container"))
	return err
}
