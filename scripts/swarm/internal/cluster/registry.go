//go:build linux

package cluster

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
)

const (
	registryAddress = keeperAddress + ":5000"
	// The login protects nothing: it is there to be needed. The second is the first under bcrypt.
	registryLogin    = "ndnlab:throwaway"
	registryHtpasswd = "ndnlab:$2b$04$S8PR/8JRfI2C9H219DNMIOdhql/1NiyskU3p9DPiq4ABUls.MXlqy"
)

// Registry starts a registry that only the hosts can reach and that requires a login. It
// returns a repository there, and a folder for DOCKER_CONFIG that holds the login.
func (c Cluster) Registry(ctx context.Context) (repository, dockerConfig string, err error) {
	program, err := registryProgram(ctx)
	if err != nil {
		return "", "", err
	}
	if err := call(c, "Registry", program); err != nil {
		return "", "", err
	}
	dockerConfig = c.path("login")
	if err := os.MkdirAll(dockerConfig, 0o700); err != nil {
		return "", "", err
	}
	login := fmt.Appendf(nil, `{"auths": {%q: {"auth": %q}}}`, registryAddress, base64.StdEncoding.EncodeToString([]byte(registryLogin)))
	return registryAddress + "/ndnlab", dockerConfig, os.WriteFile(filepath.Join(dockerConfig, "config.json"), login, 0o600)
}

// registryProgram unpacks Debian's package into the cache; installing it would start a service.
func registryProgram(ctx context.Context) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	program := filepath.Join(cache, "ndnlab", "docker-registry")
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}
	if err := os.MkdirAll(filepath.Dir(program), 0o755); err != nil {
		return "", err
	}
	work, err := os.MkdirTemp(filepath.Dir(program), "docker-registry-work.")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(work)
	unpack := exec.CommandContext(ctx, "sh", "-c", "apt-get download -qq docker-registry && dpkg-deb -x ./*.deb .")
	unpack.Dir = work
	if output, err := unpack.CombinedOutput(); err != nil {
		return "", fmt.Errorf("cannot get Debian's docker-registry (%w): run apt-get update, or put the program at %s\n%s", err, program, output)
	}
	return program, os.Rename(filepath.Join(work, "usr", "bin", "docker-registry"), program)
}

// Registry starts the registry unless it runs. It ends with the keeper.
func (k *keeper) Registry(program string, _ *none) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	listening := func(context.Context) error {
		conn, err := net.Dial("tcp", registryAddress)
		if err != nil {
			return err
		}
		return conn.Close()
	}
	if listening(context.Background()) == nil {
		return nil
	}
	store, users, config := k.cluster.path(disks, "registry"), k.cluster.path(disks, "htpasswd"), k.cluster.path(disks, "registry.yaml")
	settings := fmt.Appendf(nil, `version: 0.1
http: {addr: %q}
storage: {filesystem: {rootdirectory: %q}}
auth: {htpasswd: {realm: ndnlab, path: %q}}
`, registryAddress, store, users)
	if err := errors.Join(os.WriteFile(users, []byte(registryHtpasswd), 0o600), os.WriteFile(config, settings, 0o600)); err != nil {
		return err
	}
	cmd := exec.Command(program, "serve", config)
	cmd.Stdout, cmd.Stderr = os.Stderr, os.Stderr
	if err := cmd.Start(); err != nil {
		return err
	}
	return await(context.Background(), listening)
}
