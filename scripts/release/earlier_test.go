//go:build release

package release

import (
	"strings"
	"testing"

	"ndnlab/scripts/testenv"
)

// earlierParameters are those that the docs give for the release's behaviour.
var earlierParameters = []string{
	"nacid.steer=nearer", "nacid.spread=flood", "nacid.filter_bytes=5120", "nacid.advertise=all", "nacid.watched=65536",
	"nacid.period=1s", "nacid.slot=1s", "nacid.purge_period=100ms",
	"comon.scores=all",
	"pcsbcc.count_by=chunk",
	"ccndns.model_sum=all",
	"lce.sizing={ewma-pca:{\"betweenness\":\"routers\"}}",
}

// keepsEarlierBehaviour holds each corrected scheme to the release's figures, once its parameters ask for them.
func (p pair) keepsEarlierBehaviour(t *testing.T) {
	const run = "run earlier.yaml --engine sim"
	stored := p.released.write(t, run)
	again := p.present.write(t, run+" --set schemes."+strings.Join(earlierParameters, " --set schemes."))
	testenv.KeepsTables(t, stored, again)
}
