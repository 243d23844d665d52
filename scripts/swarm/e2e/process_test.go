//go:build linux && swarm

package e2e

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"ndnlab/scripts/swarm/internal/cluster"
)

// process is a folder of /proc. The machine sees the processes of all hosts.
type process string

// processes finds those that have some text in one of their files.
func processes(file, text string) []process {
	var found []process
	for _, dir := range must(filepath.Glob("/proc/[0-9]*")) {
		if p := process(dir); strings.Contains(p.read(file), text) {
			found = append(found, p)
		}
	}
	return found
}

// read returns nothing once the process has gone.
func (p process) read(file string) string {
	text, _ := os.ReadFile(filepath.Join(string(p), file))
	return string(text)
}

func (p process) userTime() time.Duration {
	const tick, column = 10 * time.Millisecond, 11 // after the name
	stat := p.read("stat")
	fields := strings.Fields(stat[strings.LastIndex(stat, ")")+1:])
	if len(fields) <= column {
		return 0
	}
	return time.Duration(must(strconv.Atoi(fields[column]))) * tick
}

// listeners returns the TCP ports, in hexadecimal, that are open in the process's network namespace.
func (p process) listeners() (ports []string) {
	const listening = "0A"
	for line := range strings.Lines(p.read("net/tcp") + p.read("net/tcp6")) {
		if fields := strings.Fields(line); fields[3] == listening {
			ports = append(ports, fields[1])
		}
	}
	slices.Sort(ports)
	return ports
}

func dockerd(c cluster.Cluster, h cluster.Host) process {
	return processes("cmdline", "dockerd\x00--host\x00"+c.Endpoint(h))[0]
}
