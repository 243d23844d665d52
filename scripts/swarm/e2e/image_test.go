//go:build linux && swarm

package e2e

func noWayForTheImage(b *bench) {
	b.unsetenv("NDNLAB_SWARM_HOSTS")
	b.write("line.yaml", line("5ms", 100))
	for _, way := range []string{"--engine swarm --out lab", "--cluster swarm --out jobs"} {
		b.begin("run line.yaml "+way).exits(failure).says("NDNLAB_SWARM_HOSTS", "NDNLAB_SWARM_REGISTRY")
	}
	b.hasNoImages()
}

func registry(b *bench) {
	repository, login, err := b.cluster.Registry(b.Context())
	check(b, err)
	b.hasNoImages() // so the workers have it from nowhere else
	b.unsetenv("NDNLAB_SWARM_HOSTS")
	b.env = append(b.env, "NDNLAB_SWARM_REGISTRY="+repository)
	b.write("line.yaml", line("5ms", 300))
	b.begin("run line.yaml --engine swarm --out refused").exits(failure).says("docker login")

	b.env = append(b.env, "DOCKER_CONFIG="+login)
	b.ndnlab("run line.yaml --engine swarm --out pulled")
	b.carriedLargeChunks("pulled")
}
