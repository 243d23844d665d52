package doctor

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/docker/docker/api/types/swarm"
)

func TestAManagerIsSeenOverSSH(t *testing.T) {
	const ssh = `#!/bin/sh
body='{"Swarm":{"LocalNodeState":"active"}}'
while read -r line; do
	case $line in HEAD*) reply= ;; GET*) reply=$body ;; esac
	[ ${#line} -gt 1 ] || printf 'HTTP/1.1 200 OK\r\nApi-Version: 1.43\r\nContent-Length: %d\r\n\r\n%s' ${#reply} "$reply"
done`
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "ssh"), []byte(ssh), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	t.Setenv("DOCKER_HOST", "ssh://host.invalid")
	if here, version := swarmHere(t.Context()), dockerVersion(t.Context()); here.LocalNodeState != swarm.LocalNodeStateActive || version.Status != OK {
		t.Errorf("got %+v and %v", here, version)
	}
}
