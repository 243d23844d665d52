package results

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ndnlab/router-image/nodelog"
)

// Open reads a result folder's manifest.
func Open(dir string) (*Folder, error) {
	path := filepath.Join(dir, manifestFile)
	manifest, err := readJSON[Manifest](path)
	switch {
	case err != nil:
		return nil, err
	case manifest.Format != formatName:
		return nil, fmt.Errorf("%s is not an ndnlab manifest", path)
	case manifest.Version > Version:
		return nil, fmt.Errorf("%s has format version %d; use a newer ndnlab", path, manifest.Version)
	}
	return &Folder{Dir: dir, Manifest: manifest}, nil
}

// Runs returns the records of the finished runs, in the experiment's order.
func (f *Folder) Runs() ([]Run, error) {
	entries, err := os.ReadDir(filepath.Join(f.Dir, runsDir))
	if err != nil {
		return nil, err
	}
	var runs []Run
	for _, entry := range entries {
		if !entry.IsDir() || strings.HasPrefix(entry.Name(), partialPrefix) {
			continue
		}
		path := filepath.Join(f.Dir, runsDir, entry.Name(), runFile)
		run, err := readJSON[Run](path)
		if err != nil {
			return nil, err
		}
		if run.ID != entry.Name() || len(run.Sweep) != len(f.Manifest.SweepKeys) {
			return nil, fmt.Errorf("%s does not belong in this folder", path)
		}
		if run.Profile != nil && len(run.Profile.Routers) != len(run.Routers) {
			return nil, fmt.Errorf("%s has a profile of %d routers, but the run has %d", path, len(run.Profile.Routers), len(run.Routers))
		}
		runs = append(runs, run)
	}
	slices.SortFunc(runs, func(a, b Run) int { return cmp.Compare(a.Position, b.Position) })
	return runs, nil
}

// Logs reads a run's logs, in the order of its routers.
func (f *Folder) Logs(run Run) ([]*nodelog.Log, error) { return f.logs(run, nodesDir) }

// ProfileLogs reads the logs of a run's profiling run.
func (f *Folder) ProfileLogs(run Run) ([]*nodelog.Log, error) { return f.logs(run, profileDir) }

func (f *Folder) logs(run Run, dir string) ([]*nodelog.Log, error) {
	logs := make([]*nodelog.Log, len(run.Routers))
	for i, router := range run.Routers {
		path := logPath(filepath.Join(f.Dir, runsDir, run.ID, dir), router)
		log, err := readLog(path)
		if err != nil {
			return nil, err
		}
		if log.Start.Node != router || log.Start.Index != i {
			return nil, fmt.Errorf("%s is the log of router %q (number %d)", path, log.Start.Node, log.Start.Index)
		}
		logs[i] = log
	}
	return logs, nil
}

func readLog(path string) (*nodelog.Log, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	log, err := nodelog.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return log, nil
}

func readJSON[T Manifest | Run](path string) (record T, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return record, err
	}
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\uFEFF")), &record); err != nil {
		return record, fmt.Errorf("%s: %w", path, err)
	}
	return record, nil
}
