package results

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"ndnlab/router-image/nodelog"
)

// This file tells what ndnlab wrote from what the user put beside it. Nothing else may be
// deleted. ndnlab writes no symbolic links, so they are the user's and are not followed.

// reportFiles are what a report writes at the top of a folder.
var reportFiles = []string{
	RunsTable, NodesTable, HopsTable, LinksTable, CountersTable, GroupsTable, SizingTable, TuningTable, ModelsTable,
	Summary, Page, LaTeXTable, JUnit,
}

// logDirs are the folders of a run that hold logs.
var logDirs = []string{nodesDir, profileDir}

// placeholders are what version control, file managers and file systems leave in a folder
// that its user sees as empty. They are in lower case.
var placeholders = []string{
	".gitkeep", ".keep", ".hgkeep", ".placeholder", ".gitignore", ".gitattributes",
	".ds_store", ".directory", "thumbs.db", "desktop.ini", "lost+found",
}

// isContent is false for the entries that leave a folder empty.
func isContent(entry fs.DirEntry) bool {
	name := strings.ToLower(entry.Name())
	isAppleDouble := strings.HasPrefix(name, "._")
	return !isAppleDouble && !strings.HasPrefix(name, partialPrefix) && !slices.Contains(placeholders, name)
}

// A planned run's ID ends in its seed, or in a hash where that would not do.
const idEnding = `_(seed\d+|[0-9a-f]{16})`

var plannedID = regexp.MustCompile(idEnding + `$`)

// couldBeRunID reports whether ndnlab might give a run of this folder that name.
func (f *Folder) couldBeRunID(name string) bool {
	if strings.HasPrefix(name, ".") {
		return false
	}
	if !f.Manifest.Merged {
		return plannedID.MatchString(name)
	}
	// A merge may append the engine, and then the position.
	var engines []string
	for _, engine := range f.Manifest.Engines {
		engines = append(engines, regexp.QuoteMeta(strings.ReplaceAll(engine, "/", "-")))
	}
	matched, err := regexp.MatchString(idEnding+`(_(`+strings.Join(engines, "|")+`))?(_\d+)*$`, name)
	return err == nil && matched
}

// holding is what an entry of runs/ holds.
type holding int

const (
	noRun         holding = iota // the user's files, or nothing
	copiedRun                    // a run under another name than its ID, which is the user's doing
	recordedRun                  // a run with its record; its logs may still be damaged
	unrecordedRun                // a run whose record is missing or cannot be read
	unsettledRun                 // part of a run that was being stored or removed
)

// inspect tells what runs/id holds, and returns the record that it went by.
func (f *Folder) inspect(id string) (holding, Run) {
	dir := f.runDir(id)
	if !isFolder(dir) {
		return noRun, Run{}
	}
	if run, ok := readRecord(filepath.Join(dir, runFile)); ok {
		if run.ID != id {
			return copiedRun, run
		}
		return recordedRun, run
	}
	if run, ok := readRecord(filepath.Join(dir, unsettledFile)); ok {
		if run.ID != id {
			return copiedRun, run
		}
		return unsettledRun, run
	}
	if !f.couldBeRunID(id) {
		return noRun, Run{}
	}
	if isTornJSON(filepath.Join(dir, runFile)) || len(logsIn(dir, beginsAsLog)) > 0 {
		return unrecordedRun, Run{}
	}
	return noRun, Run{}
}

// readRecord is false unless path holds the record of some run.
func readRecord(path string) (Run, bool) {
	run, err := readJSON[Run](path)
	hasOutcome := len(run.Routers) > 0 || run.Lost != ""
	return run, err == nil && run.ID != "" && hasOutcome
}

func isTornJSON(path string) bool {
	data, err := os.ReadFile(path)
	return err == nil && !json.Valid(data)
}

// logFilter says whether the file at path, in the folder kind of a run, is router's log. For a file
// that all routers share, kind is its name and router is empty.
type logFilter func(kind, router, path string) bool

// logsIn lists the logs of the run in dir, by their paths within it.
func logsIn(dir string, isLog logFilter) (logs []string) {
	for _, name := range sharedFiles {
		if path := filepath.Join(dir, name); isFile(path) && isLog(name, "", path) {
			logs = append(logs, name)
		}
	}
	for _, kind := range logDirs {
		for _, entry := range entriesOf(filepath.Join(dir, kind)) {
			router, hasSuffix := strings.CutSuffix(entry.Name(), logSuffix)
			log := filepath.Join(kind, entry.Name())
			if hasSuffix && entry.Type().IsRegular() && isLog(kind, router, filepath.Join(dir, log)) {
				logs = append(logs, log)
			}
		}
	}
	return logs
}

// namesLog is the filter for a run that has its record.
func (run *Run) namesLog(kind, router, _ string) bool {
	if run.Storage != Separate {
		return slices.Contains(run.logPaths(), kind)
	}
	if kind == profileDir && run.Profile == nil {
		return false
	}
	return slices.Contains(run.Routers, router)
}

// beginsAsLog is the filter for a run that has none. A user's copy of a log fails it, as
// the copy's name is not that of the router in its first line.
func beginsAsLog(kind, router, path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	const longestStart = 1 << 16
	var first struct {
		Start nodelog.Start `json:"start"`
	}
	err = json.NewDecoder(skipByteOrderMark(io.LimitReader(file, longestStart))).Decode(&first)
	isShared := slices.Contains(sharedFiles, kind)
	return err == nil && first.Start.Version > 0 && (isShared || first.Start.Node == router)
}

// anyLog is the filter for a folder under a partial name, whose logs may end anywhere.
func anyLog(_, _, _ string) bool { return true }

// entriesOf lists dir. What cannot be listed is left alone, as is a link to a folder.
func entriesOf(dir string) []fs.DirEntry {
	if !isFolder(dir) {
		return nil
	}
	entries, _ := os.ReadDir(dir)
	return entries
}

func isFolder(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.IsDir()
}

func isFile(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode().IsRegular()
}

func isEmptyFile(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() == 0
}

func isFree(path string) (bool, error) {
	_, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return true, nil
	}
	return false, err
}
