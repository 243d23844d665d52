package plan_test

import "testing"

func TestOneSweepHoldsZipfAndATrace(t *testing.T) {
	e, _ := runs(t, `
topology: line:2
schemes: [lce]
workload: {zipf: {contents: 70}, requests: 5}
sweep: {workload.trace: [zipf, "a & é.dat"]}
`)
	_, all := runs(t, string(e.Resolved))
	if len(all) != 2 || all[0].Nodes.Zipf.Contents != 70 || all[1].Nodes.Zipf != nil {
		t.Errorf("%s gives %+v", e.Resolved, all)
	}
}
