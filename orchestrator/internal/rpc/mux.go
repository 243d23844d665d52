package rpc

import (
	"context"
	"errors"
	"io"
	"math"
	"net"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/hashicorp/yamux"
)

// NoTimeout is the patience of a Mux whose other end may pause for any time, as a process
// does that its user has suspended.
const NoTimeout = time.Duration(math.MaxInt64)

const keepAliveEvery = 2 * time.Second

// Mux is a Transport that carries all calls over one stream.
type Mux struct{ session *yamux.Session }

// NewMux takes over a stream to ServeMux. If the server is silent for as long as patience,
// all calls end.
func NewMux(stream io.ReadWriteCloser, patience time.Duration) (*Mux, error) {
	session, err := yamux.Client(stream, muxConfig(patience))
	return &Mux{session}, err
}

// Close ends all calls, and closes the stream.
func (m *Mux) Close() error { return m.session.Close() }

// Lost reports whether the stream has ended.
func (m *Mux) Lost() bool { return m.session.IsClosed() }

func (m *Mux) connect() (conn, error) {
	stream, err := m.session.Open()
	return muxConn{stream}, lost(err)
}

// ServeMux answers the calls of a Mux. It returns when the stream has ended, or the caller has
// been silent for as long as patience, and all handlers have returned.
func (s *Server) ServeMux(ctx context.Context, stream io.ReadWriteCloser, patience time.Duration) error {
	session, err := yamux.Server(toCaller{stream}, muxConfig(patience))
	if err != nil {
		return err
	}
	var calls sync.WaitGroup
	defer calls.Wait()
	for {
		accepted, err := session.Accept()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return lost(err)
		}
		calls.Go(func() { s.serve(ctx, muxConn{accepted}) })
	}
}

// toCaller drops what is written after the caller has closed the stream. Otherwise a race
// between that write and reading the stream's end would decide whether the caller was lost.
type toCaller struct{ io.ReadWriteCloser }

func (s toCaller) Write(data []byte) (int, error) {
	n, err := s.ReadWriteCloser.Write(data)
	if errors.Is(err, io.ErrClosedPipe) || errors.Is(err, syscall.EPIPE) {
		return len(data), nil
	}
	return n, err
}

// ServeMuxes does ServeMux for each connection, until the context ends. It checks nobody's
// identity, so the listener must.
func (s *Server) ServeMuxes(ctx context.Context, listener net.Listener, patience time.Duration) {
	acceptAll(ctx, listener, func(stream net.Conn) {
		defer stream.Close()
		_ = s.ServeMux(ctx, stream, patience) // a caller may go at any time
	})
}

func muxConfig(patience time.Duration) *yamux.Config {
	config := yamux.DefaultConfig()
	config.LogOutput = io.Discard
	config.KeepAliveInterval = keepAliveEvery
	config.ConnectionWriteTimeout = patience
	// By default, what a slow reader has not read five minutes after the writer closed is lost.
	config.StreamCloseTimeout = 0
	if patience == NoTimeout {
		config.EnableKeepAlive = false
		config.StreamOpenTimeout = 0
	}
	return config
}

// muxConn is one of a Mux's connections.
type muxConn struct{ net.Conn }

// Close also ends reads and writes that wait, which yamux leaves to the other side.
func (c muxConn) Close() error { return errors.Join(c.SetDeadline(time.Now()), c.Conn.Close()) }

func (c muxConn) writeWith(data []byte, files []*os.File) error {
	if len(files) > 0 {
		return errors.New("only a Unix socket can pass files")
	}
	_, err := c.Write(data)
	return err
}

func (c muxConn) readWith(data []byte) ([]*os.File, error) {
	_, err := io.ReadFull(c, data)
	return nil, err
}

func (c muxConn) handOver(file *os.File, announce func(...*os.File) error) error {
	socket, err := asConn(file)
	if err != nil {
		return err
	}
	defer socket.Close()
	if err := announce(); err != nil {
		return err
	}
	defer c.Close()
	go func() {
		// If the socket's peer has gone, what it last wrote is still to be passed on.
		if _, err := io.Copy(socket, c); !errors.Is(err, syscall.EPIPE) {
			socket.Close()
			c.Close()
		}
	}()
	_, _ = io.Copy(c, socket) // however it ends, the stream has ended
	return nil
}

func (c muxConn) takeOver([]*os.File) (io.ReadWriteCloser, error) { return c, nil }

// asConn closes a file and returns its socket, whose reads and writes Close can interrupt.
func asConn(file *os.File) (*net.UnixConn, error) {
	defer file.Close()
	socket, err := net.FileConn(file)
	if err != nil {
		return nil, err
	}
	if local, ok := socket.(*net.UnixConn); ok {
		return local, nil
	}
	socket.Close()
	return nil, errors.New("not a Unix socket")
}
