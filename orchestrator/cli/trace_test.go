package cli

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"ndnlab/scripts/testenv"
)

func traceOutput(t *testing.T, args ...string) []byte {
	t.Helper()
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), "ndnlab", args...)
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, &stderr)
	}
	return out
}

func TestTraceInfoMatchesTheSamples(t *testing.T) {
	dir := testenv.Shared(t, "data", "traces")
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(table)), "\n")
	for _, row := range rows[1:] {
		cell := func(name string) string {
			return strings.Split(row, "\t")[slices.Index(strings.Split(rows[0], "\t"), name)]
		}
		var info traceInfo
		if err := json.Unmarshal(traceOutput(t, "trace", "info", filepath.Join(dir, cell("file")), "--json"), &info); err != nil {
			t.Fatal(err)
		}
		got := map[string]string{
			"lines": fmt.Sprint(info.Lines), "items": fmt.Sprint(info.Requests), "distinct": fmt.Sprint(info.Distinct), "min": "-", "max": "-",
			"top_item": info.TopItem, "top_count": fmt.Sprint(info.TopCount), "sha256": info.SHA256,
		}
		if info.Min != nil {
			got["min"], got["max"] = fmt.Sprint(*info.Min), fmt.Sprint(*info.Max)
		}
		if info.Malformed > 0 || cell("format") == "clf" { // elsewhere, skipped lines are headers or blank
			got["skipped_lines"] = fmt.Sprint(info.Malformed)
		}
		for name, value := range got {
			if value != cell(name) {
				t.Errorf("%s: %s is %s, want %s", cell("file"), name, value, cell(name))
			}
		}
	}
}

func TestTraceInfoSaysWhatItRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.dat")
	if err := os.WriteFile(path, []byte("time:site:key:rating\n2:r1:a:5\n1:r2:a:4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{"trace", "info", path, "--delimiter", ":", "--router-column", "site"}
	text := strings.Join(strings.Fields(string(traceOutput(t, args...))), " ")
	for _, want := range []string{`router "site"`, `ignored "rating"`, "routers 2", "replayed in order of time"} {
		if !strings.Contains(text, want) {
			t.Errorf("%s lacks %s", text, want)
		}
	}
	var info traceInfo
	if err := json.Unmarshal(traceOutput(t, append(args, "--order", "file", "--json")...), &info); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(info.Ignored, []string{`"rating"`}) || info.OutOfOrder != 1 || info.Notes != nil {
		t.Errorf("%+v", info.Summary)
	}
}

func TestCompareRunsOnEveryTraceFormat(t *testing.T) {
	var records []byte
	for i := range uint32(400) {
		records = binary.LittleEndian.AppendUint32(records, i/10)
		records = binary.LittleEndian.AppendUint64(records, 1<<40+uint64(i%30))
		records = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(records, 512), math.MaxUint64)
	}
	oracle := filepath.Join(t.TempDir(), "t.zst")
	if err := os.WriteFile(oracle, zstd.EncodeTo(nil, records), 0o600); err != nil {
		t.Fatal(err)
	}
	other := testenv.Shared(t, "data", "traces", "other") + "/"
	for path, arrivals := range map[string]string{
		other + "mushroom-commas.txt": "poisson", other + "kosarak-prefix-7798-lines.spmf.txt": "poisson", other + "cloudPhysicsIO.txt.gz": "poisson",
		other + "cloudPhysicsIO.csv.gz": "trace", other + "calgary-http-prefix-9000-lines.log": "trace", oracle: "trace",
	} {
		out := filepath.Join(t.TempDir(), "out")
		traceOutput(t, "compare", "--topology", "line:3", "--schemes", "lce,lcd", "--engine", "sim", "--requests", "300", "--trace", path, "--arrivals", arrivals, "--out", out)
		runs, _ := os.ReadFile(filepath.Join(out, "runs.csv"))
		if strings.Count(string(runs), ",true,300,") != 2 {
			t.Errorf("%s gave\n%s", path, runs)
		}
		manifest, _ := os.ReadFile(filepath.Join(out, "manifest.json"))
		if strings.Contains(string(manifest), "malformed lines left out: 10 of 9000") != strings.HasSuffix(path, ".log") {
			t.Errorf("%s: the manifest misreports malformed lines:\n%s", path, manifest)
		}
	}
}
