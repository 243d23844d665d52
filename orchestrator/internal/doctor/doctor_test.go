package doctor

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"ndnlab/orchestrator/internal/engine"
)

func machine(changes map[string]string) proc {
	files := fstest.MapFS{}
	for _, texts := range []map[string]string{{
		"meminfo":                               "MemTotal: 9000000 kB\nMemAvailable:    8388608 kB\n",
		"self/limits":                           "Max processes  unlimited  unlimited  processes\nMax open files  4096  4096  files\n",
		"sys/kernel/pid_max":                    "32768\n",
		"sys/kernel/threads-max":                "60000\n",
		"sys/kernel/osrelease":                  "6.1.0\n",
		"sys/net/core/rmem_max":                 "16777216\n",
		"sys/net/core/wmem_max":                 "16777216\n",
		"sys/net/ipv4/neigh/default/gc_thresh3": "1024\n",
		"sys/fs/inotify/max_user_instances":     "128\n",
	}, changes} {
		for path, text := range texts {
			files[path] = &fstest.MapFile{Data: []byte(text)}
		}
	}
	return proc{files}
}

func TestEachLimitIsFoundWithItsCure(t *testing.T) {
	for _, c := range []struct{ path, text, want string }{
		{"unrelated", "", ""},
		{"meminfo", "MemAvailable: 1048576 kB", "about 32 routers"},
		{"self/limits", "Max open files 256 256 files", "ulimit -n"},
		{"self/limits", "Max open files 4096 4096 files\nMax processes 500 500 processes", "ulimit -u"},
		{"sys/kernel/pid_max", "1000", "kernel.pid_max"},
		{"sys/kernel/threads-max", "1000", "kernel.threads-max"},
		{"sys/net/core/rmem_max", "212992", "net.core.rmem_max=16777216"},
		{"sys/net/core/wmem_max", "212992", "net.core.wmem_max=16777216"},
		{"sys/kernel/osrelease", "4.19.0", "about 512 links"},
		{"sys/fs/inotify/max_user_instances", "8", "max_user_instances=1024"},
		{"meminfo", "", "cannot be read"},
	} {
		var got []string
		for _, f := range machine(map[string]string{c.path: c.text}).limits() {
			if f.Status != OK {
				got = append(got, f.Detail+f.Cure)
			}
		}
		if len(got) != min(len(c.want), 1) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("%s = %q: got %q, want %q", c.path, c.text, got, c.want)
		}
	}
}

func TestMissingDataFolder(t *testing.T) {
	dir := t.TempDir()
	if f := dataFolders(dir + string(filepath.ListSeparator)); f.Status != OK {
		t.Error(f)
	}
	if f := dataFolders(dir + string(filepath.ListSeparator) + filepath.Join(dir, "gone")); f.Status != Broken || !strings.Contains(f.Detail, "gone") {
		t.Error(f)
	}
}

type brokenEngine struct{ engine.Engine }

func (brokenEngine) Name() string                { return "steam" }
func (brokenEngine) Check(context.Context) error { return errors.New("no coal:\nfetch some") }

func TestBrokenEngineShowsItsCure(t *testing.T) {
	var text strings.Builder
	if err := (Report{[]Finding{ofEngine(t.Context(), brokenEngine{})}}).WriteText(&text); err != nil {
		t.Fatal(err)
	}
	if got := text.String(); !strings.Contains(got, "engine steam  broken") || !strings.Contains(got, "→ no coal: fetch some") {
		t.Error(got)
	}
}
