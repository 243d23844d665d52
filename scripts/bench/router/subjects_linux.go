package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"ndnlab/router-image/app"
	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/node"
	"ndnlab/router-image/param"
)

// link is a pair of UDP ports.
type link struct{ ours, theirs uint16 }

// The links of each subject: to the generator, then to the responder.
var (
	ndnlabLinks = [2]link{{7000, 7001}, {7002, 7003}}
	ndndLinks   = [2]link{{7010, 6363}, {7012, 6363}}
	echoLinks   = [2]link{{7020, 7021}, {7022, 7023}}
)

// subject is a process under load.
type subject struct {
	load
	name string
	cmd  *exec.Cmd
}

func launch(name string, cmd *exec.Cmd, links [2]link) (_ *subject, err error) {
	s := &subject{name: name, cmd: cmd, load: load{pending: map[ndn.Name]uint32{}}}
	if s.generator, err = openPort(links[0].ours, links[0].theirs); err != nil {
		return nil, err
	}
	if s.responder, err = openPort(links[1].ours, links[1].theirs); err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("starting %s: %w", name, err)
	}
	return s, nil
}

func (s *subject) stop() {
	_ = s.cmd.Process.Kill()
	_ = s.cmd.Wait()
	s.generator.close()
	s.responder.close()
}

// cpu returns the user and system time of all the process's threads.
func (s *subject) cpu() (time.Duration, error) {
	var t unix.Timespec
	err := unix.ClockGettime(int32(^s.cmd.Process.Pid<<3|2), &t) // as clock_getcpuclockid makes it
	return time.Duration(t.Nano()), err
}

// megabytes sums fields of the process's smaps_rollup.
func (s *subject) megabytes(fields ...string) (sum float64, err error) {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/smaps_rollup", s.cmd.Process.Pid))
	if err != nil {
		return 0, err
	}
	for _, field := range fields {
		_, rest, _ := strings.Cut(string(text), "\n"+field+":")
		number, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
		kibibytes, err := strconv.ParseFloat(number, 64)
		if err != nil {
			return 0, fmt.Errorf("reading %s of %s: %w", field, s.name, err)
		}
		sum += kibibytes * 1024 / 1e6
	}
	return sum, nil
}

// startNdnlab runs the middle router of a line of three, as an engine would.
func startNdnlab(binary string) (*subject, error) {
	cmd := command(binary, "node")
	cmd.Env = []string{"GOMAXPROCS=1"}
	commands, errIn := cmd.StdinPipe()
	replies, errOut := cmd.StdoutPipe()
	if err := errors.Join(errIn, errOut); err != nil {
		return nil, err
	}
	s, err := launch("ndnlab", cmd, ndnlabLinks)
	if err != nil {
		return nil, err
	}
	wiring := control.Wiring{Index: 1}
	for i, l := range ndnlabLinks {
		wiring.Faces = append(wiring.Faces, control.Face{Link: i, Direction: 1 - i, Local: loopback(l.theirs), Peer: loopback(l.ours)})
	}
	caching := node.Caching{Scheme: param.Choice{Name: "lce"}, Policy: param.Choice{Name: "lru"}}
	config := node.Config{
		Network: netmap.Spec{
			Routers:   []netmap.Router{{Name: "generator"}, {Name: "router", CacheSize: cacheSize}, {Name: "responder"}},
			Links:     []netmap.Link{{A: 0, B: 1, WeightAB: 1, WeightBA: 1}, {A: 1, B: 2, WeightAB: 1, WeightBA: 1}},
			Producers: []int{2},
		},
		Caching: []node.Caching{caching, caching, caching}, SampleEvery: time.Second,
		Catalog: app.Catalog{ChunkBytes: contentBytes}, Patience: app.Patience{Timeout: patience},
	}
	if err := errors.Join(
		order(commands, replies, control.Connect, wiring),
		order(commands, replies, control.Prepare, config),
		order(commands, replies, control.Start, control.Timing{Epoch: control.Monotonic()}),
	); err != nil {
		s.stop()
		return nil, fmt.Errorf("configuring %s: %w", binary, err)
	}
	go func() { _, _ = io.Copy(io.Discard, replies) }() // heartbeats
	return s, nil
}

func order[T control.Wiring | node.Config | control.Timing](commands io.Writer, replies io.Reader, kind control.Kind, content T) error {
	payload, err := json.Marshal(content)
	if err != nil {
		return err
	}
	if _, err := commands.Write(control.Message(kind, payload)); err != nil {
		return err
	}
	var header [control.HeaderSize]byte
	if _, err := io.ReadFull(replies, header[:]); err != nil {
		return err
	}
	reply, size := control.ParseHeader(header[:])
	if reply != control.Report {
		return fmt.Errorf("command %d got a reply of kind %d", kind, reply)
	}
	_, err = io.CopyN(io.Discard, replies, int64(size))
	return err
}

// One forwarding thread gives ndnd one cache of the stated size.
const ndndConfig = `core: {log_level: ERROR}
faces:
  udp: {enabled_multicast: false, port_unicast: %d}
  tcp: {enabled: false}
  websocket: {enabled: false}
  unix: {socket_path: %q}
fw: {threads: 1}
tables:
  content_store: {capacity: %d}
  rib: {readvertise_nlsr: false}
`

func startNdnd(binary string) (*subject, error) {
	dir, err := os.MkdirTemp("", "ndnd")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	config, socket := filepath.Join(dir, "node.yml"), filepath.Join(dir, "nfd.sock")
	if err := os.WriteFile(config, fmt.Appendf(nil, ndndConfig, ndndLinks[0].theirs, socket, cacheSize), 0o600); err != nil {
		return nil, err
	}
	s, err := launch("ndnd", command(binary, "fw", "run", config), ndndLinks)
	if err != nil {
		return nil, err
	}
	for began := time.Now(); time.Since(began) < patience; time.Sleep(50 * time.Millisecond) {
		if _, err := os.Stat(socket); err == nil {
			break
		}
	}
	// The generator gets a face by a route too: one made on demand loses the first packets.
	for i, prefix := range []string{"/generator", app.Prefix(0).String()} {
		add := exec.Command(binary, "fw", "route-add", "prefix="+prefix, "persistency=permanent", "mtu=8800", "face=udp4://"+loopback(ndndLinks[i].ours).String())
		add.Env = []string{"NDN_CLIENT_TRANSPORT=unix://" + socket, "HOME=" + dir}
		if output, err := add.CombinedOutput(); err != nil {
			s.stop()
			return nil, fmt.Errorf("adding a route to ndnd: %w: %s", err, output)
		}
	}
	return s, nil
}

func startEcho() (*subject, error) {
	cmd := self("echo")
	ready, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	s, err := launch("UDP echo", cmd, echoLinks)
	if err != nil {
		return nil, err
	}
	s.echoed = true
	if _, err := ready.Read(make([]byte, 1)); err != nil {
		s.stop()
		return nil, fmt.Errorf("starting the echo: %w", err)
	}
	return s, nil
}

// echo returns each frame with a chunk's worth of zeros after it.
func echo() error {
	p, err := openPort(echoLinks[0].theirs, echoLinks[0].ours)
	if err != nil {
		return err
	}
	_, err = fmt.Println()
	for err == nil {
		err = p.exchange(func(frame []byte) error {
			p.queue(func(dst []byte) []byte { return append(append(dst, frame...), make([]byte, contentBytes)...) })
			return nil
		})
	}
	return err
}
