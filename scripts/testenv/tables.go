package testenv

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// table is a CSV file of a released result folder.
type table struct {
	file  string
	keys  int  // how many leading columns name a row
	grows bool // a new counter or model adds rows
}

var tables = []table{
	{file: "runs.csv", keys: 1},
	{file: "nodes.csv", keys: 2},
	{file: "hops.csv", keys: 2},
	{file: "links.csv", keys: 3},
	{file: "sizing.csv", keys: 2},
	{file: "counters.csv", keys: 2, grows: true},
	{file: "models.csv", keys: 3, grows: true},
}

// KeepsTables checks that the result folder present has each table of the folder released,
// with every column in its place and every row in its order, with its values.
func KeepsTables(tb testing.TB, released, present string) {
	tb.Helper()
	files, _ := filepath.Glob(filepath.Join(released, "*.csv"))
	if len(files) == 0 {
		tb.Fatalf("%s has no tables", released)
	}
	for _, path := range files {
		file := filepath.Base(path)
		at := slices.IndexFunc(tables, func(t table) bool { return t.file == file })
		if at < 0 {
			tb.Fatalf("add %s to testenv's tables", file)
		}
		tables[at].compare(tb, readTable(tb, path), readTable(tb, filepath.Join(present, file)))
	}
}

func (t table) compare(tb testing.TB, released, present [][]string) {
	tb.Helper()
	header := released[0]
	for i, column := range header {
		if i >= len(present[0]) || present[0][i] != column {
			tb.Errorf("%s: column %d is no longer %s; the columns are %v", t.file, i+1, column, present[0])
			return
		}
	}
	was, now := t.rowNames(released), t.rowNames(present)
	for _, name := range now {
		if !t.grows && !slices.Contains(was, name) {
			Differs(tb, t.file+"/"+name, "the row is new")
		}
	}
	previous := 0
	for row, name := range was {
		at := slices.Index(now, name)
		if at < 0 {
			Differs(tb, t.file+"/"+name, "the row is gone")
			continue
		}
		if at < previous {
			tb.Errorf("%s: the row %s has moved up", t.file, name)
		}
		previous = at
		for i, want := range released[row] {
			if got := present[at][i]; got != want {
				Differs(tb, t.file+"/"+name+"/"+header[i], fmt.Sprintf("is %q, was %q", got, want))
			}
		}
	}
}

func (t table) rowNames(rows [][]string) []string {
	var names []string
	for _, row := range rows {
		names = append(names, strings.Join(row[:t.keys], ","))
	}
	return names
}

func readTable(tb testing.TB, path string) [][]string {
	tb.Helper()
	file, err := os.Open(path)
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) == 0 {
		tb.Fatalf("%s is no table: %v", path, err)
	}
	return rows
}
