// Package check decides whether results pass: by a scenario's expectations, and against
// the results of an earlier run.
package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ndnlab/router-image/suggest"
)

// Kind says what a check tests.
type Kind string

// The kinds of check.
const (
	Expect   Kind = "expect"
	Baseline Kind = "baseline"
)

// Status is a check's outcome.
type Status string

// The outcomes of a check.
const (
	Passed  Status = "passed"
	Failed  Status = "failed"
	Skipped Status = "skipped"
)

// Result is the outcome of one check. Its texts hold users' names, unescaped.
type Result struct {
	Kind   Kind   `json:"kind"`
	Name   string `json:"name"`
	Where  string `json:"where,omitempty"` // the point of the sweep and the engine
	Status Status `json:"status"`
	Detail string `json:"detail"`
	// Lacks is the value for want of which the check has no data.
	Lacks *Reference `json:"-"`
}

// Title is the check's name, with its place if it has one.
func (r Result) Title() string {
	if r.Where == "" {
		return r.Name
	}
	return r.Name + " at " + r.Where
}

// FindScheme returns the index of the label that a user means: the label itself, or else
// the only one that is this name with parameters, as nacid(range=6) is for nacid.
func FindScheme(name string, labels []string) (int, error) {
	if i := slices.Index(labels, name); i >= 0 {
		return i, nil
	}
	var found int
	var matches, bare []string
	for i, label := range labels {
		scheme, _, _ := strings.Cut(label, "(")
		if bare = append(bare, scheme); scheme == name {
			found, matches = i, append(matches, label)
		}
	}
	switch len(matches) {
	case 0:
		return 0, fmt.Errorf("unknown scheme %q%s; choose one of %s", name, suggest.Hint(name, slices.Concat(labels, bare)), quoted(labels))
	case 1:
		return found, nil
	}
	return 0, fmt.Errorf("%q could be any of %s; give the whole label, in quotes", name, quoted(matches))
}

func quoted(labels []string) string {
	texts := make([]string, len(labels))
	for i, label := range labels {
		texts[i] = strconv.Quote(label)
	}
	return strings.Join(texts, ", ")
}
