package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ndnlab/analysis/report"
	"ndnlab/analysis/results"
	"ndnlab/orchestrator/catalogue"
	"ndnlab/orchestrator/engine"
	"ndnlab/orchestrator/engine/lab"
	"ndnlab/orchestrator/experiment"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/plan"
	"ndnlab/orchestrator/scenario"
)

// experimentFlags are those that run and compare share.
func experimentFlags() []cli.Flag {
	return slices.Concat(scenarioReadingFlags(), []cli.Flag{
		&cli.StringFlag{Name: "engine", Value: autoEngine, Usage: "the `ENGINE`: " + strings.Join(engineNames(allEngines()), ", ")},
		&cli.BoolFlag{Name: "dry-run", Usage: "print the runs and the expected duration, and start nothing", DisableDefaultText: true},
	}, outputFlags())
}

func scenarioReadingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "set", Usage: "set a scenario key: `KEY=VALUE`, such as cache.size=200"},
		&cli.StringFlag{Name: "topology-format", Usage: "read the topology file as `FORMAT` (default: by its content)"},
		largestComponentFlag(),
	}
}

func outputFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "out", Value: "results", Usage: "write the results to `DIR`"},
		&cli.BoolFlag{Name: "force", Usage: "replace earlier results in that folder", DisableDefaultText: true},
		jsonFlag(),
	}
}

func printNotes(notes []string) {
	for _, note := range notes {
		fmt.Fprintln(os.Stderr, "Note:", note)
	}
}

// runExperiment checks all that it can, then runs a scenario and prints the comparison.
func runExperiment(c *cli.Context, s *scenario.Scenario) error {
	candidates, err := enginesCalled(c.String("engine"), allEngines())
	if err != nil {
		return err
	}
	return interruptible(c.Context, func(ctx context.Context) error {
		dry := c.Bool("dry-run")
		if dry {
			ctx = catalogue.WithoutDownloads(ctx)
		}
		planned, err := plan.New(ctx, s)
		if err != nil {
			return err
		}
		printNotes(planned.Notes)
		if dry {
			outline, err := newDryRun(planned, candidates)
			if err != nil {
				return err
			}
			return printResult(c, outline)
		}
		if err := checkOut(c.String("out"), c.Bool("force")); err != nil {
			return err
		}
		chosen, err := firstWorking(ctx, candidates, os.Stderr)
		if err != nil {
			return err
		}
		return carryOut(ctx, c, planned, chosen)
	})
}

// carryOut runs a plan, stores the results and prints the comparison.
func carryOut(ctx context.Context, c *cli.Context, planned *plan.Experiment, chosen engine.Engine) error {
	dir, replace := c.String("out"), c.Bool("force")
	progress := newProgress(ctx, planned.Cases, os.Stderr)
	var told experiment.Progress = progress
	if _, up := chosen.(*lab.Replay); up {
		told = labIsUp{progress}
	}
	finished, err := experiment.Run(ctx, planned, experiment.Options{
		Engine: chosen, Dir: filepath.Clean(dir), Replace: replace, Command: os.Args, Progress: told,
	})
	progress.close()
	if finished == nil {
		return err
	}
	return errors.Join(err, conclude(c, finished, dir))
}

// labIsUp keeps quiet about starting a lab.
type labIsUp struct{ experiment.Progress }

func (labIsUp) StartingLab(plan.Network) {}

func checkOut(dir string, replace bool) error {
	if dir == "" {
		return input.Errorf("--out is empty; name a folder")
	}
	switch err := results.CheckTarget(filepath.Clean(dir), replace); {
	case errors.Is(err, results.ErrHasResults):
		return input.Errorf("%s %v; name another folder with --out, or replace them with --force", dir, err)
	case err != nil:
		return input.Errorf("%s %v; name another folder with --out", dir, err)
	}
	return nil
}

func conclude(c *cli.Context, finished *report.Report, dir string) error {
	fmt.Fprintf(os.Stderr, "Wrote %s to %s\n\n", counted(len(finished.Runs), "run"), dir)
	if err := printResult(c, finished); err != nil {
		return err
	}
	if invalid := finished.Invalid(); len(invalid) > 0 {
		return fmt.Errorf("%w: %d of %d; %s says why", errInvalidRuns, len(invalid), len(finished.Runs), filepath.Join(dir, results.Summary))
	}
	return nil
}
