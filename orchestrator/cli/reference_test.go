package cli

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"ndnlab/scripts/testenv"
)

// icarusCases names the scheme and policy for rows of icarus-exact.tsv.
var icarusCases = []struct{ strategy, icarusPolicy, scheme, policy string }{
	{"LCE", "LRU", "lce", "lru"},
	{"LCD", "LRU", "lcd", "lru"},
}

func TestExactlyAsIcarusOnSim(t *testing.T) {
	reference := map[[2]string]row{}
	for _, r := range readTable(t, testenv.Shared(t, "reference", "icarus-exact.tsv"), '\t') {
		reference[[2]string{r["strategy"], r["policy"]}] = r
	}
	for _, c := range icarusCases {
		t.Run(c.scheme+"-"+c.policy, func(t *testing.T) {
			want, out := reference[[2]string{c.strategy, c.icarusPolicy}], t.TempDir()
			succeed(t, exec.Command("ndnlab", "compare", "--engine", "sim", "--out", out, "--seeds", "1",
				"--topology", "line:5", "--trace", testenv.Shared(t, "reference", "icarus-requests.txt"),
				"--schemes", c.scheme, "--cache", want["cache"], "--set", "cache.policy="+c.policy,
				"--set", "consumers=[r1]", "--set", "producers=[r5]", "--set", "workload.arrivals=serial"))

			run := readTable(t, filepath.Join(out, "runs.csv"), ',')[0]
			got := row{
				"requests":   run["requests"],
				"producer":   run["origin_hits"],
				"total_hops": fmt.Sprint(math.Round(run.number(t, "mean_hops") * run.number(t, "requests"))),
			}
			for _, node := range readTable(t, filepath.Join(out, "nodes.csv"), ',') {
				got["hits_"+node["node"]] = node["hits"]
			}
			for _, column := range []string{"requests", "producer", "total_hops", "hits_r1", "hits_r2", "hits_r3", "hits_r4", "hits_r5"} {
				if got.number(t, column) != want.number(t, column) {
					t.Errorf("%s = %s, Icarus has %s", column, got[column], want[column])
				}
			}
		})
	}
}

func succeed(t *testing.T, command *exec.Cmd) {
	t.Helper()
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", command, err, output)
	}
}

// row holds a table's cells by the names of their columns.
type row map[string]string

func (r row) number(t *testing.T, column string) float64 {
	t.Helper()
	n, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		t.Fatalf("%s: %v", column, err)
	}
	return n
}

func readTable(t *testing.T, path string, separator rune) []row {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = separator
	records, err := reader.ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%s has %d lines: %v", path, len(records), err)
	}
	rows := make([]row, len(records)-1)
	for i := range rows {
		rows[i] = row{}
		for j, column := range records[0] {
			rows[i][column] = records[i+1][j]
		}
	}
	return rows
}
