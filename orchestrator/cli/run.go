package cli

import (
	"strings"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/scenario"
)

func runCommand() *cli.Command {
	return &cli.Command{
		Name:      "run",
		Usage:     "run a scenario file or a built-in scenario",
		ArgsUsage: "SCENARIO",
		Flags:     experimentFlags(),
		Action: func(c *cli.Context) error {
			if c.NArg() != 1 {
				return input.Errorf("run takes one scenario, not %d: a file, or one of %s", c.NArg(), strings.Join(scenario.Builtins(), ", "))
			}
			s, err := loadScenario(c)
			if err != nil {
				return err
			}
			return runExperiment(c, s)
		},
	}
}

// loadScenario reads the argument's scenario, with the flags that stand for keys.
func loadScenario(c *cli.Context) (*scenario.Scenario, error) {
	settings, err := flagSettings(c)
	if err != nil {
		return nil, err
	}
	return scenario.LoadWith(c.Args().First(), settings)
}
