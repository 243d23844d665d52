package results

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// usersFiles lie in and around the run lce_seed1, some under names close to ndnlab's.
var usersFiles = []string{
	"notes.txt", ".partial-notes.txt", ".partial-download/part1",
	"runs/notes.txt", "runs/.partial-notes.txt", "runs/my-analysis/plot.py", "runs/my-analysis/run.json",
	"runs/plots_seed1/plot.py", "runs/plots_seed1/run.json", "runs/.partial-gone_seed1/notes.txt",
	"runs/lce_seed1/notes.txt", "runs/lce_seed1/nodes/mine.txt", "runs/lce_seed1/nodes/mine.jsonl", "runs/lce_seed1/profile/r1.jsonl",
	"runs/.partial-.lcd_seed1/nodes/mine.jsonl", // where an earlier release was killed
}

func put(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(text), 0o666))
}

// contents has the text of each file under dir, and the target of each link.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	found := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if entry.Type() == fs.ModeSymlink {
			found[name], err = os.Readlink(filepath.Join(dir, name))
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		found[name] = string(data)
		return err
	}))
	return found
}

// usedFolder has two runs, a table, and files of the user's, whose contents it returns.
func usedFolder(t *testing.T) (f *Folder, users map[string]string) {
	t.Helper()
	f, err := Create(t.TempDir(), false, Manifest{})
	must(t, err)
	must(t, addRun(f, "lce_seed1", 0, "r1", "r2"))
	must(t, addRun(f, "lcd_seed1", 1, "r1", "r2"))
	put(t, filepath.Join(f.Dir, RunsTable), "run\n")
	ours := contents(t, f.Dir)

	for _, name := range []string{"backup", "old_lce_seed1"} {
		must(t, os.CopyFS(f.runDir(name), os.DirFS(f.runDir("lce_seed1"))))
	}
	must(t, os.CopyFS(f.runDir("logs/nodes"), os.DirFS(f.runDir("lce_seed1/nodes"))))
	put(t, f.runDir("lce_seed1/nodes/r1-copy.jsonl"), ours["runs/lce_seed1/nodes/r1.jsonl"])
	must(t, os.Symlink("lce_seed1", f.runDir("best_seed1")))
	must(t, os.Symlink("r1.jsonl", f.runDir("lce_seed1/nodes/edge.jsonl")))
	for _, name := range usersFiles {
		put(t, filepath.Join(f.Dir, name), `{"run": "my-analysis"}`)
	}
	users = contents(t, f.Dir)
	maps.DeleteFunc(users, func(name, _ string) bool { return ours[name] != "" })
	return f, users
}

func wantFiles(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	found := contents(t, dir)
	for name, text := range want {
		if found[name] != text {
			t.Errorf("%s holds %q, want %q", name, found[name], text)
		}
	}
}

// wholeRuns returns the folder's runs, and fails if one is damaged.
func wholeRuns(t *testing.T, f *Folder) (ids []string) {
	t.Helper()
	runs, err := f.Runs()
	must(t, err)
	for _, run := range runs {
		_, err := f.Logs(run)
		must(t, err)
		ids = append(ids, run.ID)
	}
	return ids
}

func wantRuns(t *testing.T, f *Folder, want ...string) {
	t.Helper()
	if got := wholeRuns(t, f); !slices.Equal(got, want) {
		t.Errorf("the runs are %q, want %q", got, want)
	}
}

// wantOnlyUsersFiles replaces the results in dir with none.
func wantOnlyUsersFiles(t *testing.T, dir string, users map[string]string) {
	t.Helper()
	f, err := Create(dir, true, Manifest{})
	must(t, err)
	wantRuns(t, f)
	wantFiles(t, dir, users)
	for name := range contents(t, dir) {
		if users[name] == "" && name != manifestFile {
			t.Errorf("%s is left", name)
		}
	}
}

func TestReplacingRemovesAllResultsAndNothingElse(t *testing.T) {
	f, users := usedFolder(t)
	wantRuns(t, f, "lce_seed1", "lcd_seed1")
	wantOnlyUsersFiles(t, f.Dir, users)
	if isFolder(f.runDir("lcd_seed1")) {
		t.Error("an empty folder is left of a run")
	}
}

func TestDamagedRunIsFoundAndStoredAgain(t *testing.T) {
	for name, damage := range map[string]func(run string) error{
		"no record":    func(run string) error { return os.Remove(filepath.Join(run, runFile)) },
		"torn record":  func(run string) error { return os.Truncate(filepath.Join(run, runFile), 9) },
		"no log":       func(run string) error { return os.Remove(filepath.Join(run, "nodes/r2.jsonl")) },
		"an empty log": func(run string) error { return os.Truncate(filepath.Join(run, "nodes/r2.jsonl"), 0) },
	} {
		t.Run(name, func(t *testing.T) {
			f, users := usedFolder(t)
			must(t, damage(f.runDir("lce_seed1")))
			ids, err := f.RunIDs()
			must(t, err)
			if !slices.Contains(ids, "lce_seed1") {
				t.Errorf("the damaged run is not among %q", ids)
			}
			must(t, f.RemoveRun("lce_seed1"))
			wantRuns(t, f, "lcd_seed1")
			must(t, addRun(f, "lce_seed1", 0, "r1", "r2"))
			wantRuns(t, f, "lce_seed1", "lcd_seed1")
			wantOnlyUsersFiles(t, f.Dir, users)
		})
	}
}

func TestRunIDsAreToldFromOtherNames(t *testing.T) {
	plain := &Folder{}
	merged := &Folder{Manifest: Manifest{Merged: true, Engines: []string{"docker", "sim"}}}
	for name, want := range map[string][2]bool{
		"lce_size-5_seed12":          {true, true},
		"lce_seed1_0123456789abcdef": {true, true},
		"lce_seed1_docker":           {false, true},
		"lce_seed1_sim_3":            {false, true},
		"lce_seed1_copy":             {false, false},
		"lce_seed1.kept":             {false, false},
	} {
		if got := [2]bool{plain.couldBeRunID(name), merged.couldBeRunID(name)}; got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

// killAtEachStep returns a copy of dir as a kill would leave it before each of work's
// renames and removals.
func killAtEachStep(t *testing.T, dir string, work func()) (copies []string) {
	root := t.TempDir()
	snapshot := func() {
		copied := filepath.Join(root, fmt.Sprint(len(copies)))
		must(t, os.CopyFS(copied, os.DirFS(dir)))
		copies = append(copies, copied)
	}
	rename = func(from, to string) error { snapshot(); return os.Rename(from, to) }
	remove = func(path string) error { snapshot(); return os.Remove(path) }
	defer func() { rename, remove = os.Rename, os.Remove }()
	work()
	return copies
}

func TestKillLosesNoFileAndTearsNoRun(t *testing.T) {
	f, users := usedFolder(t)
	killed := killAtEachStep(t, f.Dir, func() {
		must(t, addRun(f, "lce_seed1", 0, "r2", "r3"))
		_, err := Create(f.Dir, true, Manifest{})
		must(t, err)
	})
	if len(killed) < 20 {
		t.Fatalf("only %d steps were seen", len(killed))
	}
	for _, dir := range killed {
		f, err := Open(dir)
		must(t, err)
		before := wholeRuns(t, f)
		must(t, f.Reopen())
		wantRuns(t, f, before...)
		wantOnlyUsersFiles(t, dir, users)
	}
}

func TestWhatHasANeededNameIsKeptUnderAnother(t *testing.T) {
	other, _ := usedFolder(t)
	untouched := contents(t, other.Dir)
	link := func(target string) func(string) error {
		return func(path string) error { return os.Symlink(filepath.Join(other.Dir, target), path) }
	}
	copyOfRun := func(path string) error { return os.CopyFS(path, os.DirFS(other.runDir("lcd_seed1"))) }
	file := func(path string) error { return os.WriteFile(path, []byte("mine"), 0o666) }
	for _, c := range []struct {
		name string
		make func(path string) error
	}{
		{"runs", link("runs")},
		{"runs/lce_seed1", link("runs/lce_seed1")},
		{"runs/lce_seed1", copyOfRun},
		{"runs/lce_seed1", file},
		{"runs/lce_seed1/nodes", link("runs/lce_seed1/nodes")},
		{"runs/lce_seed1/nodes/r1.jsonl", file},
		{Summary, link("notes.txt")},
		{Page, copyOfRun},
	} {
		f, err := Create(t.TempDir(), false, Manifest{})
		must(t, err)
		path := filepath.Join(f.Dir, c.name)
		must(t, os.RemoveAll(path))
		put(t, path+keptSuffix, "kept before")
		must(t, c.make(path))
		want := map[string]string{c.name + keptSuffix: "kept before"}
		for name, text := range contents(t, f.Dir) {
			if name == c.name || strings.HasPrefix(name, c.name+"/") {
				want[c.name+".kept-2"+strings.TrimPrefix(name, c.name)] = text
			}
		}

		f, err = Create(f.Dir, true, Manifest{})
		must(t, err)
		must(t, addRun(f, "lce_seed1", 0, "r1", "r2"))
		wantRuns(t, f, "lce_seed1")
		wantFiles(t, f.Dir, want)
	}
	wantFiles(t, other.Dir, untouched)
}
