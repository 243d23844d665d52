package cli

import (
	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/doctor"
)

func doctorCommand() *cli.Command {
	return &cli.Command{
		Name:   "doctor",
		Usage:  "say what works on this machine, and how to mend what does not",
		Flags:  []cli.Flag{jsonFlag()},
		Before: noArguments,
		Action: func(c *cli.Context) error {
			return printResult(c, doctor.Examine(c.Context, localEngines(allEngines())))
		},
	}
}
