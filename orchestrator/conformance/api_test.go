package conformance_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"ndnlab/scripts/testenv"
)

// What can be imported is a promise, so no package may become importable unnoticed.
func TestTheManualAccountsForEveryImportablePackage(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "extending.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(page), "## The supported API")
	list := exec.Command("go", "list", "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	list.Dir = testenv.Root()
	packages, err := list.Output()
	if err != nil || len(packages) == 0 {
		t.Fatal("no packages: ", err)
	}
	for path := range strings.FieldsSeq(string(packages)) {
		if name := strings.TrimPrefix(path, "ndnlab/"); !strings.Contains(path, "/internal/") && !strings.Contains(section, "`"+name+"`") {
			t.Errorf("%s can be imported: move it under an internal folder, or list it in docs/extending.md", path)
		}
	}
}
