package rpc

import (
	"io"
	"net"
	"testing"
	"time"
)

// deaf is a stream whose reader has gone, although its end has not been read yet.
type deaf struct{ net.Conn }

func (deaf) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestACallerThatClosesDuringAReplyIsNotLost(t *testing.T) {
	near, far := net.Pipe()
	served := make(chan error, 1)
	go func() { served <- NewServer().ServeMux(t.Context(), deaf{far}, NoTimeout) }()
	mux, err := NewMux(near, NoTimeout)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := mux.connect(); err != nil {
		t.Fatal(err)
	}
	time.Sleep(20 * time.Millisecond) // lets the server's write come first; either order must pass
	mux.Close()
	if err := <-served; err != nil {
		t.Error(err)
	}
}
