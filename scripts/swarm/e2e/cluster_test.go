//go:build linux && swarm

package e2e

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"ndnlab/scripts/swarm/internal/cluster"
)

// ownerVariable makes the test's executable start the named cluster and wait to be killed.
const ownerVariable = "NDNLAB_TEST_SWARM_OWNER"

func ownCluster(name string) {
	fmt.Println(must(cluster.Named(name)).Up(background, cluster.Options{Hosts: 2}))
	_, _ = io.Copy(io.Discard, os.Stdin)
	os.Exit(0)
}

// remains lists what the machine shows of a cluster. Its namespaces last as long as its processes.
func remains(name string) (found []string) {
	id := "ndnlab-swarm-" + name
	for _, pattern := range []string{os.TempDir(), "/sys/fs/cgroup", "/sys/fs/cgroup/*"} {
		found = append(found, must(filepath.Glob(filepath.Join(pattern, id)))...)
	}
	for _, p := range processes("mountinfo", "/"+id+"/") {
		found = append(found, fmt.Sprintf("%s %q", p, p.read("cmdline")))
	}
	return found
}

func TestHostsHaveTheirOwnClocksAndGoWithAKilledTest(t *testing.T) {
	needDaemons(t)
	name := fmt.Sprint("killed-", os.Getpid())
	owner := exec.Command(must(os.Executable()))
	owner.Env = append(os.Environ(), ownerVariable+"="+name)
	defer must(owner.StdinPipe()).Close()
	stdout := bufio.NewReader(must(owner.StdoutPipe()))
	check(t, owner.Start())
	if outcome, _ := stdout.ReadString('\n'); strings.TrimSpace(outcome) != "<nil>" {
		t.Fatalf("the cluster did not start: %s", outcome)
	}
	c := must(cluster.Named(name))
	if first, second := dockerd(c, 1).read("timens_offsets"), dockerd(c, 2).read("timens_offsets"); first == second {
		t.Errorf("both hosts' clocks are offset by %q", first)
	}
	if len(remains(name)) == 0 {
		t.Error("a cluster that is up cannot be seen")
	}
	check(t, owner.Process.Kill())
	_ = owner.Wait()
	awaitNone(t, "left of the cluster", func() []string { return remains(name) })
}
