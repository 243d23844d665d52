package report

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"ndnlab/analysis/check"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitMessage `xml:"failure"`
	Skipped *junitMessage `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (s *junitSuite) add(class, name string, status check.Status, detail string) {
	c := junitCase{Class: "ndnlab." + class, Name: name}
	s.Tests++
	switch status {
	case check.Failed:
		s.Failures++
		c.Failure = &junitMessage{detail, detail}
	case check.Skipped:
		s.Skipped++
		c.Skipped = &junitMessage{Message: detail}
	case check.Passed:
		c.Output = detail
	}
	s.Cases = append(s.Cases, c)
}

// writeJUnit writes a test case for each check, for each point whose runs allow no verdict,
// and for the audit of each run.
func (r *Report) writeJUnit(w io.Writer) error {
	suite := junitSuite{Name: "ndnlab"}
	for _, result := range r.Checks {
		suite.add(string(result.Kind), result.Title(), result.Status, result.Detail)
	}
	for _, point := range r.Points {
		verdict := check.Result{Name: "a verdict", Where: r.Where(point)}
		switch point.standing {
		case broken:
			suite.add("verdict", verdict.Title(), check.Failed, point.Verdict)
		case premature:
			suite.add("verdict", verdict.Title(), check.Skipped, point.Verdict)
		}
	}
	for _, run := range r.Runs {
		status := check.Passed
		if !run.Valid {
			status = check.Failed
		}
		suite.add("valid."+run.Engine, run.ID, status, strings.Join(slices.Concat(run.Problems, run.Sick), "\n"))
	}
	if gap := r.incomplete(); gap != "" {
		suite.add("valid", "the remaining runs", check.Skipped, gap)
	}
	document, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, xml.Header+string(document)+"\n")
	return err
}
