package rpc

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

const (
	echoMethod  = Method[[]byte, []byte]("echo")
	failMethod  = Method[string, None]("fail")
	countMethod = Method[None, string]("count") // replies until it is stopped
	hangMethod  = Method[None, None]("hang")    // never notices a stop
	shoutMethod = Method[None, None]("shout")   // hands over a socket that answers in capitals
	readMethod  = Method[None, []byte]("read")  // returns the content of the file that is passed
)

// testServer also returns the causes with which calls of countMethod end.
func testServer(t *testing.T) (*Server, <-chan error) {
	s, causes := NewServer(), make(chan error, 1)
	echoMethod.Handle(s, func(_ context.Context, text []byte, _ *Caller[[]byte]) ([]byte, error) { return text, nil })
	failMethod.Handle(s, func(_ context.Context, text string, _ *Caller[None]) (None, error) { return None{}, errors.New(text) })
	countMethod.Handle(s, func(ctx context.Context, _ None, caller *Caller[string]) (string, error) {
		ctx = caller.Watch(ctx)
		for ctx.Err() == nil {
			_ = caller.Send(strings.Repeat("more", 1000))
		}
		causes <- context.Cause(ctx)
		return "last", nil
	})
	hangMethod.Handle(s, func(_ context.Context, _ None, caller *Caller[None]) (None, error) {
		err := caller.Send(None{})
		<-t.Context().Done()
		return None{}, err
	})
	shoutMethod.Handle(s, func(_ context.Context, _ None, caller *Caller[None]) (None, error) {
		ours, theirs, err := SocketPair()
		if err != nil {
			return None{}, err
		}
		go func() {
			defer ours.Close()
			word := make([]byte, 5)
			_, _ = io.ReadFull(ours, word)
			_, _ = ours.Write(bytes.ToUpper(word))
		}()
		return None{}, caller.HandOver(theirs)
	})
	readMethod.Handle(s, func(_ context.Context, _ None, caller *Caller[[]byte]) ([]byte, error) {
		return io.ReadAll(caller.Files[0])
	})
	return s, causes
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func listen(t *testing.T) (*net.UnixListener, Socket) {
	folder := must(os.MkdirTemp("", "rpc")) // a test's own folder can be too long for a socket
	t.Cleanup(func() { os.RemoveAll(folder) })
	listener := must(net.ListenUnix("unix", &net.UnixAddr{Name: folder + "/socket"}))
	t.Cleanup(func() { listener.Close() })
	return listener, Socket(folder + "/socket")
}

func overSocket(t *testing.T, s *Server) Transport {
	listener, socket := listen(t)
	go s.ServeSocket(t.Context(), listener)
	return socket
}

func overMux(t *testing.T, s *Server) Transport {
	near, far := net.Pipe()
	go func() { _ = s.ServeMux(t.Context(), far, NoTimeout) }()
	mux := must(NewMux(near, NoTimeout))
	t.Cleanup(func() { mux.Close() })
	return mux
}

func onBothTransports(t *testing.T, test func(*testing.T, Transport, <-chan error)) {
	for name, connect := range map[string]func(*testing.T, *Server) Transport{"socket": overSocket, "mux": overMux} {
		t.Run(name, func(t *testing.T) {
			s, causes := testServer(t)
			test(t, connect(t, s), causes)
		})
	}
}

func TestOverlappingCallsGetTheirOwnReplies(t *testing.T) {
	onBothTransports(t, func(t *testing.T, transport Transport, _ <-chan error) {
		var calls sync.WaitGroup
		for bits := range 22 { // the larger ones exceed a socket's buffer and yamux's window
			calls.Go(func() {
				sent := make([]byte, 1<<bits-1)
				_, _ = rand.NewChaCha8([32]byte{byte(bits)}).Read(sent)
				if got, err := echoMethod.Call(t.Context(), transport, sent); err != nil || !bytes.Equal(got, sent) {
					t.Errorf("sent %d bytes, got %d: %v", len(sent), len(got), err)
				}
			})
		}
		calls.Wait()
	})
}

func TestErrorsAreToldApart(t *testing.T) {
	onBothTransports(t, func(t *testing.T, transport Transport, _ <-chan error) {
		if _, err := failMethod.Call(t.Context(), transport, "caf\xe9"); err == nil || err.Error() != "caf\xe9" {
			t.Errorf("a handler's error came as %v", err)
		}
		if _, err := Method[None, None]("new").Call(t.Context(), transport, None{}); err == nil || err.Error() != ErrVersion.Error() {
			t.Errorf("an unknown method gave %v", err)
		}
		if _, err := echoMethod.Call(t.Context(), transport, make([]byte, maxMessage)); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("a huge request gave %v", err)
		}
	})
	if _, err := echoMethod.Call(t.Context(), Socket("/no/such/socket"), nil); !errors.Is(err, ErrLost) {
		t.Errorf("an absent server gave %v", err)
	}
}

func TestACancelledWaitGetsTheLastReply(t *testing.T) {
	onBothTransports(t, func(t *testing.T, transport Transport, causes <-chan error) {
		ctx, cancel := context.WithCancel(t.Context())
		call := must(countMethod.Start(ctx, transport, None{}))
		defer call.Close()
		last, err := call.Wait(ctx, NoTimeout, func(string) error { cancel(); return nil })
		if cause := <-causes; last != "last" || err != nil || !errors.Is(cause, ErrStopped) {
			t.Errorf("got %.10q, %v; the server saw %v", last, err, cause)
		}
	})
}

func TestACancelledWaitGivesUpOnASilentServer(t *testing.T) {
	onBothTransports(t, func(t *testing.T, transport Transport, _ <-chan error) {
		ctx, cancel := context.WithCancel(t.Context())
		call := must(hangMethod.Start(ctx, transport, None{}))
		if _, err := call.Wait(ctx, time.Millisecond, func(None) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func TestHangingUpEndsAHandlerThatIsSending(t *testing.T) {
	onBothTransports(t, func(t *testing.T, transport Transport, causes <-chan error) {
		call := must(countMethod.Start(t.Context(), transport, None{}))
		must(call.Receive(t.Context()))
		time.Sleep(50 * time.Millisecond) // so that it is likely to be waiting for room
		call.Close()
		if cause := <-causes; !errors.Is(cause, ErrLost) {
			t.Errorf("the server saw %v", cause)
		}
	})
}

// emptyPools drops the timers that yamux keeps for reuse. A timer of a synctest bubble crashes
// the process if another test gets it. A sync.Pool is empty after two collections.
func emptyPools() {
	runtime.GC()
	runtime.GC()
}

func TestASlowReaderLosesNothing(t *testing.T) {
	emptyPools()
	defer emptyPools()
	synctest.Test(t, func(t *testing.T) {
		s, _ := testServer(t)
		call := must(echoMethod.Start(t.Context(), overMux(t, s), []byte("kept")))
		defer call.Close()
		time.Sleep(24 * time.Hour)
		if got, err := call.Receive(t.Context()); string(got) != "kept" || err != nil {
			t.Errorf("got %q, %v", got, err)
		}
	})
}

func TestASocketIsHandedOver(t *testing.T) {
	onBothTransports(t, func(t *testing.T, transport Transport, _ <-chan error) {
		stream := must(Connect(t.Context(), transport, shoutMethod, None{}))
		defer stream.Close()
		must(io.WriteString(stream, "hello"))
		if got, err := io.ReadAll(stream); string(got) != "HELLO" || err != nil {
			t.Errorf("got %q, %v", got, err)
		}
	})
}

func TestAPipePassesFiles(t *testing.T) {
	s, _ := testServer(t)
	pipe, far, err := NewPipe()
	passed, feed, errPipe := os.Pipe()
	if err := errors.Join(err, errPipe); err != nil {
		t.Fatal(err)
	}
	defer passed.Close()
	go func() { _ = s.ServePipe(t.Context(), far) }()
	must(io.WriteString(feed, "content"))
	feed.Close()
	call := must(readMethod.Start(t.Context(), pipe, None{}, passed))
	defer call.Close()
	if got, err := call.Receive(t.Context()); string(got) != "content" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

// The first release sent gob with a length on a Unix socket, and without one on a Swarm.
func TestAnotherVersionIsNamed(t *testing.T) {
	var plain bytes.Buffer
	if err := gob.NewEncoder(&plain).Encode(struct{ Problem string }{"gob: type mismatch"}); err != nil {
		t.Fatal(err)
	}
	withLength := append(binary.BigEndian.AppendUint32(nil, uint32(plain.Len())), plain.Bytes()...)
	for _, answer := range [][]byte{plain.Bytes(), withLength} {
		listener, socket := listen(t)
		go func() {
			server := must(listener.Accept())
			defer server.Close()
			_, _ = server.Write(answer)
			_, _ = io.Copy(io.Discard, server)
		}()
		if _, err := echoMethod.Call(t.Context(), socket, nil); !errors.Is(err, ErrVersion) {
			t.Errorf("got %v", err)
		}
	}
}
