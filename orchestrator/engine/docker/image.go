package docker

import (
	"archive/tar"
	"bytes"
	"context"
	"crypto/sha256"
	"debug/elf"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/containerd/errdefs"
	"github.com/docker/docker/api/types/filters"
	"github.com/docker/docker/api/types/image"
	"github.com/docker/docker/client"

	"ndnlab/orchestrator/engine/site"
	"ndnlab/router-image/daemon/control"
)

// imageLabel marks the images that ndnlab imported, as against those that users built.
const imageLabel = "ndnlab.imported"

const (
	executablePath = "/ndnlab"
	ndndPath       = "/ndnd"
)

type imageFile struct {
	path    string
	content []byte
}

// imageSettings are those of docker/Dockerfile.
var imageSettings = []string{
	`LABEL ndnlab.image=router`,
	`USER 65534:65534`,
	`ENV GOMAXPROCS=1`,
	`ENTRYPOINT ["/ndnlab", "node"]`,
}

// checkStatic refuses an executable that needs a loader, which the image does not have.
func checkStatic(path string) error {
	file, err := elf.Open(path)
	if err != nil {
		return fmt.Errorf("reading the routers' executable: %w", err)
	}
	defer file.Close()
	if site.NeedsLoader(file) {
		return errors.New("this ndnlab is dynamically linked, so it cannot run in an empty image: build it with CGO_ENABLED=0, as `make` does")
	}
	return nil
}

// ensureImage returns the tag of an image that holds only the executable and ndnd, if
// there is one, importing it if Docker lacks it.
func ensureImage(ctx context.Context, api *client.Client, executable string, ndnd []byte) (string, error) {
	ours, err := os.ReadFile(executable)
	if err != nil {
		return "", err
	}
	files, settings := []imageFile{{executablePath, ours}}, imageSettings
	if ndnd != nil {
		files = append(files, imageFile{ndndPath, ndnd})
		settings = slices.Concat(settings, []string{"ENV " + control.NdndVariable + "=" + ndndPath})
	}
	var layer bytes.Buffer
	layer.Grow(len(ours) + len(ndnd) + 4096)
	archive := tar.NewWriter(&layer)
	for _, file := range files {
		if err := archive.WriteHeader(&tar.Header{Name: file.path[1:], Mode: 0o555, Size: int64(len(file.content))}); err != nil {
			return "", err
		}
		if _, err := archive.Write(file.content); err != nil {
			return "", err
		}
	}
	if err := archive.Close(); err != nil {
		return "", err
	}
	hash := sha256.New()
	hash.Write(layer.Bytes())
	fmt.Fprint(hash, settings)
	tag := fmt.Sprintf("ndnlab-router:%x", hash.Sum(nil)[:8])
	if _, err := api.ImageInspect(ctx, tag); !errdefs.IsNotFound(err) {
		return tag, err
	}
	if err := importImage(ctx, api, tag, &layer, append([]string{"LABEL " + imageLabel + "=true"}, settings...)); err != nil {
		return "", err
	}
	return tag, nil
}

func importImage(ctx context.Context, api *client.Client, tag string, layer io.Reader, settings []string) error {
	response, err := api.ImageImport(ctx, image.ImportSource{Source: layer, SourceName: "-"}, tag, image.ImportOptions{Changes: settings})
	if err != nil {
		return err
	}
	defer response.Close()
	// A failure comes as a message in the body of a successful response.
	for messages := json.NewDecoder(response); ; {
		var message struct {
			Detail *struct{ Message string } `json:"errorDetail"`
		}
		if err := messages.Decode(&message); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if message.Detail != nil {
			return errors.New(message.Detail.Message)
		}
	}
}

// removeImage removes a lab's image, unless another lab's containers still use it: the
// last of them to close removes it then.
func removeImage(ctx context.Context, api *client.Client, tag string) error {
	_, err := api.ImageRemove(ctx, tag, image.RemoveOptions{})
	if err != nil && !errdefs.IsNotFound(err) && !errdefs.IsConflict(err) {
		return fmt.Errorf("removing the image %s: %w", tag, err)
	}
	// Labs that import at the same moment take the tag from each other.
	return pruneImages(ctx, api, true)
}

// pruneImages removes the router images that no container uses.
func pruneImages(ctx context.Context, api *client.Client, untaggedOnly bool) error {
	_, err := api.ImagesPrune(ctx, filters.NewArgs(filters.Arg("label", imageLabel), filters.Arg("dangling", strconv.FormatBool(untaggedOnly))))
	if err != nil && !errdefs.IsConflict(err) { // a conflict is another prune under way
		return fmt.Errorf("removing unused router images: %w", err)
	}
	return nil
}
