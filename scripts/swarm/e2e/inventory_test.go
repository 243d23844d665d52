//go:build linux && swarm

package e2e

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/api/types/image"
	"github.com/docker/docker/api/types/network"
	"github.com/docker/docker/api/types/swarm"
	"github.com/docker/docker/api/types/volume"
	"github.com/docker/docker/client"

	"ndnlab/scripts/swarm/internal/cluster"
	"ndnlab/scripts/testenv"
)

// Cleanups call the daemons too, after the test's context has ended.
var background = context.Background()

// objects lists all that a daemon holds, with any label or none, except images.
func objects(docker *client.Client) (found []string) {
	for _, c := range must(docker.ContainerList(background, container.ListOptions{All: true})) {
		found = append(found, fmt.Sprint("container ", c.Names, " ", c.State))
	}
	for _, n := range must(docker.NetworkList(background, network.ListOptions{})) {
		found = append(found, "network "+n.Name)
	}
	for _, v := range must(docker.VolumeList(background, volume.ListOptions{})).Volumes {
		found = append(found, "volume "+v.Name)
	}
	return found
}

func swarmObjects(manager *client.Client) (found []string) {
	for _, s := range must(manager.ServiceList(background, swarm.ServiceListOptions{})) {
		found = append(found, "service "+s.Spec.Name)
	}
	for _, s := range must(manager.SecretList(background, swarm.SecretListOptions{})) {
		found = append(found, "secret "+s.Spec.Name)
	}
	for _, c := range must(manager.ConfigList(background, swarm.ConfigListOptions{})) {
		found = append(found, "config "+c.Spec.Name)
	}
	return found
}

func images(docker *client.Client) (found []string) {
	for _, i := range must(docker.ImageList(background, image.ListOptions{All: true})) {
		found = append(found, fmt.Sprint("image ", i.ID, " ", i.RepoTags))
	}
	return found
}

var dockersOwn = []string{"network bridge", "network host", "network none", "network ingress", "network docker_gwbridge"}

// onHosts lists what the running hosts have beyond a new Swarm's.
func (b *bench) onHosts(list func(*client.Client) []string) (found []string) {
	for _, h := range hosts {
		if slices.Contains(b.stopped, h) {
			continue
		}
		for _, item := range list(b.daemons[h]) {
			if !slices.Contains(dockersOwn, item) {
				found = append(found, fmt.Sprint(h, ": ", item))
			}
		}
	}
	return found
}

// awaitEmpty allows time only for what Swarm removes in the background.
func (b *bench) awaitEmpty() {
	b.Helper()
	if left := swarmObjects(b.daemons[cluster.Manager]); len(left) > 0 {
		b.Fatalf("left on the Swarm: %q", left)
	}
	awaitNone(b, "left on the hosts", func() []string { return b.onHosts(objects) })
}

func (b *bench) hasNoImages() {
	b.Helper()
	if left := b.onHosts(images); len(left) > 0 {
		b.Errorf("left on the hosts: %q", left)
	}
}

func (b *bench) restartHosts() {
	for _, h := range b.stopped {
		check(b, b.cluster.Start(background, h))
	}
	b.stopped = nil
}

// recover keeps a case's images and failure from the next.
func (b *bench) recover() {
	b.restartHosts()
	if b.Failed() {
		down := b.begin("down --all")
		<-down.ended
	}
	for _, docker := range b.daemons {
		for _, i := range must(docker.ImageList(background, image.ListOptions{})) {
			_, _ = docker.ImageRemove(background, i.ID, image.RemoveOptions{Force: true})
		}
	}
}

// watchMachine fails the test if the machine's own daemon is changed by its end.
func watchMachine(t *testing.T) {
	docker := must(client.NewClientWithOpts(client.WithAPIVersionNegotiation()))
	if _, err := docker.Ping(background); err != nil {
		testenv.Lacking(t, "needs the machine's own Docker daemon, to see that it is left alone")
	}
	state := func() string {
		info := must(docker.Info(background))
		items := append(objects(docker), images(docker)...)
		slices.Sort(items)
		return fmt.Sprintf("daemon %s, Swarm %s\n%s", info.ID, info.Swarm.LocalNodeState, strings.Join(items, "\n"))
	}
	before := state()
	t.Cleanup(func() {
		defer docker.Close()
		if after := state(); after != before {
			t.Errorf("the machine's own daemon had\n%s\nand now has\n%s", before, after)
		}
	})
}
