package fleet

import (
	"context"
	"errors"
)

// Revive has Swarm run a job again.
func (*Fleet) Revive(context.Context, string, ...string) error { return errors.ErrUnsupported }
