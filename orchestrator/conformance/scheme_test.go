package conformance_test

import (
	"testing"

	"ndnlab/orchestrator/conformance"
	"ndnlab/router-image/scheme"
)

func TestEveryScheme(t *testing.T) {
	for _, name := range scheme.Registry.Names() {
		t.Run(name, func(t *testing.T) { conformance.Scheme(t, name) })
	}
}
