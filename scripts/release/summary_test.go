//go:build release

package release

import (
	"encoding/xml"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// keepsSummaries compares the headers of the tables for readers, and JUnit's cases. Their wording is no promise.
func (p pair) keepsSummaries(t *testing.T) {
	const run = "run clear-cut.yaml --engine sim"
	released, present := p.released.write(t, run), p.present.write(t, run)
	keepsHeaders(t, released, present, "summary.md", regexp.MustCompile(`(?m)^\| (.*) \|\n\| ---`), " | ")
	keepsHeaders(t, released, present, "table.tex", regexp.MustCompile(`\\toprule\n(.*) \\\\`), " & ")

	cases := junitCases(t, present)
	for _, c := range junitCases(t, released) {
		if !slices.Contains(cases, c) {
			t.Errorf("junit.xml has lost the case %q of %s", c.Name, c.Class)
		}
	}
}

func keepsHeaders(t *testing.T, released, present, file string, header *regexp.Regexp, separator string) {
	t.Helper()
	was := firstGroups(header, string(read(t, released, file)))
	now := firstGroups(header, string(read(t, present, file)))
	if len(was) == 0 {
		t.Fatalf("found no table in the release's %s", file)
	}
	for _, columns := range was {
		begins := func(got string) bool { return strings.HasPrefix(got+separator, columns+separator) }
		if !slices.ContainsFunc(now, begins) {
			t.Errorf("%s: no table begins with the columns %q; there are %q", file, columns, now)
		}
	}
}

type junitCase struct {
	Class string `xml:"classname,attr"`
	Name  string `xml:"name,attr"`
}

func junitCases(t *testing.T, dir string) []junitCase {
	t.Helper()
	var suites struct {
		Cases []junitCase `xml:"testsuite>testcase"`
	}
	noError(t, xml.Unmarshal(read(t, dir, "junit.xml"), &suites))
	if len(suites.Cases) == 0 {
		t.Fatalf("junit.xml in %s has no cases", dir)
	}
	return suites.Cases
}
