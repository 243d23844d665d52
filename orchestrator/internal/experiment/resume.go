package experiment

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/scenario"
)

const cure = "name another folder with --out, or replace them with --force"

// Agenda is what a command has to do, given what its folder holds.
type Agenda struct {
	Cases   []plan.Case // to be run
	Resumed bool        // the folder holds an earlier attempt
	Kept    int         // finished runs that stand
	Invalid int         // real-time runs that get another try
	// KeepsRealTime says that clock: auto cannot turn to lockstep, since the kept runs are in real time.
	KeepsRealTime bool
	Damaged       []error // what was wrong with each stored run that is done again
}

// resume takes up the folder's earlier runs, if it has any, and tells the rounds of them.
func (e *execution) resume(ctx context.Context, positions []int) (agenda Agenda, err error) {
	switch err := results.CheckTarget(e.Dir, e.Replace); {
	case err == nil:
		return agenda, nil
	case !errors.Is(err, results.ErrHasResults):
		return agenda, input.Errorf("%s %v; name another folder with --out", e.Dir, err)
	}
	folder, err := results.Open(e.Dir)
	if err != nil {
		return agenda, err
	}
	e.manifest.Clock = e.continuingClock(&folder.Manifest)
	if err := checkContinues(folder, &e.manifest); err != nil {
		return agenda, err
	}
	stored, err := e.storedRuns(folder, positions)
	if err != nil {
		return agenda, err
	}
	agenda.Resumed = true
	onRouters := e.manifest.Clock != results.VirtualClock // the simulator would only repeat itself
	for _, position := range positions {
		if err := ctx.Err(); err != nil {
			return agenda, err
		}
		id := e.cases[position].ID
		if !stored[id] {
			continue
		}
		e.rounds.stored[position] = true
		switch valid, err := e.verify(folder, position); {
		case isUnreadable(err):
			return agenda, err
		case err != nil:
			agenda.Damaged = append(agenda.Damaged, err)
			if err := folder.RemoveRun(id); err != nil {
				return agenda, err
			}
		case !valid && onRouters:
			agenda.Invalid++
		default:
			agenda.Kept++
			e.rounds.kept[position] = true
		}
	}
	e.keepsRealTime = e.Clock == scenario.AutoClock && e.manifest.Clock == results.RealClock && agenda.Kept > 0
	agenda.KeepsRealTime = e.keepsRealTime
	// Files may have moved, and expectations changed.
	earlier := &folder.Manifest
	earlier.Scenario, earlier.Inputs, earlier.Command = e.manifest.Scenario, e.manifest.Inputs, e.manifest.Command
	if host := e.manifest.Host; onRouters && agenda.Kept < earlier.PlannedRuns && host != earlier.Host {
		earlier.AddNote(fmt.Sprintf("Some runs were made on another host, with %d cores and kernel %s.", host.CPUs, host.Kernel))
	}
	e.folder, e.manifest.PlannedRuns = folder, earlier.PlannedRuns
	return agenda, folder.Reopen()
}

// continuedManifest returns the manifest of the results that this command continues, or an empty one.
func continuedManifest(planned *plan.Experiment, options Options) (results.Manifest, error) {
	folder, err := results.Open(options.Dir)
	if err != nil || options.Replace {
		return results.Manifest{}, nil //nolint:nilerr // resume reports a folder that cannot be opened
	}
	wanted := newManifest(planned, options)
	wanted.Clock = options.continuingClock(&folder.Manifest)
	return folder.Manifest, checkContinues(folder, &wanted)
}

// checkContinues refuses a folder that holds another experiment than the wanted one.
func checkContinues(folder *results.Folder, wanted *results.Manifest) error {
	if problem := obstacle(&folder.Manifest, wanted); problem != "" {
		return input.Errorf("%s already holds results%s; %s", folder.Dir, problem, cure)
	}
	return nil
}

// obstacle says why a folder's results cannot be continued, as the end of a sentence.
func obstacle(stored, wanted *results.Manifest) string {
	switch {
	case wanted.Replay:
		return ", and a replay never continues them"
	case stored.Replay:
		return " of a replay"
	case stored.Merged:
		return " that were merged from other folders"
	}
	changes := wanted.Differences(stored)
	note := func(what, now, before string) {
		if now != before {
			changes = append(changes, fmt.Sprintf("%s (%s, not %s)", what, now, before))
		}
	}
	if len(changes) == 0 {
		note("the names of the swept values", fmt.Sprint(wanted.SweepValues), fmt.Sprint(stored.SweepValues))
	}
	if len(changes) == 0 && wanted.Warmups != nil && !wanted.SameWarmups(stored) {
		changes = append(changes, "the warm-ups that auto chose")
	}
	if len(changes) == 0 && wanted.Tunings != nil && !wanted.SameTunings(stored) {
		changes = append(changes, "the candidates that tuning chose")
	}
	note("the engine", strings.Join(wanted.Engines, ", "), strings.Join(stored.Engines, ", "))
	if slices.Equal(wanted.Engines, stored.Engines) {
		note("the clock", string(wanted.Clock), string(stored.Clock))
	}
	note("the shard", wanted.Shard.String(), stored.Shard.String())
	note("the build of ndnlab", wanted.Build.String(), stored.Build.String())
	if len(changes) == 0 {
		return ""
	}
	return ", and this command differs in " + strings.Join(changes, "; ")
}

// storedRuns returns the IDs in the folder, and refuses any that is not planned.
func (e *execution) storedRuns(folder *results.Folder, positions []int) (map[string]bool, error) {
	ids, err := folder.RunIDs()
	if err != nil {
		return nil, err
	}
	stored := map[string]bool{}
	for _, position := range positions {
		stored[e.cases[position].ID] = false
	}
	for _, id := range ids {
		if _, planned := stored[id]; !planned {
			return nil, input.Errorf("%s already holds results with a run %s that this command would not make; %s", e.Dir, input.Quote(id), cure)
		}
		stored[id] = true
	}
	return stored, nil
}

func (e *execution) verify(folder *results.Folder, position int) (valid bool, err error) {
	want := e.identity(e.cases[position])
	run, err := folder.Run(want.ID)
	if err != nil {
		return false, err
	}
	if run.Position != position || run.Seed != want.Seed || run.Engine != want.Engine || run.Scheme != want.Scheme ||
		run.Policy != want.Policy || run.Sizing != want.Sizing || !slices.Equal(run.Sweep, want.Sweep) {
		return false, fmt.Errorf("the record of %s describes another run", want.ID)
	}
	return folder.Verify(run)
}

// isUnreadable tells a file that may be sound, such as one without permission, from a damaged one.
func isUnreadable(err error) bool {
	_, ofSystem := errors.AsType[*fs.PathError](err)
	return ofSystem && !errors.Is(err, fs.ErrNotExist)
}
