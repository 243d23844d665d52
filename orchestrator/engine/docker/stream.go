package docker

import (
	"context"
	"io"
	"time"

	"github.com/docker/docker/api/types"
	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/client"
	"github.com/docker/docker/pkg/stdcopy"

	"ndnlab/orchestrator/engine/site"
)

// stream reads the standard output of a program in a container and writes its input.
type stream struct {
	*io.PipeReader
	attached types.HijackedResponse
	stderr   site.Tail
	ended    chan struct{}
}

func attach(ctx context.Context, api *client.Client, id string) (*stream, error) {
	attached, err := api.ContainerAttach(ctx, id, container.AttachOptions{Stream: true, Stdin: true, Stdout: true, Stderr: true})
	if err != nil {
		return nil, err
	}
	return newStream(attached), nil
}

func newStream(attached types.HijackedResponse) *stream {
	stdout, sink := io.Pipe()
	s := &stream{PipeReader: stdout, attached: attached, ended: make(chan struct{})}
	go func() {
		defer close(s.ended)
		_, err := stdcopy.StdCopy(sink, &s.stderr, attached.Reader)
		sink.CloseWithError(err)
	}()
	return s
}

func (s *stream) Write(p []byte) (int, error) { return s.attached.Conn.Write(p) }

func (s *stream) Close() error {
	s.attached.Close()
	return s.PipeReader.Close()
}

// lastWords gives the standard error of a program that has ended a moment to arrive.
func (s *stream) lastWords() string {
	select {
	case <-s.ended:
	case <-time.After(time.Second):
	}
	return s.stderr.Describe()
}
