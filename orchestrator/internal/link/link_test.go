package link

import (
	"net/netip"
	"strings"
	"testing"

	"ndnlab/orchestrator/internal/plan"
	"ndnlab/router-image/impair"
)

func TestFacesPairUpWithUniqueAddresses(t *testing.T) {
	network := plan.Network{Routers: []string{"a", "b"}}
	for range 20_000 {
		network.Links = append(network.Links, plan.Link{A: 1, B: 0, AB: impair.Profile{Rate: 1e6}})
	}
	faces, seen := Faces(network, AtFace), map[netip.AddrPort]bool{}
	for i, atA := range faces[1] {
		atB := faces[0][i]
		if atA.Link != i || atA.Direction != 0 || atB.Direction != 1 || atA.Peer != atB.Local || atB.Peer != atA.Local || atA.Shaper == "" || atB.Shaper != atA.Shaper {
			t.Fatalf("link %d: %+v and %+v", i, atA, atB)
		}
		seen[atA.Local], seen[atB.Local] = true, true
	}
	if len(seen) != 2*len(network.Links) {
		t.Errorf("%d addresses", len(seen))
	}
}

func TestValidateRefusesWhatTheKernelCannotDo(t *testing.T) {
	for want, l := range map[string]plan.Link{
		"at least 20kbit":  {B: 1, BA: impair.Profile{Rate: 9600}},
		"join two routers": {B: 2},
	} {
		err := Validate(plan.Network{Routers: []string{"a", "b"}, Links: []plan.Link{l}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
