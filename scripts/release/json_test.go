//go:build release

package release

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ndnlab/scripts/testenv"
)

func (p pair) keepsJSON(t *testing.T) {
	// A verdict may be withheld or made stricter, and its keys go with it. These are beyond doubt.
	const run = "run clear-cut.yaml --engine sim"
	const compare = "compare --topology line:3 --schemes lce,lcd --cache 20 --warmup 6000 --requests 6000 --seeds 6 --engine sim" +
		" --set consumers=[r3] --set workload.zipf.alpha=0.9 --set workload.zipf.contents=300"
	stored := p.released.write(t, run)
	for _, c := range []struct {
		name, line string
		paths      []string
		keysOnly   bool
	}{
		{name: "run", line: run + " --force --out", paths: []string{t.TempDir()}},
		{name: "compare", line: compare + " --force --out", paths: []string{t.TempDir()}},
		{name: "report", line: "report --against lcd --force --out", paths: []string{t.TempDir(), stored, "--baseline", stored}},
		{name: "dry-run", line: "run sweep.yaml --engine sim --dry-run", keysOnly: true},
		{name: "list", line: "list", keysOnly: true},
		{name: "topo-yaml", line: "topo info network.yaml --routers"},
		{name: "topo-graphml", line: "topo info network.graphml --routers"},
		{name: "trace", line: "trace info requests.csv"},
		{name: "model", line: "model sweep.yaml"},
		{name: "model-che", line: "model che"},
		{name: "model-nacid", line: "model nacid --routers 4"},
		{name: "model-ccndns", line: "model ccndns --routers 4"},
		{name: "model-bound", line: "model bound --routers 4"},
	} {
		t.Run(c.name, func(t *testing.T) {
			args := slices.Concat(c.paths, []string{"--json"})
			was := testenv.ParseJSON(t, p.released.run(t, c.line, args...))
			now := testenv.ParseJSON(t, p.present.run(t, c.line, args...))
			keepsKeys(t, "stdout", was, now)
			if !c.keysOnly {
				keepsNumbers(t, was, now)
			}
		})
	}
}

// mayChange matches what is no promise: the single notes, and the evidence for a warning of drift.
var mayChange = regexp.MustCompile(`notes\[|\.drift\b`)

// keepsKeys checks that each value of the release is still there and of its kind. A null may have become anything.
func keepsKeys(t *testing.T, file string, was, now testenv.Document) {
	t.Helper()
	var gone []string
	for _, path := range was.Paths() {
		if mayChange.MatchString(path) || isWithin(path, gone) {
			continue
		}
		kind := was[path].Kind
		got, found := now[path]
		if found && (kind == "null" || got.Kind == kind) {
			continue
		}
		gone = append(gone, path)
		switch {
		case found:
			t.Errorf("%s: %s is of the kind %s, was %s", file, path, got.Kind, kind)
		case strings.HasSuffix(path, "]"): // which elements a list has can be a result
			testenv.Differs(t, file+"/"+path, "the element is gone")
		default:
			t.Errorf("%s: the key %s is gone", file, path)
		}
	}
}

func isWithin(path string, parents []string) bool {
	for _, parent := range parents {
		if strings.HasPrefix(path, parent+".") || strings.HasPrefix(path, parent+"[") {
			return true
		}
	}
	return false
}

func keepsNumbers(t *testing.T, was, now testenv.Document) {
	t.Helper()
	for _, path := range was.Paths() {
		want, got := was[path], now[path]
		if want.Kind == "number" && got.Kind == "number" && got != want && !mayChange.MatchString(path) {
			testenv.Differs(t, "stdout/"+path, fmt.Sprintf("is %s, was %s", got.Text, want.Text))
		}
	}
}
