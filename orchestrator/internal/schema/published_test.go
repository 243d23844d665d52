package schema_test

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"testing"

	_ "ndnlab/orchestrator/cli" // registers all that the binary has
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/scripts/testenv"
)

var update = flag.Bool("update", false, "rewrite docs/scenario.schema.json")

// This is not among the tests of scenario, which register schemes of their own.
func TestPublishedSchemaIsCurrent(t *testing.T) {
	var want bytes.Buffer
	if err := scenario.WriteSchema(&want); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(testenv.Root(), "docs", "scenario.schema.json")
	if *update {
		if err := os.WriteFile(path, want.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if stored, err := os.ReadFile(path); err != nil || !bytes.Equal(stored, want.Bytes()) {
		t.Errorf("%s is stale (%v); run make schema", path, err)
	}
}
