// Package daemon drives a node in real time: it gives it UDP sockets, a clock and timers,
// and obeys the orchestrator's control stream. One goroutine does all of it.
package daemon

import "os"

// Run takes commands from in and answers on out, until in is closed.
func Run(in, out *os.File) error { return serve(in, out) }
