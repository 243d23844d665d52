package testenv

import (
	"regexp"
	"testing"
)

// corrections lists the results that a release got wrong, and that may therefore differ
// from its own. Nothing else belongs here: a column or key that is gone is a break.
//
// A failing test prints the place of each difference. Match no more than the correction changes:
//
//	{place: `/runs\.csv/nacid_.*/control_bytes$`, why: "adverts were counted twice"},
var corrections = []correction{
	{place: `/sizings/(.*ewma-pca.*|baseline)$`, why: "EWMA-PCA's betweenness left the hosts out"},
	{place: `^TestReleasedScenario.*/runs\.csv/lcd-sizing-ewma-pca_.*/sizing$`, why: "it shows the parameter that leaves the hosts out"},
	{place: `/earlier/runs\.csv/e_.*/sizing$`, why: "it shows the parameter that leaves the hosts out"},
	{place: `/folder/(schemes|updates)/(\w+\.csv/nacid[-_].*|baseline)$`, why: "NACID ignored far copies, and its timers and filter the cache's size"},
	{place: `/folder/schemes/\w+\.csv/comon[-_]`, why: "CoMon counted requests for ever"},
}

type correction struct {
	place string // a regular expression
	why   string
}

// Differs fails the test because a result is not the release's, unless that is a listed correction.
func Differs(tb testing.TB, place, how string) {
	tb.Helper()
	place = tb.Name() + "/" + place
	for _, c := range corrections {
		if regexp.MustCompile(c.place).MatchString(place) {
			tb.Logf("%s is corrected: %s", place, c.why)
			return
		}
	}
	tb.Errorf("%s: %s", place, how)
}
