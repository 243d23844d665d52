package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// results reads result folders. It keeps the first error, so that a claim is a plain formula.
type results struct {
	root  string
	short bool // too few requests for every figure to exist
	err   error
	asked []string // the scenarios that were read, in order
}

func (r *results) fail(format string, args ...any) {
	r.err = cmp.Or(r.err, fmt.Errorf(format, args...))
}

// A row has a cell for each column's name.
type row map[string]string

// A table is some rows of one result folder.
type table struct {
	results *results
	folder  string
	rows    []row
}

// runs returns a scenario's runs.csv from the simulator.
func (r *results) runs(scenario string) table {
	r.asked = append(r.asked, scenario)
	return r.runsOn(scenario, "sim")
}

func (r *results) runsOn(scenario, engine string) table {
	t := table{results: r, folder: folderOf(r.root, scenario, engine)}
	t.rows = t.read("runs.csv")
	for _, run := range t.rows {
		if run["valid"] != "true" {
			r.fail("%s: run %s is invalid", t.folder, run["run"])
		}
	}
	return t
}

func (t table) read(file string) []row {
	f, err := os.Open(filepath.Join(t.folder, file))
	if err != nil {
		t.results.fail("%w", err)
		return nil
	}
	defer f.Close()
	records, err := csv.NewReader(f).ReadAll()
	if err != nil || len(records) == 0 {
		t.results.fail("%s is empty or damaged: %w", f.Name(), err)
		return nil
	}
	rows := make([]row, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = row{}
		for c, name := range records[0] {
			rows[i][name] = record[c]
		}
	}
	return rows
}

// join adds the runs of another folder that t lacks. Its details are still those of t's folder.
func (t table) join(other table) table {
	known := t.values("run")
	t.rows = slices.Clone(t.rows)
	for _, r := range other.rows {
		if !slices.Contains(known, r["run"]) {
			t.rows = append(t.rows, r)
		}
	}
	return t
}

// where keeps the rows whose column has one of the values. Some row must.
func (t table) where(column string, values ...string) table {
	t.rows = slices.DeleteFunc(slices.Clone(t.rows), func(r row) bool { return !slices.Contains(values, r[column]) })
	if len(t.rows) == 0 && !t.results.short {
		t.results.fail("%s has no row with %s in %q", t.folder, column, values)
	}
	return t
}

func (t table) scheme(label string) table { return t.where("scheme", label) }

// detail returns these runs' rows in another file, such as nodes.csv, each with its run's
// columns where it has none of that name.
func (t table) detail(file string) table {
	byID := map[string]row{}
	for _, run := range t.rows {
		byID[run["run"]] = run
	}
	rows := t.read(file)
	t.rows = nil
	for _, r := range rows {
		if run, ok := byID[r["run"]]; ok {
			joined := maps.Clone(run)
			maps.Copy(joined, r)
			t.rows = append(t.rows, joined)
		}
	}
	return t
}

// values lists a column's different values in order of appearance.
func (t table) values(column string) []string {
	var all []string
	for _, r := range t.rows {
		if !slices.Contains(all, r[column]) {
			all = append(all, r[column])
		}
	}
	return all
}

// split returns the rows at each value of a column, in order of appearance.
func (t table) split(column string) []table {
	var all []table
	for _, value := range t.values(column) {
		all = append(all, t.where(column, value))
	}
	return all
}

// cell returns a column that is the same in all rows.
func (t table) cell(column string) string {
	values := t.values(column)
	if len(values) != 1 {
		t.results.fail("%s: %s has the values %q; narrow the rows down", t.folder, column, values)
		return ""
	}
	return values[0]
}

// of returns a column by seed. There must be one row for each.
func (t table) of(column string) sample {
	if seeds := len(t.values("seed")); seeds != len(t.rows) {
		t.results.fail("%s: %d rows of %s for %d seeds; narrow them down", t.folder, len(t.rows), column, seeds)
	}
	return t.sum(column)
}

// sum returns a column's sum over the rows of each seed.
func (t table) sum(column string) sample {
	s := sample{}
	for _, r := range t.rows {
		cell, known := r[column]
		value, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			value = math.NaN()
			if !known || !t.results.short {
				t.results.fail("%s: run %s has no %s", t.folder, r["run"], column)
			}
		}
		s[r["seed"]] += value
	}
	return s
}
