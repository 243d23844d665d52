package experiment

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/plan"
)

const cure = "name another folder with --out, or replace them with --force"

// Agenda is what a command has to do, given what its folder holds.
type Agenda struct {
	Cases   []plan.Case // to be run
	Resumed bool        // the folder holds an earlier attempt
	Kept    int         // finished runs that stand
	Invalid int         // real-time runs that get another try
	Damaged []error     // what was wrong with each stored run that is done again
}

// resume takes up the folder's earlier runs, if it has any, and returns the positions
// that are still to run.
func (e *execution) resume(ctx context.Context, positions []int) (left []int, agenda Agenda, err error) {
	switch err := results.CheckTarget(e.Dir, e.Replace); {
	case err == nil:
		return positions, agenda, nil
	case !errors.Is(err, results.ErrHasResults):
		return nil, agenda, input.Errorf("%s %v; name another folder with --out", e.Dir, err)
	}
	folder, err := results.Open(e.Dir)
	if err != nil {
		return nil, agenda, err
	}
	if problem := obstacle(&folder.Manifest, &e.manifest); problem != "" {
		return nil, agenda, input.Errorf("%s already holds results%s; %s", e.Dir, problem, cure)
	}
	stored, err := e.storedRuns(folder, positions)
	if err != nil {
		return nil, agenda, err
	}
	agenda.Resumed = true
	realTime := e.Engine.Name() != sim.New().Name() // the simulator would only repeat itself
	for _, position := range positions {
		if err := ctx.Err(); err != nil {
			return nil, agenda, err
		}
		if id := e.cases[position].ID; stored[id] {
			switch valid, err := e.verify(folder, position); {
			case isUnreadable(err):
				return nil, agenda, err
			case err != nil:
				agenda.Damaged = append(agenda.Damaged, err)
				if err := folder.RemoveRun(id); err != nil {
					return nil, agenda, err
				}
			case !valid && realTime:
				agenda.Invalid++
			default:
				agenda.Kept++
				continue
			}
		}
		left = append(left, position)
	}
	// Files may have moved, and expectations changed.
	earlier := &folder.Manifest
	earlier.Scenario, earlier.Inputs, earlier.Command = e.manifest.Scenario, e.manifest.Inputs, e.manifest.Command
	if host := e.manifest.Host; realTime && len(left) > 0 && host != earlier.Host {
		earlier.AddNote(fmt.Sprintf("Some runs were made on another host, with %d cores and kernel %s.", host.CPUs, host.Kernel))
	}
	if err := folder.Reopen(); err != nil {
		return nil, agenda, err
	}
	e.folder = folder
	return left, agenda, nil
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
	note("the engine", strings.Join(wanted.Engines, ", "), strings.Join(stored.Engines, ", "))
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
