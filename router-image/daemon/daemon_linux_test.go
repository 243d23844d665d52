package daemon

import (
	"bytes"
	"encoding/binary"
	"errors"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/containernetworking/plugins/pkg/ns"
	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
	"pgregory.net/rapid"

	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/ndn"
	"ndnlab/scripts/testenv"
)

func TestBadControlStreams(t *testing.T) {
	for want, input := range map[string][]byte{
		"not a control stream": []byte("hello\n"),
		"outside a run":        control.Message(control.Start, []byte("{}")),
		"reading the wiring":   control.Message(control.Connect, []byte("{")),
		"must be IPv4":         control.Message(control.Connect, []byte(`{"faces":[{}]}`)),
	} {
		in, commands, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		if _, err := commands.Write(input); err != nil {
			t.Fatal(err)
		}
		commands.Close()
		if err := Run(in, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		in.Close()
	}
}

func dataPacket(size int) *ndn.Packet {
	return &ndn.Packet{Kind: ndn.KindData, Data: &ndn.Data{Content: bytes.Repeat([]byte{byte(size)}, size)}}
}

func TestFrameQueueKeepsFramesInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var q frameQueue
		var model [][]byte
		for _, size := range rapid.SliceOf(rapid.IntRange(-300, 300)).Draw(t, "sizes") {
			if size >= 0 {
				q.push(0, dataPacket(size))
				model = append(model, dataPacket(size).AppendWire(nil))
			} else if len(model) > 0 {
				if !bytes.Equal(q.pop(), model[0]) {
					t.Fatal("wrong frame")
				}
				q.compact()
				model = model[1:]
			}
			if (q.due() == 0) != (len(model) > 0) {
				t.Fatalf("due at %v with %d frames", q.due(), len(model))
			}
		}
	})
}

func socketPair(tb testing.TB) (a, b *socket) {
	tb.Helper()
	host := netip.AddrFrom4([4]byte{127, byte(os.Getpid()>>8) | 128, byte(os.Getpid()), 1})
	left, right := netip.AddrPortFrom(host, 26364), netip.AddrPortFrom(host, 26365)
	a, errA := openSocket(left, right)
	b, errB := openSocket(right, left)
	if err := errors.Join(errA, errB); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(a.close)
	tb.Cleanup(b.close)
	return a, b
}

func TestAHopAllocatesNothing(t *testing.T) {
	a, b := socketPair(t)
	f, in, out, p := &face{socket: a}, newInbox(), new(batch), dataPacket(1024)
	if err := f.reset(1); err != nil {
		t.Fatal(err)
	}
	w, err := newWaiter()
	if err != nil {
		t.Fatal(err)
	}
	defer w.close()
	if err := w.watch(b.receiver()); err != nil {
		t.Fatal(err)
	}
	polls := []unix.PollFd{{Fd: int32(b.receiver()), Events: unix.POLLIN}}
	if allocations := testing.AllocsPerRun(200, func() {
		f.enqueue(0, p)
		if err := errors.Join(w.wait(polls, time.Now().Add(50*time.Microsecond)), f.flush(0, out), w.wait(polls, time.Now().Add(time.Second))); err != nil {
			t.Fatal(err)
		}
		if n, err := in.fill(b); n != 1 || err != nil {
			t.Fatalf("got %d frames, %v", n, err)
		}
	}); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestQueueLargerThanTheSendBuffer(t *testing.T) {
	testenv.NeedRoot(t)
	space, err := ns.TempNetNS()
	if err != nil {
		testenv.Lacking(t, "needs a network namespace: "+err.Error())
	}
	defer space.Close()
	const frames, size, rate = 100, 500, 200_000
	var a, b *socket
	out := new(batch)
	err = space.Do(func(ns.NetNS) error {
		loopback := &netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: 1}}
		if err := errors.Join(netlink.LinkSetUp(loopback), netlink.QdiscAdd(&netlink.Tbf{
			QdiscAttrs: netlink.QdiscAttrs{LinkIndex: 1, Parent: netlink.HANDLE_ROOT},
			Rate:       rate, Limit: 1 << 20, Buffer: netlink.Xmittime(rate, 2*size),
		})); err != nil {
			return err
		}
		a, b = socketPair(t)
		err := unix.SetsockoptInt(a.receiver(), unix.SOL_SOCKET, unix.SO_SNDBUF, 4096)
		for i := range uint32(frames) {
			out.count = 0
			out.add(binary.BigEndian.AppendUint32(make([]byte, size), i))
			err = errors.Join(err, a.send(out))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	if len(a.fds) < 2 {
		t.Fatal("the send buffer never filled")
	}
	in := newInbox()
	receive := func(s *socket) int {
		for deadline := time.Now().Add(5 * time.Second); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
			if n, err := in.fill(s); err != nil {
				t.Fatal(err)
			} else if n > 0 {
				return n
			}
		}
		t.Fatal("a frame vanished")
		return 0
	}
	seen := map[uint32]bool{}
	for len(seen) < frames {
		for i := range receive(b) {
			seen[binary.BigEndian.Uint32(in.frame(i)[size:])] = true
		}
	}
	if err := b.send(out); err != nil {
		t.Fatal(err)
	}
	receive(a) // the further sockets must not take what comes in
}
