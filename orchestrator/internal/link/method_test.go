package link

import (
	"strings"
	"testing"
)

func TestHostsAgreeOnNetemOnlyIfAllHaveIt(t *testing.T) {
	for _, c := range []struct {
		forced  Method
		without []string
		want    Method
	}{{Auto, nil, Netem}, {Auto, []string{"beta"}, AtFace}, {AtFace, nil, AtFace}, {Netem, nil, Netem}, {Netem, []string{"beta"}, Auto}} {
		t.Setenv(methodVariable, string(c.forced))
		got, err := Agree(Auto, c.without)
		if got != c.want || (got == Auto) != (err != nil && strings.Contains(err.Error(), "beta")) {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}
