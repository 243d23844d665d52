package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/catalogue"
	"ndnlab/orchestrator/internal/engine"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/experiment"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lab"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/scenario"
)

// experimentFlags are those that run and compare share.
func experimentFlags() []cli.Flag {
	return slices.Concat(scenarioReadingFlags(), []cli.Flag{
		&cli.StringFlag{Name: "engine", Value: autoEngine, Usage: "the `ENGINE`: " + strings.Join(engineNames(allEngines()), ", ")},
		clockFlag(),
		clusterFlag(),
		&cli.StringFlag{Name: "shard", Usage: "do only part `I/N` of the runs, such as 2/4; ndnlab report merges the parts"},
		&cli.IntFlag{Name: "jobs", Usage: "on sim, do `N` runs at once", DefaultText: "one for each core of this machine, or of the cluster"},
		&cli.BoolFlag{Name: "dry-run", Usage: "print the runs and the expected duration, and start nothing", DisableDefaultText: true},
	}, ndndFlags(), outputFlags(), baselineFlags())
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

func printUnderstood(planned *plan.Experiment) {
	for _, line := range planned.Understood() {
		fmt.Fprintln(os.Stderr, line)
	}
}

func printNotes(notes []string) {
	for _, note := range notes {
		fmt.Fprintln(os.Stderr, "Note:", note)
	}
}

// runExperiment checks all that it can, then runs a scenario and prints the comparison.
func runExperiment(c *cli.Context, s *scenario.Scenario) error {
	if err := checkClock(s, c.String("engine")); err != nil {
		return err
	}
	candidates, err := candidateEngines(c, s)
	if err != nil {
		return err
	}
	shard, err := givenShard(c)
	if err != nil {
		return err
	}
	if first := s.Points[0]; first.AutoSeeds != nil && shard.Count > 1 {
		return first.At("seeds").Errorf("automatic seeds depend on the results of all runs so far, and a shard has only its own; give seeds as a number, or leave out --shard")
	}
	if c.IsSet("jobs") && c.Int("jobs") < 1 {
		return input.Errorf("--jobs %d: give 1 or more", c.Int("jobs"))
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
		printUnderstood(planned)
		if dry {
			printNotes(dryNotes(planned))
			planned.Cases = shard.Cases(planned.Cases)
			outline, err := newDryRun(planned, candidates)
			if err != nil {
				return err
			}
			return printResult(c, outline)
		}
		// Whether earlier results can be continued shows once the engine is known.
		if err := checkOut(c.String("out"), true); err != nil {
			return err
		}
		chosen, err := firstWorking(ctx, candidates, os.Stderr)
		if err != nil {
			return err
		}
		return carryOut(ctx, c, planned, chosen, nil)
	})
}

// candidateEngines returns the engines that the flags and the scenario allow.
func candidateEngines(c *cli.Context, s *scenario.Scenario) ([]engine.Engine, error) {
	candidates, err := enginesCalled(c.String("engine"), allEngines())
	if err != nil {
		return nil, err
	}
	if !c.IsSet("cluster") {
		return enginesFor(s, candidates)
	}
	cluster, err := clusterEngine(c, s)
	return []engine.Engine{cluster}, err
}

func givenShard(c *cli.Context) (experiment.Shard, error) {
	if !c.IsSet("shard") {
		return experiment.Shard{}, nil
	}
	return experiment.ParseShard(c.String("shard"))
}

// jobsOn is 1 in real time, where runs would disturb each other.
func jobsOn(c *cli.Context, chosen engine.Engine) int {
	switch chosen.(type) {
	case sim.Engine:
		return cmp.Or(c.Int("jobs"), runtime.GOMAXPROCS(0))
	case experiment.Cluster:
		return c.Int("jobs")
	}
	if c.Int("jobs") > 1 {
		printNotes([]string{"--jobs has no effect on " + chosen.Name() + ", whose runs need the machine to themselves."})
	}
	return 1
}

// carryOut runs a plan, stores the results with the plan's notes and these, and prints the comparison.
func carryOut(ctx context.Context, c *cli.Context, planned *plan.Experiment, chosen engine.Engine, notes []string) error {
	dir := c.String("out")
	shard, err := givenShard(c)
	if err != nil {
		return err
	}
	checks, err := plannedBaseline(c, planned, chosen.Name())
	if err != nil {
		return err
	}
	progress := newProgress(ctx, dir, os.Stderr)
	options := experiment.Options{
		Engine: chosen, Dir: filepath.Clean(dir), Replace: c.Bool("force"), Command: os.Args, Shard: shard, Jobs: jobsOn(c, chosen),
		Clock:    settleClock(planned.Scenario(), chosen.Name(), shard),
		Progress: progress, Begin: progress.begin, More: progress.more, News: progress.say,
	}
	if _, up := chosen.(*lab.Replay); up {
		options.Replay, options.Progress = true, labIsUp{progress}
	}
	if planned, err = experiment.ChooseWarmups(ctx, planned, options); err != nil {
		return err
	}
	if planned, err = experiment.Tune(ctx, planned, options); err != nil {
		return err
	}
	planned.Notes = append(planned.Notes, notes...)
	printNotes(planned.Notes)
	progress.sayWarmups(planned)
	finished, err := experiment.Run(ctx, planned, options)
	progress.close()
	if finished == nil {
		if ctx.Err() != nil {
			fmt.Fprintf(os.Stderr, "No run has finished, so %s is as it was. To start again, run the same command.\n", dir)
		}
		return err
	}
	if err != nil && !options.Replay {
		defer progress.sayHowToContinue(options.Replace) // last, where it is seen
	}
	return conclude(c, finished, dir, errors.Join(err, applyBaseline(finished, dir, checks)))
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
