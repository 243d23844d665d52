package control

import (
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Monotonic reads the clock by which runs start. Nobody sets it, and no two hosts agree on it.
func Monotonic() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // every kernel has it
	return time.Duration(now.Nano())
}

// ClockName is the same for processes that read the same Monotonic, or empty if unknown.
func ClockName() string {
	boot, err := os.ReadFile("/proc/sys/kernel/random/boot_id")
	if err != nil {
		return ""
	}
	namespace, _ := os.Readlink("/proc/self/ns/time") // kernels before 5.6 have none
	return string(boot) + namespace
}
