package results

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"ndnlab/router-image/nodelog"
)

// Folder is a result folder.
type Folder struct {
	Dir      string
	Manifest Manifest
}

// Why CheckTarget refuses a folder.
var (
	ErrHasResults = errors.New("already holds results")
	ErrForeign    = errors.New("is not empty and is not an ndnlab result folder")
)

// CheckTarget reports why Create would fail. It changes nothing.
func CheckTarget(dir string, replace bool) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot be used as a folder (%w)", errors.Unwrap(err))
	}
	if len(entries) > 0 {
		if _, err := Open(dir); err != nil {
			return ErrForeign
		}
		if !replace {
			return ErrHasResults
		}
	}
	return checkWritable(dir)
}

// checkWritable tries a file in dir, or in the nearest folder above it that exists.
func checkWritable(dir string) error {
	probe, err := os.CreateTemp(dir, partialPrefix)
	if parent := filepath.Dir(dir); errors.Is(err, fs.ErrNotExist) && parent != dir {
		if _, err := os.Lstat(dir); err != nil {
			return checkWritable(parent)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot be written (%w)", errors.Unwrap(err))
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// Create makes a result folder. With replace, it first removes earlier results from
// dir; files that ndnlab did not write stay.
func Create(dir string, replace bool, manifest Manifest) (*Folder, error) {
	if err := CheckTarget(dir, replace); err != nil {
		return nil, fmt.Errorf("%s %w", dir, err)
	}
	if replace {
		for _, name := range []string{RunsTable, NodesTable, HopsTable, LinksTable, CountersTable, SizingTable, Summary, runsDir} {
			if err := os.RemoveAll(filepath.Join(dir, name)); err != nil {
				return nil, err
			}
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	// Of two commands that found the folder free at once, only one gets past this.
	if err := os.Mkdir(filepath.Join(dir, runsDir), 0o777); err != nil {
		return nil, err
	}
	manifest.Format, manifest.Version = formatName, Version
	f := &Folder{Dir: dir, Manifest: manifest}
	return f, f.WriteFile(manifestFile, asJSON(manifest))
}

// AddLab records a lab in the manifest, unless one just like it is there.
func (f *Folder) AddLab(lab Lab) error {
	if slices.Contains(f.Manifest.Labs, lab) {
		return nil
	}
	f.Manifest.Labs = append(f.Manifest.Labs, lab)
	return f.WriteFile(manifestFile, asJSON(f.Manifest))
}

// AddRun stores a run with a log for each of its routers: all of it or nothing.
func (f *Folder) AddRun(run Run, logs []*nodelog.Log) error { return f.AddProfiledRun(run, logs, nil) }

// AddProfiledRun is AddRun with the logs of the profiling run, if run.Profile is set.
func (f *Folder) AddProfiledRun(run Run, logs, profileLogs []*nodelog.Log) error {
	return atomically(filepath.Join(f.Dir, runsDir, run.ID), func(dir string) error {
		if run.Lost != "" {
			if err := os.Mkdir(dir, 0o777); err != nil {
				return err
			}
		} else if err := writeLogs(filepath.Join(dir, nodesDir), run.Routers, logs); err != nil {
			return err
		}
		if run.Profile != nil {
			if err := writeLogs(filepath.Join(dir, profileDir), run.Routers, profileLogs); err != nil {
				return err
			}
		}
		return writeNew(filepath.Join(dir, runFile), asJSON(run))
	})
}

func writeLogs(dir string, routers []string, logs []*nodelog.Log) error {
	if len(logs) != len(routers) {
		return fmt.Errorf("got %d logs from %d routers", len(logs), len(routers))
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for i, router := range routers {
		if err := writeNew(logPath(dir, router), logs[i].Write); err != nil {
			return err
		}
	}
	return nil
}

// WriteFile replaces a file of the folder: all of it or nothing.
func (f *Folder) WriteFile(name string, write func(io.Writer) error) error {
	return atomically(filepath.Join(f.Dir, name), func(path string) error { return writeNew(path, write) })
}

func logPath(dir, router string) string {
	return filepath.Join(dir, router+logSuffix)
}

// atomically has build make a file or folder under another name, then moves it to path.
func atomically(path string, build func(partial string) error) error {
	partial := filepath.Join(filepath.Dir(path), partialPrefix+filepath.Base(path))
	if err := os.RemoveAll(partial); err != nil { // left by a process that was killed
		return err
	}
	err := build(partial)
	if err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		return errors.Join(err, os.RemoveAll(partial))
	}
	return nil
}

// writeNew refuses to overwrite, so that names which a file system takes for the same
// (r1 and R1 on macOS) cannot lose a log.
func writeNew(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	if err = write(buffer); err == nil {
		err = buffer.Flush()
	}
	return errors.Join(err, file.Close())
}

func asJSON[T Manifest | Run](record T) func(io.Writer) error {
	return func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(record)
	}
}
