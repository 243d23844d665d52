package daemon

import (
	"net"
	"net/netip"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestKernelAccountsAreParsed(t *testing.T) {
	if got := parsePressure("some avg10=1.00 avg60=2.00 avg300=3.00 total=1500\nfull avg10=0.00 total=7\n"); got != 1500*time.Microsecond {
		t.Errorf("pressure %v", got)
	}
	if ticks, stolen := parseStat("cpu  1 2 3 4 5 6 7 8 100 100\ncpu0 9 9\n"); ticks != 36 || stolen != 8 {
		t.Errorf("%d of %d ticks stolen", stolen, ticks)
	}
	const counts = " 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16\n"
	if got := parseInterfaceDrops("Inter-| Receive\n    lo:" + counts + " link0:" + counts + "link12:" + counts); got != 24 {
		t.Errorf("%d drops", got)
	}
	if ticks, _ := parseStat(""); ticks != 0 || parsePressure("") != 0 {
		t.Error("a missing file has a value")
	}
}

func socketAndPeer(t *testing.T) (*socket, *net.UDPConn) {
	t.Helper()
	peer, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { peer.Close() })
	s, err := openSocket(netip.MustParseAddrPort("127.0.0.1:0"), netip.MustParseAddrPort(peer.LocalAddr().String()))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.close)
	return s, peer
}

func TestAuditSeesWaitsAndDropsOfARealSocket(t *testing.T) {
	s, peer := socketAndPeer(t)
	bound, err := unix.Getsockname(s.receiver())
	if err != nil || unix.SetsockoptInt(s.receiver(), unix.SOL_SOCKET, unix.SO_RCVBUF, 8192) != nil {
		t.Fatal("cannot shrink the buffer", err)
	}
	in := newInbox()
	a, err := newAudit([]*face{{socket: s}}, time.Second)
	if err != nil {
		t.Fatal(err)
	}
	r := &run{hasStep: true}
	if a.review(r, time.Second) {
		t.Error("gave up over a second's lag")
	}

	const sent, pause = 100, 50 * time.Millisecond
	time.Sleep(4 * pause) // the kernel turns stamping on in the background
	for range sent {
		if _, err := peer.WriteToUDP(make([]byte, 1000), &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1), Port: bound.(*unix.SockaddrInet4).Port}); err != nil {
			t.Fatal(err)
		}
	}
	time.Sleep(pause)
	// The inbox is shared with sockets that have no stamps: a guest's, or a foreign router's.
	unstamped, peerOfIt := socketAndPeer(t)
	if _, err := peerOfIt.WriteToUDPAddrPort([]byte{1}, unstamped.local); err != nil {
		t.Fatal(err)
	}
	for read := 0; read == 0; {
		if read, err = in.fill(unstamped); err != nil {
			t.Fatal(err)
		}
	}
	count, err := in.fill(s)
	if err != nil {
		t.Fatal(err)
	}
	for i := range count {
		a.received(in, i, time.Now(), false)
	}
	host := a.report()
	if read := host.SocketWait.Count(); read == 0 || read+host.SocketDrops != sent || host.SocketWait.Quantile(0) < pause*9/10 {
		t.Errorf("of %d frames, %d were dropped and the rest waited %v µs", sent, host.SocketDrops, host.SocketWait)
	}
	if !a.review(r, 0) {
		t.Error("went on after a drop")
	}
}

func TestOnlyAnOpenLoopFallsHopelesslyBehind(t *testing.T) {
	for _, serial := range []bool{false, true} {
		if gaveUp := new(audit).review(&run{hasStep: true, serial: serial}, 2*hopelessLag); gaveUp == serial {
			t.Errorf("serial %v: gave up %v", serial, gaveUp)
		}
	}
}
