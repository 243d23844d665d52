// Command router measures an `ndnlab node` process between a load generator and a
// responder over UDP, beside a bare UDP echo and, if NDNLAB_NDND names its binary, ndnd.
// It prints Markdown tables.
//
// ndnd listens on all addresses and takes commands from anyone, so everything runs in a
// fresh network namespace that has only loopback.
package main

import (
	"errors"
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"runtime"
	"syscall"

	"github.com/vishvananda/netlink"
)

// roleVariable tells a copy of this program what it is for.
const roleVariable = "NDNLAB_BENCH_ROLE"

// sizes are the numbers of exchanges.
type sizes struct {
	rounds, perRound int
	names, peerNames int // distinct, for the memory of ndnlab and of ndnd
}

func main() {
	runtime.LockOSThread() // children die with the thread that started them
	binary := flag.String("ndnlab", "bin/ndnlab", "the `binary` to measure")
	quick := flag.Bool("quick", false, "take seconds, not minutes: shorter rounds and fewer names")
	names := flag.Int("names", 0, "distinct names for ndnlab's memory (default 10,000,000; 200,000 with -quick)")
	flag.Parse()
	size := sizes{rounds: 5, perRound: 50_000, names: 10_000_000, peerNames: 200_000}
	if *quick {
		size = sizes{rounds: 3, perRound: 10_000, names: 200_000, peerNames: 20_000}
	}
	if *names != 0 {
		size.names = *names
	}

	var err error
	switch role := os.Getenv(roleVariable); {
	case flag.NArg() > 0 || size.names < 100:
		err = errors.New("usage: router [-ndnlab BINARY] [-quick] [-names N], where N is at least 100")
	case role == "":
		err = isolate()
	case role == "echo":
		err = echo()
	default:
		if err = raiseLoopback(); err == nil {
			err = compare(*binary, os.Getenv("NDNLAB_NDND"), size)
		}
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "router benchmark:", err)
		os.Exit(1)
	}
}

// command returns a command that does not outlive this process.
func command(path string, args ...string) *exec.Cmd {
	cmd := exec.Command(path, args...)
	cmd.Stderr, cmd.SysProcAttr = os.Stderr, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return cmd
}

func self(role string) *exec.Cmd {
	cmd := command("/proc/self/exe", os.Args[1:]...)
	cmd.Env = append(os.Environ(), roleVariable+"="+role)
	return cmd
}

// isolate runs this program again in a network namespace of its own.
func isolate() error {
	cmd := self("measure")
	cmd.Stdout, cmd.SysProcAttr.Cloneflags = os.Stdout, syscall.CLONE_NEWNET
	if os.Geteuid() != 0 {
		cmd.SysProcAttr.Cloneflags |= syscall.CLONE_NEWUSER
		cmd.SysProcAttr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}}
		cmd.SysProcAttr.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}}
	}
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("making a network namespace, which needs root or user namespaces: %w", err)
	}
	return cmd.Wait()
}

// raiseLoopback refuses a namespace that is not fresh: there, no interface is up.
func raiseLoopback() error {
	interfaces, err := net.Interfaces()
	if err != nil {
		return err
	}
	for _, i := range interfaces {
		if i.Flags&net.FlagUp != 0 {
			return fmt.Errorf("%s is up, so this network namespace is not fresh: unset %s", i.Name, roleVariable)
		}
	}
	return netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: 1}})
}
