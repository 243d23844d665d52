package link

import (
	"fmt"
	"os"
	"strings"
)

const methodVariable = "NDNLAB_SHAPING"

// Requested returns the method that NDNLAB_SHAPING forces, or Auto.
func Requested() (Method, error) {
	switch value := Method(os.Getenv(methodVariable)); value {
	case Auto, "auto":
		return Auto, nil
	case Netem, AtFace:
		return value, nil
	default:
		return Auto, fmt.Errorf("%s is %q: set it to netem or face, or leave it unset", methodVariable, value)
	}
}

// orRequested lets the environment decide what the caller has left open.
func (m Method) orRequested() (Method, error) {
	if m == Auto {
		return Requested()
	}
	return m, m.check()
}

func (m Method) check() error {
	if m != Netem && m != AtFace {
		return fmt.Errorf("%q is no way to shape links: use netem or face", m)
	}
	return nil
}

// Describe says how links are shaped, for the manifest.
func Describe(method Method) string {
	if method == Netem {
		return "rate by tbf; delay, jitter and loss by netem"
	}
	return "rate by tbf; delay, jitter and loss at the router's face"
}

// Agree returns the one method for several hosts, given the names of those without netem.
func Agree(method Method, withoutNetem []string) (Method, error) {
	method, err := method.orRequested()
	switch {
	case err != nil || method == AtFace:
		return method, err
	case len(withoutNetem) == 0:
		return Netem, nil
	case method == Netem:
		return Auto, fmt.Errorf("netem was asked for, but there is none on %s: run `modprobe sch_netem` there, or unset %s",
			strings.Join(withoutNetem, ", "), methodVariable)
	}
	return AtFace, nil
}
