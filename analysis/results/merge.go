package results

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Merge makes a result folder at out of the runs in sources, which must have one
// fingerprint. Each run counts once for each engine: its first valid copy, or else its
// first. With several engines, a run's ID ends in its engine. The tables are left to a
// report. Sources that do not go together, or an unfit out, give a Refusal.
func Merge(out string, force bool, sources []*Folder) (*Folder, error) {
	if err := checkSources(out, sources); err != nil {
		return nil, err
	}
	if err := CheckTarget(out, force); errors.Is(err, ErrHasResults) {
		return nil, fmt.Errorf("%s %w; name another folder with --out, or replace them with --force", out, err)
	} else if err != nil {
		return nil, Refusal(fmt.Sprintf("%s %v; name another folder with --out", out, err))
	}
	release, err := Lock(out)
	if err != nil {
		return nil, err
	}
	defer release()
	chosen, repeats, err := chooseRuns(sources)
	if err != nil {
		return nil, err
	}
	manifest := mergeManifests(sources)
	if repeats > 0 {
		manifest.AddNote(fmt.Sprintf("Each run counts once. Further copies left out: %d.", repeats))
	}
	merged, err := Create(out, force, manifest)
	if err != nil {
		return nil, err
	}
	taken := map[string]bool{}
	for _, c := range chosen {
		if err := merged.copyRun(c, c.within(&manifest, taken)); err != nil {
			return nil, err
		}
	}
	return merged, nil
}

func checkSources(out string, sources []*Folder) error {
	if len(sources) == 0 {
		return Refusal("there is no result folder to merge")
	}
	first := sources[0]
	for i, source := range sources {
		if found := first.Manifest.Differences(&source.Manifest); len(found) > 0 {
			return Refusal(fmt.Sprintf("%s is of another experiment than %s. It differs in %s. Report them one by one, or run both from one scenario",
				first.Dir, source.Dir, strings.Join(found, "; ")))
		}
		if !first.Manifest.SameWarmups(&source.Manifest) {
			return Refusal(fmt.Sprintf("warmup: auto chose different warm-ups for %s and %s, so their runs are not pairs; run both with one build of ndnlab",
				first.Dir, source.Dir))
		}
		if !first.Manifest.SameTunings(&source.Manifest) {
			return Refusal(fmt.Sprintf("%s and %s were not tuned alike; run both with one objective and one build of ndnlab", first.Dir, source.Dir))
		}
		if sameFolder(out, source.Dir) || liesIn(source.Dir, filepath.Join(out, runsDir)) || liesIn(out, filepath.Join(source.Dir, runsDir)) {
			return Refusal(fmt.Sprintf("merging into %s would change %s, which is being read; name another folder with --out", out, source.Dir))
		}
		for _, earlier := range sources[:i] {
			if err := checkOneClock(earlier, source); err != nil {
				return err
			}
			a, b := &earlier.Manifest, &source.Manifest
			sharesEngine := slices.ContainsFunc(a.Engines, func(engine string) bool { return slices.Contains(b.Engines, engine) })
			if (a.Replay || b.Replay) && sharesEngine && !sameFolder(earlier.Dir, source.Dir) {
				return Refusal(fmt.Sprintf("%s and %s cannot stand in for each other, as a replay depends on the state of its lab; report them one by one", earlier.Dir, source.Dir))
			}
		}
	}
	return nil
}

func sameFolder(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

func liesIn(path, dir string) bool {
	for path, _ = filepath.Abs(path); path != filepath.Dir(path); path = filepath.Dir(path) {
		if sameFolder(path, dir) {
			return true
		}
	}
	return false
}

// candidate is a run in one of the folders being merged.
type candidate struct {
	Run
	source *Folder
	valid  bool
}

// chooseRuns verifies every run, so that a damaged one is found before anything is replaced.
func chooseRuns(sources []*Folder) (chosen []candidate, repeats int, err error) {
	type slot struct {
		position int
		engine   string
	}
	best := map[slot]candidate{}
	for _, source := range sources {
		runs, err := source.Runs()
		if err != nil {
			return nil, 0, err
		}
		for _, run := range runs {
			valid, err := source.Verify(run)
			if err != nil {
				return nil, 0, err
			}
			key := slot{run.Position, run.Engine}
			rival, repeated := best[key]
			if repeated {
				if rival.Seed != run.Seed {
					return nil, 0, Refusal(fmt.Sprintf("%s and %s order their runs differently; run both with one build of ndnlab", rival.source.Dir, source.Dir))
				}
				repeats++
			}
			if !repeated || valid && !rival.valid {
				best[key] = candidate{run, source, valid}
			}
		}
	}
	return slices.SortedFunc(maps.Values(best), func(a, b candidate) int { return inOrder(a.Run, b.Run) }), repeats, nil
}

// within returns the run's record for a merged folder, with an ID that is not yet taken.
func (c candidate) within(merged *Manifest, taken map[string]bool) Run {
	run, own := c.Run, &c.source.Manifest
	if len(merged.Engines) > 1 && len(own.Engines) <= 1 {
		run.ID += "_" + strings.ReplaceAll(run.Engine, "/", "-")
	}
	for taken[strings.ToLower(run.ID)] {
		run.ID += fmt.Sprint("_", run.Position)
	}
	taken[strings.ToLower(run.ID)] = true
	// A swept file may go by another name in each folder, and is still one point.
	run.Sweep = slices.Clone(run.Sweep)
	for k := range min(len(run.Sweep), len(own.SweepValues), len(merged.SweepValues)) {
		if i := slices.Index(own.SweepValues[k], run.Sweep[k]); i >= 0 && i < len(merged.SweepValues[k]) {
			run.Sweep[k] = merged.SweepValues[k][i]
		}
	}
	return run
}

// copyRun takes only the run's logs, and none of the user's files beside them.
func (f *Folder) copyRun(from candidate, record Run) error {
	source := from.source.runDir(from.ID)
	return atomically(f.runDir(record.ID), func(dir string) error {
		if err := os.Mkdir(dir, 0o777); err != nil {
			return err
		}
		for _, log := range from.logPaths() {
			if err := copyFile(filepath.Join(source, log), filepath.Join(dir, log)); err != nil {
				return err
			}
		}
		return writeNew(filepath.Join(dir, runFile), asJSON(record))
	})
}

// logPaths lists the run's logs, from its folder.
func (run Run) logPaths() (paths []string) {
	if run.Lost != "" {
		return nil
	}
	if run.Storage != Separate {
		paths = append(paths, run.Storage.sharedFile(nodesDir))
		if run.Profile != nil {
			paths = append(paths, run.Storage.sharedFile(profileDir))
		}
		return paths
	}
	for _, router := range run.Routers {
		paths = append(paths, logPath(nodesDir, router))
		if run.Profile != nil {
			paths = append(paths, logPath(profileDir, router))
		}
	}
	return paths
}

func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return writeNew(to, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}

func mergeManifests(sources []*Folder) Manifest {
	m := sources[0].Manifest
	m.Merged, m.Shard, m.Command = true, nil, withoutShard(m.Command)
	m.Notes, m.Labs, m.Engines = nil, nil, nil
	var builds []Build
	var described []string
	planned := map[string]int{}
	for _, source := range sources {
		s := &source.Manifest
		m.Notes, m.Engines = union(m.Notes, s.Notes), union(m.Engines, s.Engines)
		for _, lab := range s.Labs {
			m.addLab(lab)
		}
		for _, in := range s.Inputs {
			if in.RequestsSHA256 != "" && !m.has(in) {
				m.AddNote(fmt.Sprintf("Some runs read another copy of %s, with the same requests and the SHA-256 %s.", in.Name, in.SHA256))
			}
		}
		for _, name := range s.uncheckedTraces(sources) {
			m.AddNote(fmt.Sprintf("%s does not record which requests it took from %s. Older builds read some traces differently "+
				"(virtual hosts, dates, where requests start), so these runs may be of two experiments. Run all with one build to be sure.",
				source.Dir, name))
		}
		m.Replay = m.Replay || s.Replay
		m.Clock = cmp.Or(s.routersClock(), m.Clock)
		if s.Started.Before(m.Started) {
			m.Started = s.Started
		}
		if !slices.Contains(builds, s.Build) {
			builds, described = append(builds, s.Build), append(described, fmt.Sprintf("%s in %s", s.Build, source.Dir))
		}
		for _, engine := range s.Engines {
			whole := cmp.Or(s.Shard, &Shard{Total: s.Planned(engine)})
			planned[engine] = max(planned[engine], whole.Total)
		}
	}
	slices.Sort(m.Engines)
	m.setPlanned(planned)
	if len(builds) > 1 {
		m.AddNote("The runs come from different builds of ndnlab: " + strings.Join(described, "; ") + ".")
	}
	return m
}

// uncheckedTraces names the traces whose requests another folder records, and this one does not.
func (m *Manifest) uncheckedTraces(others []*Folder) []string {
	var names []string
	for _, in := range m.Inputs {
		records := func(theirs Input) bool { return theirs.SHA256 == in.SHA256 && theirs.RequestsSHA256 != "" }
		if in.RequestsSHA256 == "" && slices.ContainsFunc(others, func(f *Folder) bool { return slices.ContainsFunc(f.Manifest.Inputs, records) }) {
			names = append(names, in.Name)
		}
	}
	return names
}

func (m *Manifest) setPlanned(byEngine map[string]int) {
	if len(byEngine) == 0 { // an old folder without runs names no engine
		return
	}
	m.PlannedRuns, m.PlannedOn = 0, nil
	for _, runs := range byEngine {
		m.PlannedRuns += runs
		if runs != byEngine[m.Engines[0]] {
			m.PlannedOn = byEngine
		}
	}
}

func union[T comparable](list, more []T) []T {
	for _, item := range more {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// withoutShard turns a shard's command into that of the whole experiment.
func withoutShard(command []string) (whole []string) {
	for i := 0; i < len(command); i++ {
		if name, _, hasValue := strings.Cut(command[i], "="); name != "--shard" && name != "-shard" {
			whole = append(whole, command[i])
		} else if !hasValue {
			i++
		}
	}
	return whole
}
