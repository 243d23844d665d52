package mgmt

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"ndnlab/router-image/internal/tlv"
	"ndnlab/router-image/ndn"
	"ndnlab/scripts/testenv"
)

// The version is given by hand, as an ndnd built without its Makefile does not know it.
var recordedVersion = flag.String("record", "", "record "+recordingPath+" from the tools of this `version` of ndnd")

const recordingPath = "testdata/tools.json"

type recording struct {
	About     string     `json:"about"`
	Ndnd      string     `json:"ndnd"`
	Exchanges []exchange `json:"exchanges"`
}

type exchange struct {
	Command string   `json:"command"`
	Packets []packet `json:"packets"`
}

type packet struct {
	From   string `json:"from"`
	To     string `json:"to"`
	Hex    string `json:"hex"`
	Answer string `json:"answer,omitempty"`
}

const about = "Frames that ndnd's tools sent over a Unix socket, in order. from is the tool, and pingserver and put keep their " +
	"connections. to is the tool that must receive the packet, or router. answer is the Data that the tool accepted from the " +
	"tests' router, which numbers created faces from 100. To record: go test -run TestRealTools -record VERSION, with NDNLAB_NDND set."

func recorded(tb testing.TB) (r recording) {
	tb.Helper()
	text, err := os.ReadFile(recordingPath)
	check(tb, err)
	check(tb, json.Unmarshal(text, &r))
	return r
}

// toolFace is the face of a tool in the recording.
func toolFace(tool string) uint64 {
	return appFace + uint64(slices.Index([]string{"pingserver", "put"}, tool)+1)
}

func wireOf(data *ndn.Data) []byte {
	return (&ndn.Packet{Kind: ndn.KindData, Data: data}).AppendWire(nil)
}

func TestReplayGetsTheAnswersThatTheToolsAccepted(t *testing.T) {
	r, answers := newRouter(), 0
	for _, exchange := range recorded(t).Exchanges {
		for _, p := range exchange.Packets {
			if sent := decodeHex(t, p.Hex); p.To == "router" {
				answers++
				if got := r.Answer(r.now, toolFace(p.From), &sent.Interest); got == nil || hex.EncodeToString(wireOf(got)) != p.Answer {
					t.Errorf("%s: %s is answered with %v, want %s", exchange.Command, sent.Name(), got, p.Answer)
				}
			}
		}
	}
	if answers == 0 {
		t.Error("the recording has no management")
	}
}

// hub is just enough of a forwarder for one tool at a time and the producers it asks.
type hub struct {
	t        *testing.T
	program  string
	listener *net.UnixListener

	mutex     sync.Mutex
	router    *fakeRouter
	tools     map[uint64]tool
	exchanges []exchange
	answered  chan struct{}
}

type tool struct {
	name       string
	connection net.Conn
}

func newHub(t *testing.T) *hub {
	h := &hub{t: t, program: testenv.Ndnd(t), router: newRouter(), tools: map[uint64]tool{}, answered: make(chan struct{}, 1)}
	var err error
	h.listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: filepath.Join(t.TempDir(), "s")})
	check(t, err)
	t.Cleanup(func() { h.listener.Close() })
	return h
}

func (h *hub) serve(from tool) {
	defer from.connection.Close()
	var stream []byte
	for chunk := make([]byte, ndn.MaxFrameSize); ; {
		n, err := from.connection.Read(chunk)
		if err != nil {
			return
		}
		stream = append(stream, chunk[:n]...)
		for _, _, end := tlv.ReadElement(stream); end > 0; _, _, end = tlv.ReadElement(stream) {
			h.forward(from, stream[:end])
			stream = stream[end:]
		}
	}
}

func (h *hub) forward(from tool, frame []byte) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	var p ndn.Packet
	if err := new(ndn.Decoder).Decode(frame, &p); err != nil {
		h.t.Errorf("%s sent %x: %v", from.name, frame, err)
		return
	}
	to := h.tools[appFace]
	for _, hop := range h.router.Routes() {
		if p.Kind == ndn.KindInterest && p.Name().HasPrefix(hop.Prefix) {
			to = h.tools[hop.Face]
		}
	}
	entry := packet{From: from.name, To: to.name, Hex: hex.EncodeToString(frame)}
	if IsRequest(p.Name()) {
		data := h.router.Answer(h.router.now, toolFace(from.name), &p.Interest)
		if data == nil {
			h.t.Errorf("no answer to %s", p.Name())
			return
		}
		to, frame = from, wireOf(data)
		entry.To, entry.Answer = "router", hex.EncodeToString(frame)
		select {
		case h.answered <- struct{}{}:
		default:
		}
	}
	last := &h.exchanges[len(h.exchanges)-1]
	last.Packets = append(last.Packets, entry)
	_, _ = to.connection.Write(frame) // a tool may leave without its last answer
}

func (h *hub) start(line, input string) (*exec.Cmd, *strings.Builder) {
	h.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	arguments, output := strings.Fields(line), new(strings.Builder)
	command := exec.CommandContext(ctx, h.program, arguments...)
	command.Env = []string{"NDN_CLIENT_TRANSPORT=unix://" + h.listener.Addr().String(), "TZ=UTC"}
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(input), output, output
	check(h.t, command.Start())
	h.t.Cleanup(func() { cancel(); _ = command.Wait() })
	check(h.t, h.listener.SetDeadline(time.Now().Add(time.Minute)))
	connection, err := h.listener.Accept()
	check(h.t, err)
	h.mutex.Lock()
	defer h.mutex.Unlock()
	started := tool{arguments[0], connection}
	h.tools[toolFace(started.name)], h.exchanges = started, append(h.exchanges, exchange{Command: "ndnd " + line})
	go h.serve(started)
	return command, output
}

// produce starts a tool that keeps running, and waits for its registration.
func (h *hub) produce(line, input string) {
	h.t.Helper()
	h.start(line, input)
	select {
	case <-h.answered:
	case <-time.After(time.Minute):
		h.t.Fatalf("%s registered nothing", line)
	}
}

func (h *hub) run(line string, succeeds bool, parts ...string) {
	h.t.Helper()
	command, output := h.start(line, "")
	err := command.Wait()
	h.t.Logf("ndnd %s\n%.1500s", line, output)
	for _, part := range parts {
		if (err == nil) != succeeds || !strings.Contains(output.String(), part) {
			h.t.Errorf("%s (%v) does not print %q", line, err, part)
		}
	}
}

func TestRealTools(t *testing.T) {
	h := newHub(t)
	h.produce("pingserver /example", "")
	h.produce("put /example/file", "a small file")
	h.run("ping /example -c 1 -i 200 --seq 1", true, "content from /example")
	h.run("cat /example/file", true, "a small file")
	h.run("fw status", true, "ndnlab-test", "nFibEntries=3", "nPitEntries=21", "nCsEntries=22", "nSatisfiedInterests=26", "nUnsatisfiedInterests=27",
		"nInInterests=31", "nInData=32", "nInNacks=33", "nOutInterests=34", "nOutData=35", "nOutNacks=36")
	h.run("fw cs-info", true, "capacity=23", "nEntries=22", "nHits=24", "nMisses=25")
	h.run("fw face-list", true, "remote=udp4://10.0.0.2:6363 local=udp4://10.0.0.1:6363", "in={11i 12d 13n 17B} out={14i 15d 16n 18B}", "on-demand")
	h.run("fw route-list", true, "prefix=/p0 nexthop=1 origin=nlsr cost=5", "prefix=/example nexthop=3 origin=app")
	h.run("fw fib-list", true, "/p0 nexthops={faceid=1 (cost=5)}")
	h.run("fw strategy-list", true, "prefix=/ strategy=/localhost/nfd/strategy/best-route")
	h.run("fw strategy-set prefix=/ strategy=/localhost/nfd/strategy/multicast", false, "Status=501 (the lab's scenario")
	h.run("fw route-add prefix=/localhost/nfd/x", false, "Status=403")
	h.run("fw face-create remote=udp4://127.0.0.1:7001 mtu=1400", true, "Status=200", "FaceId=100", "Mtu=1400")
	h.run("fw route-add prefix=/up face=udp4://127.0.0.1:7001 cost=9 expires=60000", true, "Status=409", "Status=200", "Cost=9")
	h.run("fw route-remove prefix=/up face=udp4://127.0.0.1:7001", true, "Status=200", "FaceId=100")
	h.run("fw face-destroy face=udp4://127.0.0.1:7001", true, "Status=200", "FaceId=100")

	h.mutex.Lock()
	exchanges := slices.Clone(h.exchanges)
	for i := range 1000 {
		h.router.lab = append(h.router.lab, NextHop{named(fmt.Sprint("/p", i)), linkFace, 1})
	}
	h.mutex.Unlock()
	h.run("fw route-list", true, "prefix=/p1 ", "prefix=/p999 ") // in several segments
	h.run("fw face-destroy face=udp4://127.0.0.1:7001", false, "Face not found")

	if *recordedVersion != "" && !t.Failed() {
		text, err := json.MarshalIndent(recording{about, *recordedVersion, exchanges}, "", " ")
		check(t, err)
		check(t, os.WriteFile(recordingPath, append(text, '\n'), 0o644))
	}
}
