package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ndnlab/analysis/check"
	"ndnlab/analysis/report"
	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/units"
)

var errChecksFailed = errors.New("failed checks")

func baselineFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "baseline", Usage: "fail on a regression from the results in `DIR`"},
		&cli.StringFlag{Name: "tolerance", Usage: "let a metric worsen by this `SHARE` of the baseline's", DefaultText: fmt.Sprint(100*check.DefaultTolerance, "%")},
	}
}

// baselineOptions reads --baseline, which must have a counterpart of one of the runs.
func baselineOptions(c *cli.Context, runs []results.Identity, sweepKeys []string) (report.Options, error) {
	options := report.Options{Tolerance: check.DefaultTolerance}
	if c.IsSet("tolerance") {
		var ok bool
		options.Tolerance, ok = units.Share(c.String("tolerance"))
		if !ok || options.Tolerance < 0 {
			return options, input.Errorf("--tolerance %s: give a share from 0%% to 100%%, such as 2%% or 0.02", input.Quote(c.String("tolerance")))
		}
		if !c.IsSet("baseline") {
			return options, input.Errorf("--tolerance applies to a baseline; add --baseline DIR")
		}
	}
	if !c.IsSet("baseline") {
		return options, nil
	}
	folder, err := openResults(c.String("baseline"))
	if err == nil {
		options.Baseline, err = report.ReadBaseline(folder)
	}
	if err != nil {
		return options, fmt.Errorf("--baseline: %w", err)
	}
	if !slices.ContainsFunc(runs, func(run results.Identity) bool { return options.Baseline.Has(run, sweepKeys) }) {
		return options, input.Errorf("--baseline: %s has no valid run in common with these; use its engine (%s), schemes, swept values and seeds",
			folder.Dir, strings.Join(folder.Manifest.Engines, ", "))
	}
	return options, nil
}

// plannedBaseline is baselineOptions for runs that are yet to be made.
func plannedBaseline(c *cli.Context, planned *plan.Experiment, engine string) (report.Options, error) {
	runs := make([]results.Identity, len(planned.Cases))
	for i, run := range planned.Cases {
		runs[i] = results.Identity{Scheme: run.Label, Seed: run.Seed, Engine: engine, Sweep: run.Sweep}
	}
	return baselineOptions(c, runs, planned.SweepKeys)
}

// applyBaseline adds the baseline's checks to the report of the runs just made.
func applyBaseline(finished *report.Report, dir string, options report.Options) error {
	if options.Baseline == nil {
		return nil
	}
	release, err := results.Lock(dir)
	if err != nil {
		return err
	}
	defer release()
	folder, err := results.Open(dir)
	if err != nil {
		return err
	}
	noteChangedScenario(options.Baseline, folder)
	return finished.Conclude(folder, options)
}

func noteChangedScenario(baseline *report.Baseline, now *results.Folder) {
	if baseline == nil {
		return
	}
	clocks := []results.Clock{baseline.Folder.Manifest.Clock, now.Manifest.Clock}
	if clocks[0] != clocks[1] && !slices.Contains(clocks, results.VirtualClock) {
		printNotes([]string{fmt.Sprintf("The baseline has the clock %s and these runs have %s, so latency is not checked. "+
			"Use --clock lockstep for both.", clocks[0], clocks[1])})
	}
	if changes := now.Manifest.Differences(&baseline.Folder.Manifest); len(changes) > 0 {
		printNotes([]string{"The baseline is of another scenario. This one differs in " + strings.Join(changes, "; ") + "."})
	} else if !now.Manifest.SameWarmups(&baseline.Folder.Manifest) {
		printNotes([]string{"warmup: auto chose another warm-up for the baseline, so it measured other requests. Give workload.warmup as a number in both."})
	} else if !now.Manifest.SameTunings(&baseline.Folder.Manifest) {
		printNotes([]string{"Tuning chose other candidates for the baseline, so a change may come from that. tuning.csv in each folder has them."})
	}
}

// conclude prints a report, and returns the error that sets the exit status. If the runs
// were stopped by an error, that one outranks the checks that fail for lack of them.
func conclude(c *cli.Context, finished *report.Report, dir string, stopped error) error {
	fmt.Fprintf(os.Stderr, "Wrote %s to %s\n\n", input.Counted(len(finished.Runs), "run"), dir)
	if path := os.Getenv("GITHUB_STEP_SUMMARY"); path != "" {
		if err := finished.AppendSummary(path); err != nil {
			printNotes([]string{"The summary was not added to GITHUB_STEP_SUMMARY: " + err.Error()})
		}
	}
	if err := printResult(c, finished); err != nil {
		return errors.Join(stopped, err)
	}
	summary := filepath.Join(dir, results.Summary)
	if invalid := finished.Invalid(); len(invalid) > 0 {
		return errors.Join(stopped, fmt.Errorf("%w: %d of %d; %s says why", errInvalidRuns, len(invalid), len(finished.Runs), summary))
	}
	if failed := finished.ChecksThat(check.Failed); len(failed) > 0 && stopped == nil {
		return fmt.Errorf("%w: %d of %d, first %s; %s lists them", errChecksFailed, len(failed), len(finished.Checks), input.Quote(failed[0].Name), summary)
	}
	return stopped
}
