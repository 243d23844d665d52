package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

var errInterrupted = errors.New("interrupted")

// interruptible runs work with a context that a signal cancels. Further signals are
// absorbed, so that work can always remove what it made.
func interruptible(parent context.Context, work func(context.Context) error) error {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(parent, signals...)
	defer stop()
	// Ctrl-C also ends the tee or head that reads our output. Writing on must not kill us.
	signal.Ignore(syscall.SIGPIPE)

	err := work(ctx)
	if err == nil || ctx.Err() == nil {
		return err
	}
	if rest := withoutCancellation(err); rest != nil {
		return fmt.Errorf("%w; %w", errInterrupted, rest)
	}
	return errInterrupted
}

// withoutCancellation keeps what else went wrong, such as a lab that was not removed.
func withoutCancellation(err error) error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		var rest []error
		for _, part := range joined.Unwrap() {
			rest = append(rest, withoutCancellation(part))
		}
		return errors.Join(rest...)
	}
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}
