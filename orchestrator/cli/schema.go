package cli

import (
	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/scenario"
)

func schemaCommand() *cli.Command {
	return &cli.Command{
		Name:   "schema",
		Usage:  "print the JSON Schema of scenario files, for editors",
		Flags:  []cli.Flag{jsonFlag()},
		Before: noArguments,
		Action: func(c *cli.Context) error { return scenario.WriteSchema(c.App.Writer) },
	}
}
